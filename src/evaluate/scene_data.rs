//! Gathers the ground, the models and the textures that a picture is drawn with.

use indexmap::IndexSet;

use super::input_textures::gather;
use super::terrain_cache::TerrainCache;
use super::terrain_set::TerrainSet;
use crate::compile::passes::{ContactModels, SceneData};
use crate::compile::{Camera, Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::Stage;

/// For a scene, and for the steps that are `shown` on it.
pub fn scene_data(
    terrains: &TerrainCache,
    terrain_set: &TerrainSet,
    plan: &Plan,
    scene: Option<StepId>,
    shown: Vec<StepId>,
) -> Result<SceneData, Diagnostic> {
    let (cache, mut scene) = (terrains.models(), plan.scene(scene));
    let (ground, ground_key) = terrain_set.ground(plan, &scene)?;
    scene.camera = scene.camera_over(&ground);
    let drawn = plan.steps_drawn_with(shown.clone());
    scene.followed = plan.steerable_walker(&scene);
    let walkers = drawn.iter().copied().chain(scene.followed);
    let walkers: IndexSet<StepId> = walkers.filter(|&step| plan[step].is_walker() && !plan[step].bypass).collect();
    let motion = |walker| Ok((walker, cache.motion(plan, walker, &ground, ground_key)?));
    let motions = walkers.into_iter().map(motion).collect::<Result<_, Diagnostic>>()?;

    let longest_step = shown.iter().filter(|&&step| plan[step].has_state()).map(|&step| 1.0 / plan[step].clock().rate);
    let longest_step = longest_step.fold(0.0, f64::max) as f32;
    let contact = |&step: &StepId| {
        let steps = plan.contact_models(step, &scene);
        let now = cache.in_scene(terrain_set, plan, &scene, &steps)?;
        let earlier = match longest_step > 0.0 && plan.has_keyframes() {
            true => cache.in_scene(terrain_set, &plan.at(plan.time - longest_step), &scene, &steps)?,
            false => now.clone(),
        };
        Ok(ContactModels { step, now, earlier })
    };
    let contacts =
        drawn.iter().filter(|&&step| plan[step].is_contact()).map(contact).collect::<Result<_, Diagnostic>>()?;

    let models = match shown[..] {
        [step] if plan[step].node_type.stage == Stage::Model => {
            let own =
                cache.in_scene(terrain_set, plan, &scene, &Vec::from_iter((!plan[step].bypass).then_some(step)))?;
            if let Some(batch) = own.batches.first() {
                let camera = scene.camera.framing(batch.instances[0].bounds(&batch.mesh));
                scene.camera = Camera { is_relative: batch.motion.is_some(), ..camera };
                scene.followed = batch.motion.is_some().then_some(step).or(scene.followed);
            }
            own
        }
        _ => cache.in_scene(terrain_set, plan, &scene, &plan.with_others(scene.models))?,
    };
    let (states, input_textures) = (plan.states_for(&shown), gather(&terrains.shared, plan, &drawn, terrain_set)?);
    Ok(SceneData { scene, ground, ground_key, models, input_textures, states, motions, contacts })
}
