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
        let node = plan[step].id.clone();
        let ty = plan[step].output_type(output);
        Self { node, output: plan[step].kind.outputs[output].name.clone(), ty, numbers: numbers[..ty.width()].to_vec() }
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
    let reading = |(tap, value): (Tap, [f32; 4])| match tap {
        Tap::Output(step, output) => Some(ProbeValue::new(plan, step, output, &value)),
        Tap::Input(..) => None,
    };
    Ok(with_groups(
        plan,
        taps(evaluator, terrain_set, plan, plan.main_scene(), settings, pixel)?
            .into_iter()
            .filter_map(reading)
            .collect(),
    ))
}

/// As [`probe`], with the light of each image node and the height of each terrain in `terrain_set`.
pub fn probe_all(
    evaluator: &mut Evaluator,
    terrain_set: &TerrainSet,
    plan: &Plan,
    settings: &RenderSettings,
    pixel: [u32; 2],
) -> Result<Vec<ProbeValue>, Diagnostic> {
    let mut readings = Vec::new();
    let spot = plan.main_scene().and_then(|scene| ground_at(terrain_set, plan, scene, settings, pixel));
    for (id, step) in plan.steps() {
        if step.kind.stage.makes_image() && evaluator.draw_with(terrain_set, plan, id, settings).is_ok() {
            readings.push(ProbeValue::new(plan, id, 0, &evaluator.read_hdr(settings, true)?.pixel(pixel)));
        } else if let (Stage::Terrain, Some(spot)) = (step.kind.stage, spot) {
            let fields = (0..step.kind.outputs.len())
                .filter_map(|output| Some((output, terrain_set.field(plan, id, output).ok()?)));
            readings
                .extend(fields.map(|(output, field)| ProbeValue::new(plan, id, output, &[field.sample(spot.xz()).0])));
        }
    }
    Ok([probe(evaluator, terrain_set, plan, settings, pixel)?, with_groups(plan, readings)].concat())
}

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
    let scene_data = evaluator.scene_data(terrain_set, plan, scene, plan.probed())?;
    Ok(plan.taps().into_iter().zip(evaluator.renderer()?.probe(plan, &scene_data, settings, pixel)?).collect())
}

/// Adds the outputs of the groups that these readings lie behind.
fn with_groups(plan: &Plan, mut readings: Vec<ProbeValue>) -> Vec<ProbeValue> {
    for (group, name, step, output) in plan.group_outputs() {
        let inner =
            readings.iter().find(|own| own.node == plan[step].id && own.output == plan[step].kind.outputs[output].name);
        readings.extend(inner.cloned().map(|inner| ProbeValue {
            node: group.to_owned(),
            output: name.to_owned(),
            ..inner
        }));
    }
    readings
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
    let share = Vec2::from([0, 1].map(|axis| (pixel[axis] as f32 + 0.5) / settings.size[axis] as f32));
    ground_view.ground.hit(ground_view.frustum.eye, ground_view.frustum.ray(share))
}
