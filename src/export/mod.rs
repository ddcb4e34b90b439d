//! Files for other tools.

mod contact_sheet;
mod glb;
mod heightmap;
mod manifest;
mod map;
mod picture;
mod reference;
mod schema;
mod share;
mod translate;
mod video;
mod web;

use std::path::Path;

pub use contact_sheet::ContactSheet;
pub use glb::glb;
pub use heightmap::{HeightFormat, write_heightmap};
pub use manifest::write_manifest;
pub use map::{Green, write_map};
pub use picture::{encoding_for, write_picture};
pub use reference::reference;
pub use schema::schema;
pub use share::shared;
pub use translate::{Language, translate};
pub use video::VideoWriter;
pub use web::page;

use crate::compile::{Plan, Program, ProgramKind, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::Stage;
use crate::source::write_atomically;

/// A self-contained WGSL module: an output of a surface node, or the colours of an image node's scene.
pub fn wgsl(plan: &Plan, (node, output): (StepId, usize), uniforms: bool) -> Result<Program, Diagnostic> {
    let step = match plan[node].node_type.stage {
        Stage::Surface => Some(node),
        _ => plan.scene_of(node).filter(|&scene| plan[scene].node_type.stage == Stage::Scene),
    };
    let no_wgsl = || Diagnostic::error("it has no WGSL; choose a surface node or a scene").on_node(&plan[node].id);
    ProgramKind::Export { step: step.ok_or_else(no_wgsl)?, output, uniforms }.compile(plan)
}

/// Writes a file whole or not at all.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    write_atomically(path, content.as_ref()).map_err(|error| Diagnostic::file("write", path, error))
}
