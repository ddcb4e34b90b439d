//! Turns knobs until a render has a picture's impression, by Levenberg and Marquardt's least squares.

use rmpfit::{MPConfig, MPError, MPFitter, MPPar, MPResult, MPSide};

use super::impression::{Target, impression};
use super::knobs::{Knob, within_travel};
use super::{edited, picture_of};
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;
use crate::gpu::Shot;
use crate::graph::{Edit, Graph};
use crate::lab::{Pace, Paced, Studio};
use crate::library::Stage;

const ROUNDS: usize = 12;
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
    /// The impression of the graph with some edits.
    look: &'a mut dyn FnMut(Vec<Edit>) -> Result<Vec<f64>, Diagnostic>,
    knobs: &'a [Knob],
    target: &'a [f64],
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
    let (mut renders, expected) = (0.0, (ROUNDS * (positions.len() + 2)) as f32);
    let mut look = |edits: Vec<Edit>| {
        renders += 1.0;
        let (plan, share) = (plan_of(&edited(graph, edits)), f32::min(renders / expected, 1.0));
        let step = picture_of(&plan)?;
        let land = studio.terrains.build(&plan, &plan.terrains_for([step]), &Paced(pace, share));
        pace(share)?;
        Ok(impression(&studio.draw_on(&land, &plan, step, &shot)?.into_rgb8()))
    };
    let distance = |own: Vec<f64>| own.iter().zip(&target.impression).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    let before = distance(look(Vec::new())?);

    // The fitter's own limits shorten a whole step until every knob fits, which stalls it at any white colour.
    // So knobs are free, and a stiff spring pulls them back to their travel.
    let inward = |&start: &f64| MPPar {
        step: STEP,
        side: if start > 0.5 { MPSide::Left } else { MPSide::Right },
        ..MPPar::new()
    };
    let config = MPConfig { max_iter: ROUNDS, ftol: 1e-3, step_factor: 0.15, ..MPConfig::new() };
    let mut trial = Trial {
        look: &mut look,
        knobs,
        target: &target.impression,
        steps: positions.iter().map(inward).collect(),
        config,
        failure: None,
    };
    if let Err(error) = trial.mpfit(&mut positions) {
        return Err(trial.failure.unwrap_or_else(|| Diagnostic::error(format!("the fit failed: {error}"))));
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
    let parts = || knobs.iter().flat_map(|knob| knob.start.iter().enumerate().map(move |(axis, start)| (knob, axis, *start))).zip(positions);
    let mut trend = [0.0; 3];
    let colors = knobs.iter().filter(|knob| knob.is_color()).count() as f64;
    parts().filter(|((knob, ..), _)| knob.is_color()).for_each(|((_, axis, start), now)| trend[axis] += (now - start) / colors);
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
        let all = own.iter().zip(self.target).map(|(own, wanted)| own - wanted).chain(springs(self.knobs, positions));
        misses.iter_mut().zip(all).for_each(|(miss, value)| *miss = value);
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
