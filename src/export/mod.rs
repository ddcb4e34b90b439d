//! Files for other tools.

mod bevy;
mod contact_sheet;
mod folder;
mod folder_lock;
mod glb;
mod godot;
mod grid_mesh;
mod heightmap;
mod manifest;
mod map;
mod material;
mod picture;
mod reference;
mod schema;
mod share;
mod simulations;
mod text;
mod texture_set;
mod texture_uses;
mod translate;
mod video;
mod web;

use std::path::Path;

pub use bevy::{BEVY_COUPLED_FILES, bevy_crate};
pub use contact_sheet::ContactSheet;
pub use folder::{FolderUpdate, is_empty_or_exported, update_folder};
pub use glb::glb;
pub use godot::{GodotGround, godot_folder, lost_post_nodes};
pub use heightmap::{HeightFormat, write_heightmap};
pub use manifest::Manifest;
pub use map::{Green, write_map};
pub use picture::{encoding_for, write_picture};
pub use reference::reference;
pub use schema::schema;
pub use share::shared;
pub use texture_set::{Packing, TEXTURE_NAMES, TexelGrid, TextureKind, TextureSet};
pub use translate::{Language, translate};
pub use video::VideoWriter;
pub use web::{page, page_size_warning};

use crate::compile::{Binding, Host, Plan, Program, ProgramKind, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::Stage;
use crate::source::write_atomically;

/// A self-contained WGSL module: an output of a surface node, or the colours of an image node's scene.
pub fn wgsl(plan: &Plan, (node, output): (StepId, usize), binding: Binding) -> Result<Program, Diagnostic> {
    let step = match plan[node].node_type.stage {
        Stage::Surface => Some(node),
        Stage::Terrain | Stage::Model | Stage::Particles | Stage::Scene | Stage::Post => {
            plan.scene_of(node).filter(|&scene| plan[scene].node_type.stage == Stage::Scene)
        }
    };
    let no_wgsl = || Diagnostic::error("it has no WGSL; choose a surface node or a scene").on_node(&plan[node].id);
    ProgramKind::Export { step: step.ok_or_else(no_wgsl)?, output, binding, host: Host::Standalone }.compile(plan)
}

/// The scene that the image node `last` shows. `format` is for the error, as in "a web page".
fn only_scene(plan: &Plan, last: StepId, format: &str) -> Result<StepId, Diagnostic> {
    let scene = plan.scene_of(last).filter(|&scene| {
        plan[last].node_type.stage.makes_image() && plan[scene].node_type.stage == Stage::Scene && !plan[scene].bypass
    });
    let scene = scene
        .ok_or_else(|| Diagnostic::error("it shows no scene; choose a scene or a post node").on_node(&plan[last].id))?;
    let Some(&other) = plan.other_scenes(last).first() else { return Ok(scene) };
    let first = &plan[scene].id;
    let message = format!("{format} draws one scene, and this look also has {first:?}; export one of them with --node");
    Err(plan[other].locate(Diagnostic::error(message)))
}

/// Writes a file whole or not at all.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    write_atomically(path, content.as_ref()).map_err(|error| Diagnostic::file("write", path, error))
}

/// Leaves a file alone that has this content already, so that an engine which watches it does not load it again.
pub fn write_if_changed(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    let content = content.as_ref();
    let is_same_length = path.metadata().is_ok_and(|old| old.is_file() && old.len() == content.len() as u64);
    if is_same_length && std::fs::read(path).is_ok_and(|old| old == content) { Ok(()) } else { write(path, content) }
}
