//! The picture of a terrain node, which needs no GPU.

use image::{DynamicImage, Rgba, RgbaImage};

use super::settings::{Encoding, RenderSettings};
use super::terrain_set::TerrainSet;
use crate::compile::{Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{Type, color};
use crate::terrain::{self, MapView};

/// A preview shows what the node has changed in its first terrain.
pub fn relief(
    terrain_set: &TerrainSet,
    plan: &Plan,
    step: StepId,
    settings: &RenderSettings,
) -> Result<DynamicImage, Diagnostic> {
    settings.check_size()?;
    let field = terrain_set.field(plan, step, plan.shown_output(step))?;
    let is_mask = plan[step].output_type(plan.shown_output(step)) == Type::Mask;
    let is_preview = settings.quality.is_preview();
    let view = if is_preview { MapView::filled } else { MapView::whole }(&field, settings.size);
    let map = match plan[step].terrain_sources().next().filter(|_| is_preview) {
        _ if is_mask => terrain::mask_map(&field, view),
        Some(source) => terrain::change_map(&*terrain_set.field(plan, source, 0)?, &field, settings.size),
        None => terrain::relief(&field, view),
    };
    let encode = |x, y| Rgba(map.get_pixel(x, y).0.map(color::byte_from_linear));
    Ok(match settings.encoding {
        Encoding::Display => RgbaImage::from_fn(map.width(), map.height(), encode).into(),
        Encoding::Linear => map.into(),
    })
}
