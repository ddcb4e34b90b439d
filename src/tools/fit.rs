//! Adjusts parameters until a render has a picture's image statistics, by Levenberg-Marquardt least squares.

use image::RgbImage;
use rmpfit::{MPConfig, MPError, MPFitter, MPPar, MPResult, MPSide};

use super::image_stats::{TargetImage, bands, image_stats};
use super::parameters::{Parameter, clamp_to_range};
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{CancelToken, Evaluator, ProgressCallback, RenderSettings};
use crate::graph::{Edit, Graph};
use crate::library::Stage;

/// The solver is started up to this many times. A restart frees it where it has stalled.
const STARTS: usize = 4;
/// The iterations of each start.
const ITERATIONS: usize = 5;
/// The solver's renders have about this many pixels.
const PIXELS: f32 = 224.0 * 126.0;
/// The finite-difference step of a parameter: several 8-bit levels.
const STEP: f64 = 0.015;

pub struct Fit {
    pub edits: Vec<Edit>,
    /// From the target's image statistics, before and after the edits.
    pub distances: [f64; 2],
}

struct Objective<'a> {
    /// Renders the graph with some edits.
    render: &'a mut dyn FnMut(Vec<Edit>) -> Result<RgbImage, Diagnostic>,
    parameters: &'a [Parameter],
    measure: fn(&RgbImage) -> Vec<f64>,
    /// The `measure` of the target picture.
    target: Vec<f64>,
    steps: Vec<MPPar>,
    config: MPConfig,
    failure: Option<Diagnostic>,
}

/// `plan_of` gives the plan of an edited `graph`.
pub fn fit(
    evaluator: &mut Evaluator,
    graph: &Graph,
    plan_of: &dyn Fn(&Graph) -> Plan,
    parameters: &[Parameter],
    target: &TargetImage,
    report_progress: ProgressCallback,
) -> Result<Fit, Diagnostic> {
    let mut positions: Vec<f64> = parameters.iter().flat_map(|parameter| parameter.start.clone()).collect();
    if positions.is_empty() {
        return Err(Diagnostic::error("there is nothing to tune: no colour, strength, fog or grade is left unlocked"));
    }
    let aspect = (target.picture.width() as f32 / target.picture.height() as f32).clamp(0.5, 3.0);
    let size = [(PIXELS * aspect).sqrt() as u32, (PIXELS / aspect).sqrt() as u32];
    let settings = RenderSettings { samples: 1, ..RenderSettings::new(size) };
    let mut renders = 0.0;
    let expected_renders = (STARTS * ITERATIONS * (positions.len() + 2)) as f32;
    let mut render = |edits: Vec<Edit>| {
        renders += 1.0;
        let plan = plan_of(&graph.edited(edits));
        let fraction = f32::min(renders / expected_renders, 1.0);
        let cancel = CancelToken(report_progress, fraction..fraction);
        Ok(evaluator.draw_cancellable(&plan, &settings, cancel)?.into_rgb8())
    };
    let target_stats = image_stats(&target.picture);
    let distance = |picture: RgbImage| {
        image_stats(&picture).iter().zip(&target_stats).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
    };
    let before = distance(render(Vec::new())?);

    // The solver's bounds shorten a whole step until every parameter is in range, which stalls it at any white colour.
    // So parameters are unbounded, and a steep penalty keeps them in range.
    let inward_step = |&position: &f64| MPPar {
        step: STEP,
        side: if position > 0.5 { MPSide::Left } else { MPSide::Right },
        ..MPPar::new()
    };

    let mut objective = Objective {
        render: &mut render,
        parameters,
        measure: bands,
        target: bands(&target.picture),
        steps: Vec::new(),
        config: MPConfig { max_iter: ITERATIONS, ftol: 1e-3, step_factor: 0.15, ..MPConfig::new() },
        failure: None,
    };
    // The first start only brings each part of the picture near its colour.
    for start in 0..STARTS {
        if start == 1 {
            objective.measure = image_stats;
            objective.target = target_stats.clone();
        }
        for (position, &start) in positions.iter_mut().zip(parameters.iter().flat_map(|parameter| &parameter.start)) {
            *position = clamp_to_range(*position, start);
        }
        objective.steps = positions.iter().map(inward_step).collect();
        match objective.mpfit(&mut positions) {
            Ok(status) if start > 0 && status.best_norm > 0.97 * status.orig_norm => break,
            Ok(_) => {}
            Err(error) => {
                return Err(objective.failure.unwrap_or_else(|| Diagnostic::error(format!("the fit failed: {error}"))));
            }
        }
    }
    let edits = edits_for(parameters, &positions, false);
    let after = distance(render(edits.clone())?);
    let (edits, after) = if after < before { (edits, after) } else { (Vec::new(), before) };
    Ok(Fit { edits, distances: [before, after] })
}

/// The edits that set the parameters to `positions`. Unless `is_exact`, one that has hardly moved is left out.
fn edits_for(parameters: &[Parameter], mut positions: &[f64], is_exact: bool) -> Vec<Edit> {
    let mut edits = Vec::new();
    for parameter in parameters {
        let Some(components) = positions.split_off(..parameter.start.len()) else { continue };
        let has_moved =
            components.iter().zip(&parameter.start).any(|(position, start)| (position - start).abs() > 5e-4);
        if is_exact || has_moved {
            edits.push(parameter.edit_to(components, is_exact));
        }
    }
    edits
}

/// Regularisation terms, which decide the parameters that the picture does not constrain.
///
/// A number is penalised for leaving its start. A post node's is penalised more, or the grade would do the work
/// of the colours. A colour is penalised for changing differently from the other colours.
fn penalties(parameters: &[Parameter], positions: &[f64]) -> Vec<f64> {
    let components = || {
        parameters
            .iter()
            .flat_map(|parameter| {
                parameter.start.iter().enumerate().map(move |(axis, start)| (parameter, axis, *start))
            })
            .zip(positions)
    };
    let mut mean_change = [0.0; 3];
    let colors = parameters.iter().filter(|parameter| parameter.is_color()).count() as f64;
    for ((_, axis, start), position) in components().filter(|((parameter, ..), _)| parameter.is_color()) {
        mean_change[axis] += (position - start) / colors;
    }
    let penalty = |((parameter, axis, start), &position): ((&Parameter, usize, f64), &f64)| {
        let regularisation = match (parameter.is_color(), parameter.stage) {
            (true, _) => 0.025 * (position - start - 0.9 * mean_change[axis]),
            (false, Stage::Post) => 0.1 * (position - start),
            (false, _) => 0.04 * (position - start),
        };
        regularisation + 0.3 * (position - clamp_to_range(position, start))
    };
    components().map(penalty).collect()
}

impl MPFitter for Objective<'_> {
    fn eval(&mut self, positions: &[f64], residuals: &mut [f64]) -> MPResult<()> {
        let picture = (self.render)(edits_for(self.parameters, positions, true)).map_err(|failure| {
            self.failure = Some(failure);
            MPError::Eval
        })?;
        let measured = (self.measure)(&picture);
        let errors = measured.iter().zip(&self.target).map(|(measured, target)| measured - target);
        for (residual, value) in residuals.iter_mut().zip(errors.chain(penalties(self.parameters, positions))) {
            *residual = value;
        }
        Ok(())
    }

    fn number_of_points(&self) -> usize {
        self.target.len() + self.steps.len()
    }

    fn config(&self) -> &MPConfig {
        &self.config
    }

    fn parameters(&self) -> &[MPPar] {
        &self.steps
    }
}

impl std::fmt::Display for Fit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [before, after] = self.distances;
        let reduction = if after < before { 100.0 * (1.0 - after / before) } else { 0.0 };
        write!(f, "distance {before:.4} -> {after:.4}, down {reduction:.0}%; {} inputs changed", self.edits.len())
    }
}
