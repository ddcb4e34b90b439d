//! Every node's value at one pixel.

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::compile::{Plan, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, TerrainSet};
use crate::gpu::RenderSettings;
use crate::library::{Stage, Type};

/// The value of one output of a node.
#[derive(Clone, Debug)]
pub struct ProbeValue {
    pub node: String,
    pub output: String,
    pub ty: Type,
    pub numbers: Vec<f32>,
}

impl ProbeValue {
    fn new(plan: &Plan, step: StepId, output: usize, numbers: &[f32]) -> Self {
        let ty = plan[step].output_type(output);
        Self {
            node: plan[step].id.clone(),
            output: plan[step].node_type.outputs[output].name.clone(),
            ty,
            numbers: numbers[..ty.width()].to_vec(),
        }
    }
}

/// Every surface node's values at one pixel of the main scene.
pub fn probe(
    evaluator: &mut Evaluator,
    terrain_set: &TerrainSet,
    plan: &Plan,
    settings: &RenderSettings,
    pixel: [u32; 2],
) -> Result<Vec<ProbeValue>, Diagnostic> {
    let to_value = |(tap, value): (Tap, [f32; 4])| match tap {
        Tap::Output(step, output) => Some(ProbeValue::new(plan, step, output, &value)),
        Tap::Input(..) => None,
    };
    let taps = taps(evaluator, terrain_set, plan, plan.main_scene(), settings, pixel)?;
    Ok(with_groups(plan, taps.into_iter().filter_map(to_value).collect()))
}

/// As [`probe`], with the linear colour of each image node and the height of each terrain in `terrain_set`.
pub fn probe_all(
    evaluator: &mut Evaluator,
    terrain_set: &TerrainSet,
    plan: &Plan,
    settings: &RenderSettings,
    pixel: [u32; 2],
) -> Result<Vec<ProbeValue>, Diagnostic> {
    let mut values = Vec::new();
    let ground_point = plan.main_scene().and_then(|scene| ground_at(terrain_set, plan, scene, settings, pixel));
    for (id, step) in plan.steps() {
        if step.node_type.stage.makes_image() && evaluator.draw_with(terrain_set, plan, id, settings).is_ok() {
            values.push(ProbeValue::new(plan, id, 0, &evaluator.read_hdr(settings, true)?.pixel(pixel)));
        } else if step.node_type.stage == Stage::Terrain
            && let Some(ground_point) = ground_point
        {
            for output in 0..step.node_type.outputs.len() {
                let Ok(field) = terrain_set.field(plan, id, output) else { continue };
                let (height, _) = field.sample(ground_point.xz());
                values.push(ProbeValue::new(plan, id, output, &[height]));
            }
        }
    }
    Ok([probe(evaluator, terrain_set, plan, settings, pixel)?, with_groups(plan, values)].concat())
}

/// The value of each of the plan's taps at one pixel of `scene`.
pub(super) fn taps(
    evaluator: &mut Evaluator,
    terrain_set: &TerrainSet,
    plan: &Plan,
    scene: Option<StepId>,
    settings: &RenderSettings,
    pixel: [u32; 2],
) -> Result<Vec<(Tap, [f32; 4])>, Diagnostic> {
    settings.check_size()?;
    let [x, y] = pixel;
    let [width, height] = settings.size;
    if x >= width || y >= height {
        return Err(Diagnostic::error(format!(
            "the pixel {x},{y} is outside the {width}x{height} picture; 0,0 is its top left"
        )));
    }
    let scene_data = evaluator.scene_data(terrain_set, plan, scene, plan.probed_steps())?;
    let values = evaluator.renderer()?.probe(plan, &scene_data, settings, pixel)?;
    Ok(plan.taps().into_iter().zip(values).collect())
}

/// Adds a value for each group output that comes from one of `values`.
fn with_groups(plan: &Plan, mut values: Vec<ProbeValue>) -> Vec<ProbeValue> {
    for (group, name, step, output) in plan.group_outputs() {
        let inner = values
            .iter()
            .find(|value| value.node == plan[step].id && value.output == plan[step].node_type.outputs[output].name);
        values.extend(inner.cloned().map(|inner| ProbeValue {
            node: group.to_owned(),
            output: name.to_owned(),
            ..inner
        }));
    }
    values
}

/// The point of the ground that a pixel shows, unless it shows sky.
pub(super) fn ground_at(
    terrain_set: &TerrainSet,
    plan: &Plan,
    scene: StepId,
    settings: &RenderSettings,
    pixel: [u32; 2],
) -> Option<Vec3> {
    let ground_view = Evaluator::ground_view(terrain_set, plan, scene, settings)?;
    let uv = Vec2::from([0, 1].map(|axis| (pixel[axis] as f32 + 0.5) / settings.size[axis] as f32));
    ground_view.ground.hit(ground_view.frustum.eye, ground_view.frustum.ray(uv))
}
