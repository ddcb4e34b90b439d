//! The passes that fill the geometry buffer with the ground and the models, and the shadows between them.

use wgpu_types::{BufferUsages, TextureFormat};

use super::builder::{Builder, HDR, Inputs, frame, frame_with, numbers};
use super::vertices::{MeshDraws, ModelUse, draw_models};
use crate::compile::ProgramKind;
use crate::diagnostic::Diagnostic;
use crate::render_graph::{Attachment, BindingValue, Label, Lifetime, Parameter, ResourceId, Size};

const SHADOWS: ProgramKind = ProgramKind::Pass("model_shadows");
/// `SHADOW_MAP_SIDE` in `shaders/lib/shadow_maps.wgsl`.
const SHADOW_MAP_SIZE: Size = Size::Fixed([2048; 2]);

/// What is known of the point that each pixel sees.
#[derive(Clone, Copy)]
pub struct Geometry {
    /// The point's gradient, depth and sunlight.
    pub buffer: ResourceId,
    /// The material buffer, if the graph has models.
    pub material: Option<ResourceId>,
    /// The bounds of the models and the three maps of their shadows, if they cast any.
    shadow_maps: Option<[ResourceId; 4]>,
}

impl Builder<'_> {
    /// Shadows are traced only if one of the programs that will read the result needs them.
    pub(super) fn geometry(&mut self, readers: impl IntoIterator<Item = ProgramKind>) -> Result<Geometry, Diagnostic> {
        let mut has_shadows = false;
        for reader in readers {
            has_shadows |= self.program(reader)?.program.reads_shadow();
        }
        let size = self.tile_size();
        let label = self.label("geometry", has_shadows.into());
        let buffer = self.target(label.clone(), Lifetime::Cached, TextureFormat::Rgba32Float, size);
        if !self.plan.has_models() {
            return self.draw_ground(buffer, has_shadows).map(|_| Geometry {
                buffer,
                material: None,
                shadow_maps: None,
            });
        }
        let material =
            self.target(Label { name: "material", ..label }, Lifetime::Cached, TextureFormat::Rgba32Uint, size);
        let ground =
            self.target(self.label("ground geometry", 0), Lifetime::Transient, TextureFormat::Rgba32Float, size);
        let models = self.data.models.clone();
        let draws =
            self.model_draws(&models, &ModelUse { name: self.node.clone(), time: Parameter::TIME, has_normals: true })?;
        let casts_shadows = has_shadows && !draws.is_empty();
        let depth = self.draw_ground(if casts_shadows { ground } else { buffer }, has_shadows)?;
        if draws.is_empty() {
            return Ok(Geometry { buffer, material: Some(material), shadow_maps: None });
        }

        let bounds = self.model_bounds(models);
        let mut inputs = vec![(0, frame()), (11, BindingValue::Resource(bounds))];
        let maps = casts_shadows.then(|| self.shadow_maps(&inputs, &draws)).transpose()?;
        let draws = self.culled(&draws, None, &inputs)?;
        let bound = maps.unwrap_or_else(|| [self.blank(Size::Fixed([1; 2])); 4]);
        inputs.extend((12..).zip(bound.map(BindingValue::Resource)));
        if casts_shadows {
            let reads = [&inputs[..2], &inputs[3..], &[(1, BindingValue::Resource(ground))]].concat();
            self.full_screen(
                self.label("shadow ground", 0),
                (SHADOWS, "shadow_ground"),
                reads,
                Attachment::new(buffer),
            )?;
        }
        inputs.extend(self.ground_with_horizons(has_shadows)?);
        let entry = if casts_shadows { "store_model_with_shadows" } else { "store_model" };
        let work = draw_models(entry, [buffer, material].map(Attachment::new).into(), depth, draws);
        self.pass(self.label("models", 0), ProgramKind::Pass("models"), inputs, work)?;
        let shadow_maps = maps.map(|[_, widest, middle, nearest]| [bounds, widest, middle, nearest]);
        Ok(Geometry { buffer, material: Some(material), shadow_maps })
    }

    /// What `lib/shadow_maps.wgsl` reads. Without models, nothing is in shadow.
    pub(super) fn model_shadows(&mut self, geometry: &Geometry) -> Inputs {
        let bound = geometry.shadow_maps.unwrap_or_else(|| {
            let blank = self.blank(Size::Fixed([1; 2]));
            [self.buffer("no model bounds", 0, BufferUsages::UNIFORM, || vec![0; 32]), blank, blank, blank]
        });
        [11, 13, 14, 15].into_iter().zip(bound.map(BindingValue::Resource)).collect()
    }

    /// Returns the map of how high the shadows of hills reach, and then the three cascades.
    fn shadow_maps(&mut self, common: &Inputs, draws: &[MeshDraws]) -> Result<[ResourceId; 4], Diagnostic> {
        let mut maps = Vec::new();
        for cascade in 0..self.data.models.cascade_count() {
            let mut inputs = [common.clone(), vec![(10, numbers([cascade]))]].concat();
            // The first cascade covers all models, wherever the camera is.
            inputs.extend((cascade == 0).then(|| (0, frame_with(&[(Parameter::EYE, 0), (Parameter::FORWARD, 0)]))));
            let draws = self.culled(draws, Some(cascade), &inputs)?;
            let map = self.depth_buffer(self.label("shadow map", cascade), Lifetime::Cached, SHADOW_MAP_SIZE);
            self.pass(
                self.label("shadow map", cascade),
                SHADOWS,
                inputs,
                draw_models("cut_out", Vec::new(), map, draws),
            )?;
            maps.push(map.resource);
        }
        maps.resize(3, maps[maps.len() - 1]);
        let label = self.label("shadow heights", 0);
        let heights = self.target(label.clone(), Lifetime::Cached, HDR, Size::Fixed([128; 2]));
        let inputs = [common.clone(), self.ground_shape()].concat();
        self.full_screen(label, (SHADOWS, "find_shadow_height"), inputs, Attachment::new(heights))?;
        Ok([heights, maps[0], maps[1], maps[2]])
    }
}
