//! Adjusts parameters until a render has a picture's image statistics, by Levenberg-Marquardt least squares.

mod oklab;
mod regions;
mod statistics;
mod target;

use glam::Vec2;
use image::{DynamicImage, RgbImage, imageops};
use rmpfit::{MPConfig, MPError, MPFitter, MPPar, MPResult, MPSide};

pub use regions::{Mark, Region};
pub use target::TargetImage;

use self::regions::Regions;
use self::statistics::statistics;
use super::parameters::{Parameter, clamp_to_range};
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{CancelToken, Evaluator, GroundView, ProgressCallback, RenderSettings};
use crate::export::ContactSheet;
use crate::graph::{Edit, Graph};
use crate::library::Stage;

/// The solver is started up to this many times. A restart frees it where it has stalled.
const STARTS: usize = 4;
/// The iterations of each start.
const ITERATIONS: usize = 4;
/// The solver's renders have about this many pixels.
const PIXELS: f32 = 224.0 * 126.0;
/// The finite-difference step of a parameter: several 8-bit levels.
const STEP: f64 = 0.015;

pub struct Fit {
    pub edits: Vec<Edit>,
    /// The distance from the target's image statistics, before and after the edits.
    pub distances: [f64; 2],
    /// The most levels by which a channel of each region's mean colour is off, before and after the edits.
    pub color_errors: Vec<(Region, [f32; 2])>,
    /// The graph's picture, before and after the edits.
    pub pictures: [RgbImage; 2],
}

struct Objective<'a> {
    /// The statistics of the graph with some edits.
    measure: &'a mut dyn FnMut(Vec<Edit>) -> Result<Vec<f64>, Diagnostic>,
    parameters: &'a [Parameter],
    target: &'a [f64],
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
    let count: usize = parameters.iter().map(|parameter| parameter.start.len()).sum();
    if count == 0 {
        return Err(Diagnostic::error("there is nothing to tune: no colour, strength, fog or grade is left unlocked"));
    }
    let [width, height] = graph.shot_size();
    let aspect = (width as f32 / height as f32).clamp(0.5, 3.0);
    let size = [(PIXELS * aspect).sqrt() as u32, (PIXELS / aspect).sqrt() as u32];
    let small = RenderSettings { samples: 1, ..RenderSettings::new(size) };
    let view = ground_view(evaluator, &plan_of(graph), &small, CancelToken(report_progress, 0.0..0.0))?;
    let mut renders = 0.0;
    let mut render = |edits: Vec<Edit>, settings: &RenderSettings| {
        renders += 1.0;
        let fraction = f32::min(renders / (STARTS * ITERATIONS * (count + 2)) as f32, 1.0);
        let cancel = CancelToken(report_progress, fraction..fraction);
        Ok::<_, Diagnostic>(evaluator.draw_cancellable(&plan_of(&graph.edited(edits)), settings, cancel)?.into_rgb8())
    };
    let own = Regions::find(&render(Vec::new(), &small)?, &[], |region, at| region_at(&view, at) == Some(region))
        .with_ground(|at| region_at(&view, at) == Some(Region::Ground));
    let wanted = target.regions();
    let compared: Vec<Region> =
        Region::ALL.into_iter().filter(|&region| own.has(region) && wanted.has(region)).collect();
    if compared.is_empty() {
        return Err(Diagnostic::error("the two pictures share neither sky nor ground; move the camera, or mark them"));
    }
    let wanted_statistics = statistics(&target.picture, &wanted, &compared);
    let mut measure = |edits| Ok(statistics(&render(edits, &small)?, &own, &compared));
    let mut edits = solve(&mut measure, parameters, &wanted_statistics)?;
    let distance =
        |found: Vec<f64>| found.iter().zip(&wanted_statistics).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    let [before, after] = [distance(measure(Vec::new())?), distance(measure(edits.clone())?)];
    if after >= before {
        edits.clear();
    }

    let large = RenderSettings { size: size.map(|side| 2 * side), samples: 2, ..small };
    let pictures = [render(Vec::new(), &large)?, render(edits.clone(), &large)?];
    let errors = |region| {
        let levels = wanted.mean_levels(region, &target.picture);
        (region, pictures.each_ref().map(|picture| (own.mean_levels(region, picture) - levels).abs().max_element()))
    };
    let color_errors = compared.into_iter().map(errors).collect();
    Ok(Fit { edits, distances: [before, after.min(before)], color_errors, pictures })
}

fn ground_view(
    evaluator: &mut Evaluator,
    plan: &Plan,
    settings: &RenderSettings,
    cancel: CancelToken,
) -> Result<GroundView, Diagnostic> {
    let picture = plan.picture()?;
    let terrain_set = evaluator.terrains.build_for(plan, [picture], &cancel);
    cancel.check()?;
    evaluator.on(&terrain_set, plan, settings).ground_view(plan.scene_of(picture).unwrap_or(picture))
}

/// What the graph's own picture shows at a fraction of its width and height. `None` is a model.
fn region_at(GroundView { ground, frustum, models, time, .. }: &GroundView, at: Vec2) -> Option<Region> {
    let ray = frustum.ray(at);
    let ground = ground.hit(frustum.eye, ray).map(|point| point.distance(frustum.eye));
    let is_covered =
        models.hit(frustum.eye, ray, *time).is_some_and(|(_, metres)| ground.is_none_or(|far| metres < far));
    (!is_covered).then_some(if ground.is_some() { Region::Ground } else { Region::Sky })
}

/// The edits that bring what `measure` gives near to `target`.
fn solve(
    measure: &mut dyn FnMut(Vec<Edit>) -> Result<Vec<f64>, Diagnostic>,
    parameters: &[Parameter],
    target: &[f64],
) -> Result<Vec<Edit>, Diagnostic> {
    // The solver's bounds shorten a whole step until every parameter is in range, which stalls it at any white colour.
    // So parameters are unbounded, and a steep penalty keeps them in range.
    let inward_step = |&position: &f64| MPPar {
        step: STEP,
        side: if position > 0.5 { MPSide::Left } else { MPSide::Right },
        ..MPPar::new()
    };
    let config = MPConfig { max_iter: ITERATIONS, ftol: 1e-3, step_factor: 0.15, ..MPConfig::new() };
    let mut objective = Objective { measure, parameters, target, steps: Vec::new(), config, failure: None };
    let starts = || parameters.iter().flat_map(|parameter| parameter.start.iter().copied());
    let mut positions: Vec<f64> = starts().collect();
    for _ in 0..STARTS {
        for (position, start) in positions.iter_mut().zip(starts()) {
            *position = clamp_to_range(*position, start);
        }
        objective.steps = positions.iter().map(inward_step).collect();
        match objective.mpfit(&mut positions) {
            // What a locked input cannot reach stays in the norm, so a small share of it may still be worth a start.
            Ok(status) if status.orig_norm - status.best_norm < (0.1 * status.orig_norm).min(2e-4) => break,
            Ok(_) => {}
            Err(error) => {
                return Err(objective.failure.unwrap_or_else(|| Diagnostic::error(format!("the fit failed: {error}"))));
            }
        }
    }
    Ok(edits_for(parameters, &positions, false))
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
/// of the colours. A colour is penalised for leaving the gain and offset that all colours share, so that clouds and
/// highlights follow what is matched.
fn penalties(parameters: &[Parameter], positions: &[f64]) -> Vec<f64> {
    let components = || {
        parameters
            .iter()
            .flat_map(|parameter| {
                parameter.start.iter().enumerate().map(move |(axis, start)| (parameter, axis, *start))
            })
            .zip(positions)
    };
    let trends = [0, 1, 2].map(|channel| {
        let colors = components().filter(|((parameter, axis, _), _)| parameter.is_color() && *axis == channel);
        line_through(&colors.map(|((.., start), position)| [start, position - start]).collect::<Vec<_>>())
    });
    let penalty = |((parameter, axis, start), &position): ((&Parameter, usize, f64), &f64)| {
        let regularisation = match (parameter.is_color(), parameter.stage) {
            (true, _) => 0.06 * (position - start - 0.9 * (trends[axis][0] + trends[axis][1] * start)),
            (false, Stage::Post) => 0.4 * (position - start),
            (false, _) => 0.15 * (position - start),
        };
        regularisation + 0.3 * (position - clamp_to_range(position, start))
    };
    components().map(penalty).collect()
}

/// The offset and the slope of the least-squares line. The slope is damped, so that a few points give a level one.
fn line_through(points: &[[f64; 2]]) -> [f64; 2] {
    let mean = |term: &dyn Fn(&[f64; 2]) -> f64| points.iter().map(term).sum::<f64>() / points.len().max(1) as f64;
    let [x, y] = [mean(&|point| point[0]), mean(&|point| point[1])];
    let slope = mean(&|point| (point[0] - x) * (point[1] - y)) / (mean(&|point| (point[0] - x).powi(2)) + 1e-3);
    [y - slope * x, slope]
}

impl MPFitter for Objective<'_> {
    fn eval(&mut self, positions: &[f64], residuals: &mut [f64]) -> MPResult<()> {
        let measured = (self.measure)(edits_for(self.parameters, positions, true)).map_err(|failure| {
            self.failure = Some(failure);
            MPError::Eval
        })?;
        let errors = measured.iter().zip(self.target).map(|(measured, target)| measured - target);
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

impl Fit {
    /// The target, its regions, and the graph before and after.
    pub fn sheet(&self, target: &TargetImage) -> Option<ContactSheet> {
        let (width, height) = self.pictures[0].dimensions();
        let mut sheet = ContactSheet::new([width, height], [2, 2], 1)?;
        let [before, after] = self.pictures.clone();
        let cells = [
            (target.picture.clone(), "picture"),
            (target.tinted(), "its sky and ground"),
            (before, "before"),
            (after, "after"),
        ];
        for (index, (picture, caption)) in (0..).zip(cells) {
            let fitted = DynamicImage::from(picture).resize(width, height, imageops::Triangle);
            sheet.place([index % 2, index / 2], &fitted, &[caption.to_owned()]);
        }
        Some(sheet)
    }
}

impl std::fmt::Display for Fit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [before, after] = self.distances;
        let reduction = if after < before { 100.0 * (1.0 - after / before) } else { 0.0 };
        write!(f, "distance {before:.4} -> {after:.4}, down {reduction:.0}%; {} inputs changed", self.edits.len())?;
        for (region, [before, after]) in &self.color_errors {
            write!(f, "; the {} is off by {after:.0} levels, from {before:.0}", region.name())?;
        }
        Ok(())
    }
}
