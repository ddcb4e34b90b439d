//! Every node's value at one pixel.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::{Studio, open};
use crate::compile::{Plan, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::gpu::Shot;
use crate::lab::Land;
use crate::library::{Stage, Type};

/// The value of one output of a node.
#[derive(Clone, Debug)]
pub struct Reading {
    pub node: String,
    pub output: String,
    pub ty: Type,
    pub numbers: Vec<f32>,
}

impl Reading {
    fn new(plan: &Plan, step: StepId, output: usize, numbers: &[f32]) -> Self {
        let (node, ty) = (plan[step].id.clone(), plan[step].output_type(output));
        Self { node, output: plan[step].kind.outputs[output].name.clone(), ty, numbers: numbers[..ty.width()].to_vec() }
    }
}

impl Studio {
    /// Every surface node's values at one pixel of the main scene.
    pub fn probe(
        &mut self,
        land: &Land,
        plan: &Plan,
        shot: &Shot,
        pixel: [u32; 2],
    ) -> Result<Vec<Reading>, Diagnostic> {
        let reading = |(tap, value): (Tap, [f32; 4])| match tap {
            Tap::Output(step, output) => Some(Reading::new(plan, step, output, &value)),
            Tap::Input(..) => None,
        };
        Ok(with_groups(
            plan,
            self.taps(land, plan, plan.main_scene(), shot, pixel)?.into_iter().filter_map(reading).collect(),
        ))
    }

    /// As [`Self::probe`], with the light of each image node and the height of each terrain in `land`.
    pub fn probe_all(
        &mut self,
        land: &Land,
        plan: &Plan,
        shot: &Shot,
        pixel: [u32; 2],
    ) -> Result<Vec<Reading>, Diagnostic> {
        let mut readings = Vec::new();
        let spot = plan.main_scene().and_then(|scene| ground_at(land, plan, scene, shot, pixel));
        for (id, step) in plan.steps() {
            if step.kind.stage.makes_image() && self.draw_on(land, plan, id, shot).is_ok() {
                readings.push(Reading::new(plan, id, 0, &self.light(shot, true)?.pixel(pixel)));
            } else if let (Stage::Terrain, Some(spot)) = (step.kind.stage, spot) {
                let fields = (0..step.kind.outputs.len())
                    .filter_map(|output| Some((output, land.field(plan, id, output).ok()?)));
                readings
                    .extend(fields.map(|(output, field)| Reading::new(plan, id, output, &[field.sample(spot.xz()).0])));
            }
        }
        Ok([self.probe(land, plan, shot, pixel)?, with_groups(plan, readings)].concat())
    }

    pub(super) fn taps(
        &mut self,
        land: &Land,
        plan: &Plan,
        scene: Option<StepId>,
        shot: &Shot,
        pixel: [u32; 2],
    ) -> Result<Vec<(Tap, [f32; 4])>, Diagnostic> {
        shot.check_size()?;
        let ([x, y], [width, height]) = (pixel, shot.size);
        if x >= width || y >= height {
            return Err(Diagnostic::error(format!(
                "the pixel {x},{y} is outside the {width}x{height} picture; 0,0 is its top left"
            )));
        }
        let landscape = self.landscape(land, plan, scene, plan.probed())?;
        Ok(plan.taps().into_iter().zip(open(&mut self.renderer)?.probe(plan, &landscape, shot, pixel)?).collect())
    }
}

/// Adds the outputs of the groups that these readings lie behind.
fn with_groups(plan: &Plan, mut readings: Vec<Reading>) -> Vec<Reading> {
    for (group, name, step, output) in plan.group_outputs() {
        let inner =
            readings.iter().find(|own| own.node == plan[step].id && own.output == plan[step].kind.outputs[output].name);
        readings.extend(inner.cloned().map(|inner| Reading {
            node: group.to_owned(),
            output: name.to_owned(),
            ..inner
        }));
    }
    readings
}

/// The point of the ground that a pixel shows, unless it shows sky.
pub(super) fn ground_at(land: &Land, plan: &Plan, scene: StepId, shot: &Shot, pixel: [u32; 2]) -> Option<Vec3> {
    let outlook = Studio::outlook(land, plan, scene, shot)?;
    let share = Vec2::from([0, 1].map(|axis| (pixel[axis] as f32 + 0.5) / shot.size[axis] as f32));
    outlook.ground.hit(outlook.frustum.eye, outlook.frustum.ray(share))
}
