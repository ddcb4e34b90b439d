//! A folder for Godot 4. All of it is text resources with relative paths, so it needs no import and can be moved.

mod environment;
mod ground;
mod models;
mod player;
mod resources;
mod scene;
mod shaders;
mod simulations;

use indexmap::IndexMap;

pub use self::environment::lost_post_nodes;
pub use self::ground::GodotGround;
use self::resources::{ResourceWriter, texture};
use self::shaders::{GodotShader, ShaderKind};
use super::folder::Files;
use super::material::EngineMaterial;
use super::only_scene;
use super::simulations::Simulations;
use super::text::identifier;
use crate::cache::hash_of;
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
    let simulations = &Simulations::new(plan, scene, scene_data)?;
    let (files, shared_files, materials) = Default::default();
    let mut folder = FolderWriter { plan, scene_data, simulations, files, shared_files, materials };
    let look = EngineMaterial::new(plan, scene)?;
    for (stem, kind) in [("ground", ShaderKind::Ground), ("sky", ShaderKind::Sky)] {
        let shader = folder.add_shader(stem, &look, kind)?;
        folder.add_material(format!("{stem}.tres"), &shader, |_| String::new());
    }
    folder.add("terrain_mesh.tres", &ground.terrain_mesh);
    folder.add("surroundings_mesh.tres", &ground.surroundings_mesh);
    folder.add("terrain_shape.tres", &ground.shape);
    let scene = scene::scene(&mut folder, last, &identifier(name), ground, look.is_lifted)?;
    folder.add("scene.tscn", scene);
    Ok(folder.files)
}

struct FolderWriter<'a> {
    plan: &'a Plan,
    scene_data: &'a SceneData,
    simulations: &'a Simulations<'a>,
    files: Files,
    /// The paths of the textures, meshes and materials, by a hash of what each was made from.
    shared_files: IndexMap<u64, String>,
    /// The paths of all materials.
    materials: Vec<String>,
}

/// A shader that is in the folder.
#[derive(Default)]
struct ShaderFile {
    path: String,
    /// Each uniform's name, and the path of its texture.
    textures: Vec<(String, String)>,
    /// See [`GodotShader::values`].
    values: String,
}

impl FolderWriter<'_> {
    fn add(&mut self, path: &str, text: impl Into<String>) {
        self.files.insert(path.to_owned(), text.into().into_bytes());
    }

    /// The path of the resource that `key` stands for. If there is none yet, `add` is given a path in `folder` for it.
    fn shared(&mut self, key: u64, [folder, label]: [&str; 2], add: impl FnOnce(&mut Self, String)) -> String {
        if !self.shared_files.contains_key(&key) {
            let path = self.unused_path(folder, label, "tres");
            self.shared_files.insert(key, path.clone());
            add(self, path);
        }
        self.shared_files[&key].clone()
    }

    /// Adds a `ShaderMaterial`. `more` gives any further lines of it.
    ///
    /// The material repeats the shader's defaults, since a material that is loaded keeps its old ones when the shader is reloaded.
    fn add_material(&mut self, path: String, shader: &ShaderFile, more: impl FnOnce(&mut ResourceWriter) -> String) {
        let mut resource = ResourceWriter::in_folder_of(&path);
        let mut properties = format!("shader = {}\n", resource.external("Shader", &shader.path));
        for (uniform, texture) in &shader.textures {
            properties += &format!("shader_parameter/{uniform} = {}\n", resource.external("Texture", texture));
        }
        properties += &(shader.values.clone() + &more(&mut resource));
        self.add(&path, resource.finish("ShaderMaterial", &properties));
        self.materials.push(path);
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

    /// Adds a shader, and the textures that it reads.
    fn add_shader(
        &mut self,
        label: &str,
        material: &EngineMaterial,
        kind: ShaderKind,
    ) -> Result<ShaderFile, Diagnostic> {
        let GodotShader { text, textures, values } = GodotShader::new(material, kind, self)?;
        let mut texture_paths = Vec::new();
        for (uniform, slot) in textures {
            let key = hash_of((slot.ty, self.scene_data.texture(slot).map(|texture| texture.key)));
            let add =
                |folder: &mut Self, path: String| folder.add(&path, texture(&folder.scene_data.asset(slot), slot.ty));
            texture_paths.push((uniform, self.shared(key, ["textures/", &slot.name], add)));
        }
        let folder = match kind {
            ShaderKind::Ground | ShaderKind::Sky => "",
            ShaderKind::Model => "models/",
            ShaderKind::GridStep | ShaderKind::ParticleStep => "simulations/",
        };
        let path = self.unused_path(folder, label, "gdshader");
        self.add(&path, text);
        Ok(ShaderFile { path, textures: texture_paths, values })
    }
}
