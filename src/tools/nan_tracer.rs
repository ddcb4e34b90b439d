//! Finds the node that first made some pixels NaN or infinite.

use super::probe::{ground_at, read_taps, request_taps};
use crate::compile::{Plan, Scene, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, TerrainSet};
use crate::gpu::{Measurements, RenderSettings};
use crate::library::Stage;

/// A warning on the node that made the NaN or infinite pixels that were `found` in the picture of `step`.
pub fn trace_nan(
    evaluator: &mut Evaluator,
    terrain_set: &TerrainSet,
    plan: &Plan,
    step: StepId,
    settings: &RenderSettings,
    found: &Measurements,
) -> Result<Option<Diagnostic>, Diagnostic> {
    let Measurements { before_post, after_post, .. } = found;
    let is_image = plan[step].node_type.stage.makes_image();
    let shaded = plan.scene_of(step).filter(|_| is_image).unwrap_or(step);
    // A pixel may be merely very bright, or be NaN or infinite only in a later sample. So several are traced.
    for &pixel in &before_post.examples {
        if let Some((origin, value)) = find_origin(evaluator, terrain_set, plan, shaded, settings, pixel)? {
            let what = if value.iter().any(|number| number.is_nan()) { "NaN" } else { "infinity" };
            return Ok(Some(warning(plan, origin, what, pixel, before_post.count)));
        }
    }
    if after_post.count == 0 {
        return Ok(None);
    }
    for post in plan.image_steps(step).into_iter().filter(|&post| is_image && post != shaded) {
        let (renderer, frame) = evaluator.prepare_picture(terrain_set, plan, post, settings)?;
        let measured = renderer.measure_still(plan, &frame, settings)?;
        if plan[post].node_type.stage == Stage::Scene
            && let Some(warning) = trace_nan(evaluator, terrain_set, plan, post, settings, &measured)?
        {
            return Ok(Some(warning));
        }
        let pixels = measured.after_post;
        // What was merely very bright in the scene counts only once it has become NaN.
        let (first, count) = match before_post.count {
            0 => (pixels.examples.first().copied(), pixels.count),
            _ => (pixels.first_nan, pixels.nan_count),
        };
        if let Some(pixel) = first {
            let what = if first == pixels.first_nan { "NaN" } else { "infinity, or more light than a picture holds," };
            return Ok(Some(warning(plan, post, what, pixel, count)));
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
    let pending = request_taps(evaluator, terrain_set, plan, plan.scene_of(start), settings, pixel)?;
    let mut non_finite = read_taps(plan, &pending)?;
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

fn warning(plan: &Plan, origin: StepId, what: &str, [x, y]: [u32; 2], count: u32) -> Diagnostic {
    let message = format!("it is the first to make {what} at pixel {x},{y}; NaN or infinite pixels in all: {count}");
    Diagnostic::warning(message).at(plan[origin].span.clone()).on_node(&plan[origin].id)
}
