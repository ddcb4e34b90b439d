//! Measures what each node costs: the time with it, less the time without it.

use std::collections::BTreeSet;
use std::time::Instant;

use crate::compile::{Plan, ProgramKind, Scene, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{CancelToken, Evaluation, Evaluator, FramePart, ProgressCallback, RenderSettings, TerrainCache};
use crate::library::Stage;

/// Of nine rounds, the second lowest and the second highest enclose the true median 96 times in 100.
const ROUNDS: usize = 9;
/// A part of a frame is repeated until it takes this many milliseconds, so that the clock can time it.
const MIN_MILLISECONDS: f64 = 5.0;

#[derive(Clone, Debug)]
pub struct Cost {
    pub node: String,
    /// The name of the node's stage.
    pub stage: &'static str,
    /// For a terrain node, once. For any other, in each sample of a frame.
    pub milliseconds: f64,
    /// The uncertainty of `milliseconds`. A terrain is built only once, so its noise is unknown.
    pub noise: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Profile {
    pub size: [u32; 2],
    /// The slowest first, with terrain nodes after the others.
    pub costs: Vec<Cost>,
    /// The shader that holds all surface nodes together.
    pub whole_shader: Cost,
}

/// A part of a frame with a node, and the parts without it.
type Comparison = (FramePart, Vec<FramePart>);

impl Profile {
    pub const METHOD: &str = "A surface or post node's cost is the time of a frame with it and all that feeds it, less \
        the time of what feeds it alone: the median of 9 rounds by the clock, or 0 if noise takes that below 0. The true median lies within about the ± \
        shown. Work that two nodes share counts for each. The scene's cost is its geometry, which is drawn only when the view \
        changes. A simulation's or a particle node's cost is one of its steps. A terrain node runs once, and is timed once.";
}

/// The cost of each node that the image node `last` needs.
pub fn profile(
    evaluator: &mut Evaluator,
    plan: &Plan,
    last: StepId,
    settings: &RenderSettings,
    report_progress: ProgressCallback,
) -> Result<Profile, Diagnostic> {
    let settings = &RenderSettings { samples: 1, ..*settings };
    settings.check_size()?;
    let no_scene = || Diagnostic::error("there is no scene to measure");
    let scene = plan.scene_of(last).filter(|&scene| !plan[scene].bypass).ok_or_else(no_scene)?;
    // With no cache, so that each terrain is really built.
    let terrains = TerrainCache::new(None);
    let mut costs = Vec::new();
    let mut steps = plan.upstream([last]);
    steps.sort_by_key(|&step| plan[step].node_type.stage);
    let mut terrain_set = None;
    for (index, &step) in steps.iter().enumerate() {
        if plan[step].bypass {
            continue;
        }
        let fraction = index as f32 / steps.len() as f32;
        report_progress(fraction)?;
        let shading = |is_included| FramePart::Shading(ProgramKind::Timing { step, is_included });
        let is_shaded = || [Scene::SURFACE, Scene::SKY, Scene::MODELS].iter().any(|&input| plan.feeds(step, input));
        let parts = match plan[step].node_type.stage {
            Stage::Terrain => {
                let started = Instant::now();
                terrains.build(plan, &[step], &CancelToken(report_progress, fraction..fraction));
                costs.push(cost(plan, step, started.elapsed().as_secs_f64() * 1e3, None));
                continue;
            }
            Stage::Surface | Stage::Particles if plan[step].has_state() => (FramePart::Step(step), Vec::new()),
            // A node that only lifts the ground is part of the mesh's cost, and one that shapes a terrain is part of that.
            Stage::Surface if !is_shaded() => continue,
            // Models are part of the scene's geometry.
            Stage::Model | Stage::Particles => continue,
            Stage::Surface => (shading(true), vec![shading(false)]),
            Stage::Scene => (FramePart::Geometry(step), Vec::new()),
            Stage::Post => (
                FramePart::Post(step),
                plan.fused_sources(step).collect::<BTreeSet<_>>().into_iter().map(FramePart::Post).collect(),
            ),
        };
        let terrain_set = terrain_set.get_or_insert_with(|| terrains.build_for(plan, [last], &()));
        costs.push(measure(evaluator.on(terrain_set, plan, settings), step, parts)?);
    }
    let terrain_set = terrain_set.ok_or_else(no_scene)?;
    let all_shading = FramePart::Shading(ProgramKind::Picture(scene));
    let whole_shader = measure(evaluator.on(&terrain_set, plan, settings), scene, (all_shading, Vec::new()))?;
    costs.sort_by(|a, b| a.noise.is_none().cmp(&b.noise.is_none()).then(b.milliseconds.total_cmp(&a.milliseconds)));
    Ok(Profile { size: settings.size, costs, whole_shader })
}

/// The time of `with`, less that of `without`. They take turns, so that a busy machine slows both alike.
fn measure(mut evaluation: Evaluation, step: StepId, (with, without): Comparison) -> Result<Cost, Diagnostic> {
    let plan = evaluation.plan;
    let mut time = |parts: &[FramePart], repeats| -> Result<f64, Diagnostic> {
        parts.iter().map(|&part| evaluation.drawing(part.subject())?.time(part, repeats)).sum()
    };
    // The first runs compile the shaders and fill the caches.
    time(&without, 1)?;
    time(&[with], 1)?;
    let repeats = (MIN_MILLISECONDS / time(&[with], 1)?).ceil().clamp(1.0, 200.0) as u32;
    let rounds = (0..ROUNDS).map(|_| Ok(time(&[with], repeats)? - time(&without, repeats)?));
    let mut rounds = rounds.collect::<Result<Vec<f64>, Diagnostic>>()?;
    rounds.sort_by(f64::total_cmp);
    let noise = (rounds[ROUNDS - 2] - rounds[1]) / 2.0;
    Ok(cost(plan, step, rounds[ROUNDS / 2].max(0.0), Some(noise)))
}

fn cost(plan: &Plan, step: StepId, milliseconds: f64, noise: Option<f64>) -> Cost {
    let Step { id, node_type, .. } = &plan[step];
    let stage = if node_type.is_simulation() { "simulation" } else { node_type.stage.name() };
    Cost { node: id.clone(), stage, milliseconds, noise }
}

impl Cost {
    /// The cost of two nodes of a group. If only one of them runs in every frame, the other is ignored.
    pub fn plus(self, other: Self) -> Self {
        match (self.noise, other.noise) {
            (Some(_), None) => self,
            (None, Some(_)) => other,
            (a, b) => Self {
                milliseconds: self.milliseconds + other.milliseconds,
                noise: a.zip(b).map(|(a, b)| a.hypot(b)),
                ..self
            },
        }
    }
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.noise {
            Some(noise) => {
                let decimals = if self.milliseconds.max(noise) < 0.1 { 3 } else { 1 };
                write!(f, "{:.decimals$} ± {noise:.decimals$} ms", self.milliseconds)
            }
            None => write!(f, "{:.0} ms once", self.milliseconds),
        }
    }
}
