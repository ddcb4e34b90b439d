//! Turns knobs until a render has a picture's impression, by Levenberg and Marquardt's least squares.

use image::RgbImage;
use rmpfit::{MPConfig, MPError, MPFitter, MPPar, MPResult, MPSide};

use super::image_stats::{TargetImage, bands, image_stats};
use super::parameters::{Parameter, clamp_to_range};
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{CancelToken, Evaluator, ProgressCallback};
use crate::gpu::RenderSettings;
use crate::graph::{Edit, Graph};
use crate::library::Stage;

/// The search starts afresh up to this many times, each of so many rounds, which frees it where it has stalled.
const STARTS: usize = 4;
const ROUNDS: usize = 5;
/// Trial renders have about this many pixels.
const PIXELS: f32 = 224.0 * 126.0;
/// How far a knob is turned to learn its effect: several 8-bit levels.
const STEP: f64 = 0.015;

pub struct Fit {
    pub edits: Vec<Edit>,
    /// From the picture's impression, before and after the edits.
    pub distances: [f64; 2],
}

struct Objective<'a> {
    /// Renders the graph with some edits.
    look: &'a mut dyn FnMut(Vec<Edit>) -> Result<RgbImage, Diagnostic>,
    parameters: &'a [Parameter],
    measure: fn(&RgbImage) -> Vec<f64>,
    /// That measure of the picture to match.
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
    let settings = RenderSettings {
        samples: 1,
        ..RenderSettings::new([(PIXELS * aspect).sqrt() as u32, (PIXELS / aspect).sqrt() as u32])
    };
    let mut renders = 0.0;
    let expected = (STARTS * ROUNDS * (positions.len() + 2)) as f32;
    let mut look = |edits: Vec<Edit>| {
        renders += 1.0;
        let plan = plan_of(&graph.edited(edits));
        let share = f32::min(renders / expected, 1.0);
        Ok(evaluator
            .draw_cancellable(&plan, plan.picture()?, &settings, CancelToken(report_progress, share))?
            .into_rgb8())
    };
    let wanted = image_stats(&target.picture);
    let distance =
        |own: RgbImage| image_stats(&own).iter().zip(&wanted).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    let before = distance(look(Vec::new())?);

    // The fitter's own limits shorten a whole step until every knob fits, which stalls it at any white colour.
    // So knobs are free, and a stiff spring pulls them back to their travel.
    let inward =
        |&now: &f64| MPPar { step: STEP, side: if now > 0.5 { MPSide::Left } else { MPSide::Right }, ..MPPar::new() };
    let config = MPConfig { max_iter: ROUNDS, ftol: 1e-3, step_factor: 0.15, ..MPConfig::new() };
    let mut trial = Objective {
        look: &mut look,
        parameters,
        measure: bands,
        target: bands(&target.picture),
        steps: Vec::new(),
        config,
        failure: None,
    };
    // The first start only brings each part of the picture near its colour.
    for start in 0..STARTS {
        if start == 1 {
            trial.measure = image_stats;
            trial.target = wanted.clone();
        }
        for (now, &start) in positions.iter_mut().zip(parameters.iter().flat_map(|parameter| &parameter.start)) {
            *now = clamp_to_range(*now, start);
        }
        trial.steps = positions.iter().map(inward).collect();
        match trial.mpfit(&mut positions) {
            Ok(status) if start > 0 && status.best_norm > 0.97 * status.orig_norm => break,
            Ok(_) => {}
            Err(error) => {
                return Err(trial.failure.unwrap_or_else(|| Diagnostic::error(format!("the fit failed: {error}"))));
            }
        }
    }
    let edits = turned(parameters, &positions, false);
    let after = distance(look(edits.clone())?);
    Ok(if after < before {
        Fit { edits, distances: [before, after] }
    } else {
        Fit { edits: Vec::new(), distances: [before; 2] }
    })
}

/// A knob that has hardly moved is left as it was.
fn turned(parameters: &[Parameter], mut positions: &[f64], is_exact: bool) -> Vec<Edit> {
    let turn = |parameter: &Parameter| {
        let own = positions.split_off(..parameter.start.len())?;
        (is_exact || own.iter().zip(&parameter.start).any(|(now, start)| (now - start).abs() > 5e-4))
            .then(|| parameter.turn(own, is_exact))
    };
    parameters.iter().filter_map(turn).collect()
}

/// Weak pulls on each knob, which decide wherever the picture says nothing. A number is pulled to where it
/// was, the grade's harder, or it would do the work of the colours. A colour is pulled to change as the others do.
fn springs(parameters: &[Parameter], positions: &[f64]) -> Vec<f64> {
    let parts = || {
        parameters
            .iter()
            .flat_map(|parameter| {
                parameter.start.iter().enumerate().map(move |(axis, start)| (parameter, axis, *start))
            })
            .zip(positions)
    };
    let mut trend = [0.0; 3];
    let colors = parameters.iter().filter(|parameter| parameter.is_color()).count() as f64;
    for ((_, axis, start), now) in parts().filter(|((parameter, ..), _)| parameter.is_color()) {
        trend[axis] += (now - start) / colors;
    }
    let spring = |((parameter, axis, start), &now): ((&Parameter, usize, f64), &f64)| {
        let pull = match (parameter.is_color(), parameter.stage) {
            (true, _) => 0.025 * (now - start - 0.9 * trend[axis]),
            (false, Stage::Post) => 0.1 * (now - start),
            (false, _) => 0.04 * (now - start),
        };
        pull + 0.3 * (now - clamp_to_range(now, start))
    };
    parts().map(spring).collect()
}

impl MPFitter for Objective<'_> {
    fn eval(&mut self, positions: &[f64], misses: &mut [f64]) -> MPResult<()> {
        let own = (self.look)(turned(self.parameters, positions, true)).map_err(|failure| {
            self.failure = Some(failure);
            MPError::Eval
        })?;
        let all = (self.measure)(&own)
            .into_iter()
            .zip(&self.target)
            .map(|(own, wanted)| own - wanted)
            .chain(springs(self.parameters, positions));
        for (miss, value) in misses.iter_mut().zip(all) {
            *miss = value;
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
        let fall = if after < before { 100.0 * (1.0 - after / before) } else { 0.0 };
        write!(f, "distance {before:.4} -> {after:.4}, down {fall:.0}%; {} inputs changed", self.edits.len())
    }
}
