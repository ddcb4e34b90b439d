//! The picture of a terrain node, which needs no GPU.

use image::{DynamicImage, Rgba, RgbaImage};

use super::settings::{Encoding, RenderSettings};
use super::terrain_set::TerrainSet;
use crate::compile::{Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{Type, color};
use crate::terrain;

pub fn relief(
    terrain_set: &TerrainSet,
    plan: &Plan,
    step: StepId,
    settings: &RenderSettings,
) -> Result<DynamicImage, Diagnostic> {
    settings.check_size()?;
    let field = terrain_set.field(plan, step, plan.shown_output(step))?;
    let is_mask = plan[step].output_type(plan.shown_output(step)) == Type::Mask;
    let map = if is_mask { terrain::mask_map(&field, settings.size) } else { terrain::relief(&field, settings.size) };
    let encode = |x, y| Rgba(map.get_pixel(x, y).0.map(color::byte_from_linear));
    Ok(match settings.encoding {
        Encoding::Display => RgbaImage::from_fn(map.width(), map.height(), encode).into(),
        Encoding::Linear => map.into(),
    })
}
