//! A folder for Godot 4. All of it is text resources with relative paths, so it needs no import and can be moved.

mod ground;
mod models;
mod resources;
mod scene;
mod shaders;

use indexmap::IndexMap;

pub use self::ground::GodotGround;
use self::resources::{ResourceWriter, texture};
pub use self::scene::lost_post_nodes;
use self::shaders::{GodotShader, ShaderKind};
use super::folder::Files;
use super::material::EngineMaterial;
use super::only_scene;
use super::text::identifier;
use crate::compile::passes::SceneData;
use crate::compile::{Plan, StepId};
use crate::diagnostic::Diagnostic;

/// The look of the image node `last`.
pub fn godot_folder(
    plan: &Plan,
    last: StepId,
    scene_data: &SceneData,
    name: &str,
    ground: &GodotGround,
) -> Result<Files, Diagnostic> {
    let scene = only_scene(plan, last, "a Godot scene")?;
    let mut folder = FolderWriter { plan, scene_data, files: Files::new(), textures: IndexMap::new() };
    let look = EngineMaterial::new(plan, scene)?;
    for (stem, kind) in [("ground", ShaderKind::Ground), ("sky", ShaderKind::Sky)] {
        let shader = folder.add_shader(stem, &look, kind)?;
        let mut material = ResourceWriter::default();
        let properties = shader.material_properties(&mut material, "");
        folder.add(format!("{stem}.tres"), material.finish("ShaderMaterial", &properties));
    }

    folder.add("terrain_mesh.tres".to_owned(), ground.terrain_mesh.clone());
    folder.add("surroundings_mesh.tres".to_owned(), ground.surroundings_mesh.clone());
    folder.add("terrain_shape.tres".to_owned(), ground.shape.clone());
    let models = models::add_models(&mut folder)?;
    folder.add("reload.gd".to_owned(), include_str!("../../../assets/godot/reload.gd").to_owned());
    let scene = scene::scene(&folder, last, &identifier(name), ground.cell, &models);
    folder.add("scene.tscn".to_owned(), scene);
    Ok(folder.files)
}

struct FolderWriter<'a> {
    plan: &'a Plan,
    scene_data: &'a SceneData,
    files: Files,
    /// The file of each texture, by its node and input.
    textures: IndexMap<(String, usize), String>,
}

/// A shader that is in the folder.
struct ShaderFile {
    path: String,
    /// Each uniform's name, and the path of its texture.
    textures: Vec<(String, String)>,
    /// See [`GodotShader::values`].
    values: String,
}

impl FolderWriter<'_> {
    fn add(&mut self, path: String, text: String) {
        self.files.insert(path, text.into_bytes());
    }

    /// A path that no file has yet, even where names are compared without their case.
    fn unused_path(&self, folder: &str, label: &str, extension: &str) -> String {
        let stem: String = identifier(label).to_lowercase().chars().take(60).collect();
        // Windows has no files of these names.
        let is_device = ["con", "prn", "aux", "nul", "com", "lpt"].contains(&stem.trim_end_matches(char::is_numeric));
        let suffixes =
            [String::new()].into_iter().filter(|_| !is_device).chain((2..).map(|number| format!("_{number}")));
        let mut paths = suffixes.map(|suffix| format!("{folder}{stem}{suffix}.{extension}"));
        paths.find(|path| !self.files.contains_key(path)).unwrap_or_default()
    }

    /// Also adds the textures that it reads.
    fn add_shader(
        &mut self,
        label: &str,
        material: &EngineMaterial,
        kind: ShaderKind,
    ) -> Result<ShaderFile, Diagnostic> {
        let GodotShader { text, textures, values } = GodotShader::new(material, kind)?;
        let mut texture_paths = Vec::new();
        for (uniform, slot) in textures {
            let key = (slot.node.clone(), slot.input);
            if !self.textures.contains_key(&key) {
                let path = self.unused_path("textures/", &slot.name, "tres");
                self.add(path.clone(), texture(&self.scene_data.asset(slot), slot.ty));
                self.textures.insert(key.clone(), path);
            }
            texture_paths.push((uniform, self.textures[&key].clone()));
        }
        let path = self.unused_path(if kind == ShaderKind::Model { "models/" } else { "" }, label, "gdshader");
        self.add(path.clone(), text);
        Ok(ShaderFile { path, textures: texture_paths, values })
    }
}

impl ShaderFile {
    /// Of a `ShaderMaterial` in `resource`, from whose file `to_top` leads to the top of the folder.
    ///
    /// It repeats the shader's defaults, since a material that is loaded keeps its old ones when the shader is reloaded.
    fn material_properties(&self, resource: &mut ResourceWriter, to_top: &str) -> String {
        let mut properties = format!("shader = {}\n", resource.external("Shader", &format!("{to_top}{}", self.path)));
        for (uniform, path) in &self.textures {
            properties +=
                &format!("shader_parameter/{uniform} = {}\n", resource.external("Texture", &format!("{to_top}{path}")));
        }
        properties + &self.values
    }
}
