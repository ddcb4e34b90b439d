//! Every node's value at one pixel.

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::compile::passes::Subject;
use crate::compile::{Plan, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, GroundView, TerrainSet};
use crate::gpu::{PendingTexels, ProbePoint, RenderSettings};
use crate::library::{Stage, Type};

/// The value of one output of a node.
#[derive(Clone, Debug)]
pub struct ProbeValue {
    pub node: String,
    pub output: String,
    pub ty: Type,
    pub numbers: Vec<f32>,
}

/// The values at a pixel, some of which are still on their way from the GPU.
pub struct PendingProbe {
    taps: PendingTexels,
    images: Vec<(StepId, PendingTexels)>,
    heights: Vec<ProbeValue>,
}

impl ProbeValue {
    pub fn is_finite(&self) -> bool {
        self.numbers.iter().all(|number| number.is_finite())
    }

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
    let taps = request_taps(evaluator, terrain_set, plan, plan.main_scene(), settings, ProbePoint::centre_of(pixel))?;
    PendingProbe { taps, images: Vec::new(), heights: Vec::new() }.read(plan)
}

impl PendingProbe {
    /// As [`probe`], with the linear colour of each image node and the height of each terrain in `terrain_set`.
    pub fn request(
        evaluator: &mut Evaluator,
        terrain_set: &TerrainSet,
        plan: &Plan,
        settings: &RenderSettings,
        point: ProbePoint,
    ) -> Result<Self, Diagnostic> {
        let pixel = point.pixel;
        let mut images = Vec::new();
        let mut heights = Vec::new();
        let ground_point = plan.main_scene().and_then(|scene| ground_at(terrain_set, plan, scene, settings, pixel));
        for (id, step) in plan.steps() {
            if step.node_type.stage.makes_image() {
                let prepared = evaluator.prepare_picture(terrain_set, plan, id, settings);
                let color = prepared.and_then(|(renderer, frame)| renderer.pixel(&frame, settings, pixel));
                images.extend(color.ok().map(|color| (id, color)));
            } else if step.node_type.stage == Stage::Terrain
                && let Some(ground_point) = ground_point
            {
                for output in 0..step.node_type.outputs.len() {
                    let Ok(field) = terrain_set.field(plan, id, output) else { continue };
                    let (height, _) = field.sample(ground_point.xz());
                    heights.push(ProbeValue::new(plan, id, output, &[height]));
                }
            }
        }
        let taps = request_taps(evaluator, terrain_set, plan, plan.main_scene(), settings, point)?;
        Ok(Self { taps, images, heights })
    }

    /// The taps are asked for last, so they arrive last.
    pub fn is_ready(&self) -> bool {
        self.taps.is_ready()
    }

    /// Waits for the values if they have not arrived. `plan` is the one that they were asked of.
    pub fn read(self, plan: &Plan) -> Result<Vec<ProbeValue>, Diagnostic> {
        let to_value = |(tap, value): (Tap, [f32; 4])| match tap {
            Tap::Output(step, output) => Some(ProbeValue::new(plan, step, output, &value)),
            Tap::Input(..) => None,
        };
        let mut values: Vec<ProbeValue> = read_taps(plan, &self.taps)?.into_iter().filter_map(to_value).collect();
        for (step, color) in &self.images {
            values.push(ProbeValue::new(plan, *step, 0, &color.floats()?));
        }
        values.extend(self.heights);
        Ok(with_groups(plan, values))
    }
}

/// Asks for the value of each of the plan's taps at one pixel of `scene`.
pub(super) fn request_taps(
    evaluator: &mut Evaluator,
    terrain_set: &TerrainSet,
    plan: &Plan,
    scene: Option<StepId>,
    settings: &RenderSettings,
    point: ProbePoint,
) -> Result<PendingTexels, Diagnostic> {
    check_pixel(settings, point.pixel)?;
    let (renderer, frame) = evaluator.prepare(terrain_set, plan, Subject::Probe(scene), settings)?;
    renderer.probe(&frame, settings, plan.taps().len() as u32, point)
}

pub(super) fn check_pixel(settings: &RenderSettings, [x, y]: [u32; 2]) -> Result<(), Diagnostic> {
    settings.check_size()?;
    let [width, height] = settings.size;
    if x >= width || y >= height {
        return Err(Diagnostic::error(format!(
            "the pixel {x},{y} is outside the {width}x{height} picture; 0,0 is its top left"
        )));
    }
    Ok(())
}

pub(super) fn read_taps(plan: &Plan, pending: &PendingTexels) -> Result<Vec<(Tap, [f32; 4])>, Diagnostic> {
    Ok(plan.taps().into_iter().zip(pending.floats()?.as_chunks().0.iter().copied()).collect())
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
    let scene = plan.scene_at(scene, settings.time);
    let GroundView { ground, frustum, .. } =
        GroundView::new(&scene, terrain_set.ground(plan, &scene).ok()?.0, settings);
    let uv = Vec2::from([0, 1].map(|axis| (pixel[axis] as f32 + 0.5) / settings.size[axis] as f32));
    ground.hit(frustum.eye, frustum.ray(uv))
}
