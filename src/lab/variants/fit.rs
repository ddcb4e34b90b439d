//! Turns knobs until a render has a picture's impression, by Levenberg and Marquardt's least squares.

use image::RgbImage;
use rmpfit::{MPConfig, MPError, MPFitter, MPPar, MPResult, MPSide};

use super::impression::{Target, bands, impression};
use super::knobs::{Knob, within_travel};
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;
use crate::gpu::Shot;
use crate::graph::{Edit, Graph};
use crate::lab::{Pace, Paced, Studio};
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

struct Trial<'a> {
    /// Renders the graph with some edits.
    look: &'a mut dyn FnMut(Vec<Edit>) -> Result<RgbImage, Diagnostic>,
    knobs: &'a [Knob],
    measure: fn(&RgbImage) -> Vec<f64>,
    /// That measure of the picture to match.
    target: Vec<f64>,
    steps: Vec<MPPar>,
    config: MPConfig,
    failure: Option<Diagnostic>,
}

/// `plan_of` gives the plan of an edited `graph`.
pub fn fit(
    studio: &mut Studio,
    graph: &Graph,
    plan_of: &dyn Fn(&Graph) -> Plan,
    knobs: &[Knob],
    target: &Target,
    pace: Pace,
) -> Result<Fit, Diagnostic> {
    let mut positions: Vec<f64> = knobs.iter().flat_map(|knob| knob.start.clone()).collect();
    if positions.is_empty() {
        return Err(Diagnostic::error("there is nothing to tune: no colour, strength, fog or grade is left unlocked"));
    }
    let aspect = (target.picture.width() as f32 / target.picture.height() as f32).clamp(0.5, 3.0);
    let shot = Shot { samples: 1, ..Shot::new([(PIXELS * aspect).sqrt() as u32, (PIXELS / aspect).sqrt() as u32]) };
    let (mut renders, expected) = (0.0, (STARTS * ROUNDS * (positions.len() + 2)) as f32);
    let mut look = |edits: Vec<Edit>| {
        renders += 1.0;
        let (plan, share) = (plan_of(&graph.edited(edits)), f32::min(renders / expected, 1.0));
        Ok(studio.draw_paced(&plan, plan.picture()?, &shot, Paced(pace, share))?.into_rgb8())
    };
    let wanted = impression(&target.picture);
    let distance =
        |own: RgbImage| impression(&own).iter().zip(&wanted).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    let before = distance(look(Vec::new())?);

    // The fitter's own limits shorten a whole step until every knob fits, which stalls it at any white colour.
    // So knobs are free, and a stiff spring pulls them back to their travel.
    let inward =
        |&now: &f64| MPPar { step: STEP, side: if now > 0.5 { MPSide::Left } else { MPSide::Right }, ..MPPar::new() };
    let config = MPConfig { max_iter: ROUNDS, ftol: 1e-3, step_factor: 0.15, ..MPConfig::new() };
    let mut trial = Trial {
        look: &mut look,
        knobs,
        measure: bands,
        target: bands(&target.picture),
        steps: Vec::new(),
        config,
        failure: None,
    };
    // The first start only brings each part of the picture near its colour.
    for start in 0..STARTS {
        if start == 1 {
            (trial.measure, trial.target) = (impression, wanted.clone());
        }
        for (now, &start) in positions.iter_mut().zip(knobs.iter().flat_map(|knob| &knob.start)) {
            *now = within_travel(*now, start);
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
    let edits = turned(knobs, &positions, false);
    let after = distance(look(edits.clone())?);
    Ok(if after < before {
        Fit { edits, distances: [before, after] }
    } else {
        Fit { edits: Vec::new(), distances: [before; 2] }
    })
}

/// A knob that has hardly moved is left as it was.
fn turned(knobs: &[Knob], mut positions: &[f64], is_exact: bool) -> Vec<Edit> {
    let turn = |knob: &Knob| {
        let own = positions.split_off(..knob.start.len())?;
        (is_exact || own.iter().zip(&knob.start).any(|(now, start)| (now - start).abs() > 5e-4))
            .then(|| knob.turn(own, is_exact))
    };
    knobs.iter().filter_map(turn).collect()
}

/// Weak pulls on each knob, which decide wherever the picture says nothing. A number is pulled to where it
/// was, the grade's harder, or it would do the work of the colours. A colour is pulled to change as the others do.
fn springs(knobs: &[Knob], positions: &[f64]) -> Vec<f64> {
    let parts = || {
        knobs
            .iter()
            .flat_map(|knob| knob.start.iter().enumerate().map(move |(axis, start)| (knob, axis, *start)))
            .zip(positions)
    };
    let mut trend = [0.0; 3];
    let colors = knobs.iter().filter(|knob| knob.is_color()).count() as f64;
    for ((_, axis, start), now) in parts().filter(|((knob, ..), _)| knob.is_color()) {
        trend[axis] += (now - start) / colors;
    }
    let spring = |((knob, axis, start), &now): ((&Knob, usize, f64), &f64)| {
        let pull = match (knob.is_color(), knob.stage) {
            (true, _) => 0.025 * (now - start - 0.9 * trend[axis]),
            (false, Stage::Post) => 0.1 * (now - start),
            (false, _) => 0.04 * (now - start),
        };
        pull + 0.3 * (now - within_travel(now, start))
    };
    parts().map(spring).collect()
}

impl MPFitter for Trial<'_> {
    fn eval(&mut self, positions: &[f64], misses: &mut [f64]) -> MPResult<()> {
        let own = (self.look)(turned(self.knobs, positions, true)).map_err(|failure| {
            self.failure = Some(failure);
            MPError::Eval
        })?;
        let all = (self.measure)(&own)
            .into_iter()
            .zip(&self.target)
            .map(|(own, wanted)| own - wanted)
            .chain(springs(self.knobs, positions));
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
