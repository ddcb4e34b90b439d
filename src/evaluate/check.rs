//! Finds what drawing a plan would refuse, without drawing it.

use std::sync::Arc;

use super::input_textures::read_file;
use super::terrain_cache::TerrainCache;
use crate::compile::passes::{Frame, Options, SceneData, Subject};
use crate::compile::{Driver, Plan, ProgramKind, Programs};
use crate::diagnostic::{Diagnostic, Severity};
use crate::gpu;
use crate::library::Stage;
use crate::model::ModelSet;
use crate::terrain::{Ground, Heightfield};

/// Every GPU lets a shader read this many textures.
const MIN_TEXTURES: usize = 16;

/// The problems of all shaders, files and models, and of the render graphs of the output and its preview.
pub fn check_drawing(plan: &Plan, terrains: &TerrainCache) -> Vec<Diagnostic> {
    let programs = &mut Programs::new(Driver::Hardware { max_textures: MIN_TEXTURES });
    let mut problems: Vec<Diagnostic> =
        ProgramKind::all(plan).filter_map(|kind| programs.compile(plan, kind, false).err()).collect();
    let inputs = plan.steps().flat_map(|(_, step)| (0..step.args.len()).map(move |input| (step, input)));
    problems.extend(inputs.filter_map(|(step, input)| read_file(plan, step, input)?.err()));
    let (models, ground) = (terrains.models(), Ground::repeating(Heightfield::plain().into()));
    let model_steps =
        plan.steps().filter(|(_, step)| step.node_type.stage == Stage::Model && !step.bypass && !step.is_list());
    problems.extend(model_steps.filter_map(|(step, _)| models.batches(plan, step, &ground).err()));

    let Some(output) = plan.output.clone().ok().flatten().filter(|_| problems.is_empty()) else { return problems };
    let mut on_plain = |scene, shown: Vec<_>| {
        let scene = plan.scene(scene);
        let steps = plan.with_others(scene.models);
        models.check_triangles(plan, &steps)?;
        // One model brings in all the passes and textures that any number would.
        let batches = steps.first().map_or(Ok(Vec::new()), |&step| models.batches(plan, step, &ground))?;
        let models = Arc::new(ModelSet::new(0, batches));
        let states = plan.states_for(&shown);
        Ok(SceneData { models, states, ..SceneData::bare(scene, ground.clone(), 0) })
    };
    let mut problem_of = |subject| {
        let mut build =
            |programs: &mut Programs| Frame::new(plan, subject, &Options::default(), programs, &mut on_plain).err();
        // Finding the adapter takes time, so only a graph that needs more asks it.
        build(programs)?;
        programs.driver = Driver::Hardware { max_textures: gpu::max_textures().unwrap_or(MIN_TEXTURES) };
        build(programs)
    };
    problems.extend(plan.state_groups().iter().filter_map(|group| problem_of(Subject::Steps(group.members[0]))));
    if plan[output].node_type.stage != Stage::Terrain {
        let of_previews = |problem: Diagnostic| Diagnostic {
            message: format!("the lab has no previews: {}", problem.message),
            ..problem
        };
        problems.extend(problem_of(Subject::Picture(output)).or_else(|| {
            problem_of(Subject::Preview(output))
                .map(of_previews)
                .map(|problem| problem.with_severity(Severity::Warning))
        }));
    }
    problems
}
