//! Lists the values and textures that an exported shader must be given.

use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};

use crate::compile::passes::SceneData;
use crate::compile::{Plan, Program, Slot};
use crate::diagnostic::Diagnostic;
use crate::library::{Type, Value, json_number};
use crate::source::read_text;

/// `NAME.manifest.json` beside the shader `NAME.*`, and a file of raw texels for each texture.
pub struct Manifest {
    pub path: PathBuf,
    text: String,
    textures: Vec<(PathBuf, Vec<u8>)>,
}

impl Manifest {
    /// Fails if one of its files would replace another program's. It has no textures without a `scene`.
    pub fn new(shader: &Path, program: &Program, plan: &Plan, scene: Option<&SceneData>) -> Result<Self, Diagnostic> {
        let mut files = Vec::new();
        let values: Vec<Json> =
            program.values.with_values(plan).map(|(slot, value)| describe(slot, value, plan)).collect();
        let mut textures = Vec::new();
        for ((binding, slot), scene_data) in (1..).zip(program.values.textures()).zip(scene.iter().cycle()) {
            let asset = scene_data.asset(slot);
            let file = shader.with_extension(format!("{}.bin", slot.name));
            files.push((file.clone(), asset.levels().concat()));
            textures.push(json!({
                "name": slot.name, "group": 2, "binding": binding,
                "format": asset.format(), "size": asset.size, "mip_levels": asset.levels().len(),
                "file": name_of(&file),
            }));
        }
        let space = if program.values.need_storage_buffer() { "storage" } else { "uniform" };
        let buffer = (!values.is_empty())
            .then(|| json!({ "group": 1, "binding": 0, "space": space, "size": program.values.pack(plan, &[]).len() }));
        let path = manifest_path(shader, buffer.is_some());
        let manifest = json!({ "shader": name_of(shader), "buffer": buffer, "values": values, "textures": textures });
        // Raw texels do not tell who wrote them. They count as an export's if its manifest is there.
        let has_manifest = [&path, &shader.with_extension("manifest.json")].iter().any(|path| is_manifest(path));
        let differs = |file: &Path, texels: &[u8]| std::fs::read(file).is_ok_and(|old| old != texels);
        let foreign_texels =
            files.iter().find(|(file, texels)| !has_manifest && differs(file, texels)).map(|(file, _)| file);
        if let Some(foreign) = Some(&path).filter(|path| path.exists() && !is_manifest(path)).or(foreign_texels) {
            let cause = "no export wrote it; move it, or give the shader another name";
            return Err(Diagnostic::file("replace", foreign, cause));
        }
        Ok(Self { path, text: format!("{manifest:#}\n"), textures: files })
    }

    pub fn write(&self) -> Result<(), Diagnostic> {
        self.textures.iter().try_for_each(|(file, texels)| super::write_if_changed(file, texels))?;
        super::write_if_changed(&self.path, &self.text)
    }
}

/// Null if the file is missing or is not JSON.
fn read_json(path: &Path) -> Json {
    read_text(path).ok().and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default()
}

fn is_manifest(path: &Path) -> bool {
    let json = read_json(path);
    json["shader"].is_string() && json["values"].is_array()
}

/// A look may be exported in several languages under one name. If another of them needs the values that the
/// manifest lists, and this one has none, it gets a manifest of its own.
fn manifest_path(shader: &Path, has_values: bool) -> PathBuf {
    let usual = shader.with_extension("manifest.json");
    let old = read_json(&usual);
    let is_of_other_shader =
        old["shader"].as_str().is_some_and(|name| name != name_of(shader) && shader.with_file_name(name).exists());
    if is_of_other_shader && !has_values && !old["buffer"].is_null() {
        shader.with_added_extension("manifest.json")
    } else {
        usual
    }
}

fn name_of(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn describe(slot: &Slot, value: &Value, plan: &Plan) -> Json {
    let numbers: Vec<Json> = value.numbers_as(slot.ty).iter().copied().map(json_number).collect();
    let stored = match slot.ty {
        Type::Bool => Type::Count,
        Type::Color | Type::Direction => Type::Vector3,
        other => other,
    };
    let mut json = json!({
        "name": slot.name, "node": slot.node, "offset": slot.offset, "type": stored.wgsl(), "kind": slot.editor.type_name(slot.ty),
        "default": if let [only] = &numbers[..] { only.clone() } else { numbers.into() },
    });
    if let Some(port) = slot.port(plan) {
        json["input"] = port.name.as_str().into();
        json["doc"] = port.help.as_str().into();
        json["range"] = json!(port.range.map(|ends| ends.map(json_number)));
        json["choices"] = json!(Some(&port.choices).filter(|choices| !choices.is_empty()));
    }
    json
}
