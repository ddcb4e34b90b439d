//! Every node's value at one pixel.

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::compile::passes::Subject;
use crate::compile::{Plan, Socket, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluation, GroundView, ProbePoint, RenderSettings};
use crate::gpu::PendingTexels;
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
    sockets: PendingTexels,
    images: Vec<(StepId, PendingTexels)>,
    heights: Vec<ProbeValue>,
}

impl ProbeValue {
    pub fn is_finite(&self) -> bool {
        self.numbers.iter().all(|number| number.is_finite())
    }

    fn new(plan: &Plan, step: StepId, output: usize, numbers: &[f32]) -> Self {
        let step = &plan[step];
        let (ty, name) = (step.output_type(output), &step.node_type.outputs[output].name);
        Self { node: step.id.clone(), output: name.clone(), ty, numbers: numbers[..ty.width()].to_vec() }
    }
}

/// Every surface node's values at one pixel of the main scene.
pub fn probe(evaluation: &mut Evaluation, pixel: [u32; 2]) -> Result<Vec<ProbeValue>, Diagnostic> {
    let plan = evaluation.plan;
    let sockets = request_sockets(evaluation, plan.main_scene(), ProbePoint::centre_of(pixel))?;
    PendingProbe { sockets, images: Vec::new(), heights: Vec::new() }.read(plan)
}

impl PendingProbe {
    /// As [`probe`], with the linear colour of each image node and the height of each terrain that is built.
    pub fn request(evaluation: &mut Evaluation, point: ProbePoint) -> Result<Self, Diagnostic> {
        let (plan, pixel) = (evaluation.plan, point.pixel);
        let mut images = Vec::new();
        let mut heights = Vec::new();
        let ground_point = plan.main_scene().and_then(|scene| ground_at(evaluation, scene, pixel));
        for (id, step) in plan.steps() {
            if step.node_type.stage.makes_image() {
                let color = evaluation.picture(id).and_then(|mut picture| picture.pixel(pixel));
                images.extend(color.ok().map(|color| (id, color)));
            } else if step.node_type.stage == Stage::Terrain
                && let Some(ground_point) = ground_point
            {
                for output in 0..step.node_type.outputs.len() {
                    let Ok(field) = evaluation.terrain_set.field(plan, id, output) else { continue };
                    let (height, _) = field.sample(ground_point.xz());
                    heights.push(ProbeValue::new(plan, id, output, &[height]));
                }
            }
        }
        let sockets = request_sockets(evaluation, plan.main_scene(), point)?;
        Ok(Self { sockets, images, heights })
    }

    /// The sockets are asked for last, so they arrive last.
    pub fn is_ready(&self) -> bool {
        self.sockets.is_ready()
    }

    /// Waits for the values if they have not arrived. `plan` is the one that they were asked of.
    pub fn read(self, plan: &Plan) -> Result<Vec<ProbeValue>, Diagnostic> {
        let to_value = |(socket, value): (Socket, [f32; 4])| match socket {
            Socket::Output(step, output) => Some(ProbeValue::new(plan, step, output, &value)),
            Socket::Input(..) => None,
        };
        let mut values: Vec<ProbeValue> = read_sockets(plan, &self.sockets)?.into_iter().filter_map(to_value).collect();
        for (step, color) in &self.images {
            values.push(ProbeValue::new(plan, *step, 0, &color.floats()?));
        }
        values.extend(self.heights);
        Ok(with_groups(plan, values))
    }
}

/// Asks for the value of each of the plan's sockets at one pixel of `scene`.
pub(super) fn request_sockets(
    evaluation: &mut Evaluation,
    scene: Option<StepId>,
    point: ProbePoint,
) -> Result<PendingTexels, Diagnostic> {
    check_pixel(&evaluation.settings, point.pixel)?;
    evaluation.drawing(Subject::Probe(scene))?.probe(point)
}

pub(super) fn check_pixel(settings: &RenderSettings, [x, y]: [u32; 2]) -> Result<(), Diagnostic> {
    settings.check_size()?;
    let [width, height] = settings.size;
    if x >= width || y >= height {
        let cause = format!("the pixel {x},{y} is outside the {width}x{height} picture; 0,0 is its top left");
        return Err(Diagnostic::error(cause));
    }
    Ok(())
}

pub(super) fn read_sockets(plan: &Plan, pending: &PendingTexels) -> Result<Vec<(Socket, [f32; 4])>, Diagnostic> {
    Ok(plan.sockets().iter().copied().zip(pending.floats()?.as_chunks().0.iter().copied()).collect())
}

/// Adds a value for each group output that comes from one of `values`.
fn with_groups(plan: &Plan, mut values: Vec<ProbeValue>) -> Vec<ProbeValue> {
    for (group, name, step, output) in plan.group_outputs() {
        let (id, port) = (&plan[step].id, &plan[step].node_type.outputs[output]);
        let inner = values.iter().find(|value| value.node == *id && value.output == port.name).cloned();
        values.extend(inner.map(|inner| ProbeValue { node: group.to_owned(), output: name.to_owned(), ..inner }));
    }
    values
}

/// The point of the ground that a pixel shows, unless it shows sky.
pub(super) fn ground_at(evaluation: &Evaluation, scene: StepId, pixel: [u32; 2]) -> Option<Vec3> {
    let GroundView { ground, frustum, .. } = evaluation.ground_view(scene).ok()?;
    let settings = evaluation.settings;
    let uv = Vec2::from([0, 1].map(|axis| (pixel[axis] as f32 + 0.5) / settings.size[axis] as f32));
    ground.hit(frustum.eye, frustum.ray(uv))
}
