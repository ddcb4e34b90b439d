//! Finds the node and the line that first made some pixels NaN or infinite.

use super::locals::PendingLocals;
use super::probe::{ground_at, read_sockets, request_sockets};
use crate::compile::{Plan, Scene, Socket, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluation, Measurements, ProbePoint};
use crate::library::Stage;

/// The first surface node to give NaN or infinity at a point.
struct NanSource {
    step: StepId,
    point: ProbePoint,
    is_nan: bool,
}

/// A warning on the node that made the NaN or infinite pixels that were `found` in the picture of `step`.
pub fn trace_nan(
    evaluation: &mut Evaluation,
    step: StepId,
    found: &Measurements,
) -> Result<Option<Diagnostic>, Diagnostic> {
    let (plan, Measurements { before_post, after_post, .. }) = (evaluation.plan, found);
    let is_image = plan[step].node_type.stage.makes_image();
    let shaded = shaded_step(plan, step);
    // A pixel may be merely very bright, so several are traced.
    for &pixel in &before_post.examples {
        if let Some(NanSource { step, point, is_nan }) = find_origin(evaluation, shaded, pixel)? {
            let warning = warning(plan, step, if is_nan { "NaN" } else { "infinity" }, pixel, before_post.count);
            return Ok(Some(at_its_line(evaluation, step, point, warning)));
        }
    }
    if after_post.count == 0 {
        return Ok(None);
    }
    for post in plan.image_steps(step).into_iter().filter(|&post| is_image && post != shaded) {
        let measured = evaluation.picture(post)?.measure_still()?;
        if plan[post].node_type.stage == Stage::Scene
            && let Some(warning) = trace_nan(evaluation, post, &measured)?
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
            let warning = warning(plan, post, what, pixel, count);
            return Ok(Some(at_its_line(evaluation, post, ProbePoint::centre_of(pixel), warning)));
        }
    }
    Ok(None)
}

/// The point that explains the overlay's mark at `pixel` of the picture of `step`, if there is one.
///
/// A mark is wider than its pixel, and that pixel may be NaN in only one of its samples.
pub fn marked_point(
    evaluation: &mut Evaluation,
    step: StepId,
    pixel: [u32; 2],
) -> Result<Option<ProbePoint>, Diagnostic> {
    let Some(pixel) = evaluation.picture(step)?.marked_pixel(pixel)? else {
        return Ok(None);
    };
    let origin = find_origin(evaluation, shaded_step(evaluation.plan, step), pixel)?;
    Ok(Some(origin.map_or(ProbePoint::centre_of(pixel), |origin| origin.point)))
}

/// The scene behind an image, or else the surface node itself.
fn shaded_step(plan: &Plan, step: StepId) -> StepId {
    plan.scene_of(step).filter(|_| plan[step].node_type.stage.makes_image()).unwrap_or(step)
}

fn find_origin(evaluation: &mut Evaluation, start: StepId, pixel: [u32; 2]) -> Result<Option<NanSource>, Diagnostic> {
    for point in (0..evaluation.settings.samples).map(|sample| ProbePoint { pixel, sample }) {
        if let Some((step, value)) = follow_wires(evaluation, start, point)? {
            return Ok(Some(NanSource { step, point, is_nan: value.iter().any(|number| number.is_nan()) }));
        }
    }
    Ok(None)
}

/// Traces NaN or infinite values at one point up the wires from `start`, to the node whose inputs are all finite.
fn follow_wires(
    evaluation: &mut Evaluation,
    start: StepId,
    point: ProbePoint,
) -> Result<Option<(StepId, [f32; 4])>, Diagnostic> {
    let plan = evaluation.plan;
    let pending = request_sockets(evaluation, plan.scene_of(start), point)?;
    let mut non_finite = read_sockets(plan, &pending)?;
    non_finite.retain(|(_, value)| !value.iter().all(|number| number.is_finite()));
    let if_non_finite = |(step, output)| {
        non_finite.iter().find(|(socket, _)| *socket == Socket::Output(step, output)).map(|&(_, value)| (step, value))
    };
    let last = if plan[start].node_type.stage == Stage::Scene {
        let is_ground = ground_at(evaluation, start, point.pixel).is_some();
        let inputs = if is_ground {
            [Scene::LIFT, Scene::SURFACE, Scene::SKY]
        } else {
            [Scene::SKY, Scene::LIFT, Scene::SURFACE]
        };
        let wires = inputs.into_iter().filter_map(|input| plan[start].args[input].wire());
        wires.chain(plan.surface_wires(start)).find_map(if_non_finite)
    } else {
        if_non_finite((start, plan.shown_output(start)))
    };
    Ok(std::iter::successors(last, |&(step, _)| plan[step].numeric_sources().find_map(if_non_finite)).last())
}

fn warning(plan: &Plan, origin: StepId, what: &str, [x, y]: [u32; 2], count: u32) -> Diagnostic {
    let message = format!("it is the first to make {what} at pixel {x},{y}; NaN or infinite pixels in all: {count}");
    plan[origin].locate(Diagnostic::warning(message))
}

/// Moves the warning from the node to the statement that made the value, if that can be found.
fn at_its_line(evaluation: &mut Evaluation, step: StepId, point: ProbePoint, warning: Diagnostic) -> Diagnostic {
    let values = PendingLocals::request(evaluation, step, point).and_then(PendingLocals::read);
    let span = values.ok().and_then(|values| Some(values.locals.source.at(values.non_finite_origin()?.bytes.clone())));
    Diagnostic { span: span.or(warning.span), ..warning }
}
