//! Files for other tools.

mod heightmap;
mod picture;
mod schema;
mod share;
mod sheet;

use std::path::Path;

pub use heightmap::{HeightFormat, write_heightmap};
pub use picture::{encoding_for, write_picture};
pub use schema::schema;
pub use share::shared;
pub use sheet::ContactSheet;

use crate::compile::{Plan, Recipe, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{Shader, Stage};
use crate::source::write_atomically;

/// A self-contained WGSL module: a surface node's value, or the colours of an image node's scene.
pub fn wgsl(plan: &Plan, subject: StepId, uniforms: bool) -> Result<Shader, Diagnostic> {
    let step = match plan[subject].kind.stage {
        Stage::Surface => Some(subject),
        _ => plan.scene_of(subject).filter(|&scene| plan[scene].kind.stage == Stage::Scene),
    };
    let refusal = || Diagnostic::error("it has no WGSL; choose a surface node or a scene").on_node(&plan[subject].id);
    Ok(Recipe::Export { step: step.ok_or_else(refusal)?, uniforms }.compile(plan)?.shader)
}

/// Writes a file whole or not at all.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    write_atomically(path, content.as_ref()).map_err(|error| Diagnostic::file("write", path, error))
}
