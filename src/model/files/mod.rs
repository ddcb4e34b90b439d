//! Reads model files. Whatever can be drawn is, and the rest gets a warning.

mod builder;
mod companions;
mod fbx;
mod gltf;
mod material;
mod model_file;
mod obj;

pub use builder::ReadOptions;
pub use companions::{companions, companions_on_disk};
pub use model_file::{Companions, ModelFile};

use self::builder::MeshBuilder;
use super::Mesh;
use crate::cache::hash_of;
use crate::source::extension_of;

/// The error says why the model cannot be read, and what to do.
pub fn read_model(model: ModelFile, options: ReadOptions) -> Result<Mesh, String> {
    let mut builder = MeshBuilder::new(options);
    match extension_of(&model.file.path).as_str() {
        "glb" | "gltf" => gltf::read(model, &mut builder)?,
        "fbx" => fbx::read(model, &mut builder)?,
        "obj" => obj::read(model, &mut builder)?,
        _ => return Err("it is not a .glb, .gltf, .fbx or .obj file; export it as one of those".to_owned()),
    }
    builder.finish(hash_of((model, options)))
}
