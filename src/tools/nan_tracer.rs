//! Finds the pixels that are NaN or infinite, and the node that first made them so.

use super::probe::{ground_at, taps};
use crate::compile::{Plan, Scene, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, TerrainSet};
use crate::gpu::RenderSettings;
use crate::library::Stage;

/// A pixel may be merely very bright, or be NaN or infinite only in a later sample. So several are traced.
const MAX_PIXELS_TRACED: usize = 8;

pub struct NanReport {
    pub pixels: Vec<[u32; 2]>,
    /// A warning, on the node that made them.
    pub problem: Diagnostic,
}

/// Examines the picture of `step`, which must be the one that was drawn last.
pub fn trace_nan(
    evaluator: &mut Evaluator,
    terrain_set: &TerrainSet,
    plan: &Plan,
    step: StepId,
    settings: &RenderSettings,
) -> Result<Option<NanReport>, Diagnostic> {
    let chain = if plan[step].node_type.stage.makes_image() { plan.image_chain(step) } else { vec![step] };
    if plan[step].node_type.stage == Stage::Terrain
        || (plan[chain[0]].node_type.stage != Stage::Surface && plan[chain[0]].bypass)
    {
        return Ok(None);
    }
    let scene_pixels = evaluator.read_hdr(settings, false)?.non_finite_pixels();
    let is_non_finite_after_post =
        chain.len() > 1 && !evaluator.read_hdr(settings, true)?.non_finite_pixels().is_empty();
    for &pixel in scene_pixels.iter().step_by(scene_pixels.len().div_ceil(MAX_PIXELS_TRACED).max(1)) {
        if let Some((origin, value)) = find_origin(evaluator, terrain_set, plan, chain[0], settings, pixel)? {
            let what = if value.iter().any(|number| number.is_nan()) { "NaN" } else { "infinity" };
            return Ok(Some(NanReport::new(plan, origin, what, pixel, scene_pixels)));
        }
    }
    if !is_non_finite_after_post {
        return Ok(None);
    }
    for &post in &chain[1..] {
        evaluator.draw_with(terrain_set, plan, post, settings)?;
        let hdr = evaluator.read_hdr(settings, true)?;
        let mut pixels = hdr.non_finite_pixels();
        // What was merely very bright in the scene counts only once it has become NaN.
        let is_nan = |pixel: &[u32; 2]| hdr.pixel(*pixel).iter().any(|number| number.is_nan());
        pixels.retain(|pixel| scene_pixels.is_empty() || is_nan(pixel));
        if let Some(&pixel) = pixels.first() {
            let what = if is_nan(&pixel) { "NaN" } else { "infinity, or more light than a picture holds," };
            return Ok(Some(NanReport::new(plan, post, what, pixel, pixels)));
        }
    }
    Ok(None)
}

/// Traces NaN or infinite values at one pixel up the wires from `start`, to the node whose inputs are all finite.
fn find_origin(
    evaluator: &mut Evaluator,
    terrain_set: &TerrainSet,
    plan: &Plan,
    start: StepId,
    settings: &RenderSettings,
    pixel: [u32; 2],
) -> Result<Option<(StepId, [f32; 4])>, Diagnostic> {
    let mut non_finite = taps(evaluator, terrain_set, plan, plan.scene_of(start), settings, pixel)?;
    non_finite.retain(|(_, value)| !value.iter().all(|number| number.is_finite()));
    let if_non_finite = |(step, output)| {
        non_finite.iter().find(|(tap, _)| *tap == Tap::Output(step, output)).map(|&(_, value)| (step, value))
    };
    let last = if plan[start].node_type.stage == Stage::Scene {
        let is_ground = ground_at(terrain_set, plan, start, settings, pixel).is_some();
        let inputs = if is_ground {
            [Scene::LIFT, Scene::SURFACE, Scene::SKY]
        } else {
            [Scene::SKY, Scene::LIFT, Scene::SURFACE]
        };
        inputs.iter().find_map(|&input| if_non_finite(plan[start].args[input].wire()?))
    } else {
        if_non_finite((start, plan.shown_output(start)))
    };
    Ok(std::iter::successors(last, |&(step, _)| plan[step].numeric_sources().find_map(if_non_finite)).last())
}

impl NanReport {
    fn new(plan: &Plan, origin: StepId, what: &str, [x, y]: [u32; 2], pixels: Vec<[u32; 2]>) -> Self {
        let message =
            format!("it is the first to make {what} at pixel {x},{y}; NaN or infinite pixels in all: {}", pixels.len());
        Self { pixels, problem: Diagnostic::warning(message).at(plan[origin].span.clone()).on_node(&plan[origin].id) }
    }
}
