//! The passes that light particles and draw them over a scene.

use wgpu_types::{
    BlendState, BufferUsages, PrimitiveState, PrimitiveTopology, TextureFormat, VertexFormat, VertexStepMode,
};

use super::builder::{Builder, HDR, frame, frame_with, numbers, vertex_layout};
use super::models::Geometry;
use super::state::WRITTEN_BINDING;
use crate::compile::{ProgramKind, StepId};
use crate::diagnostic::Diagnostic;
use crate::render_graph::{Attachment, BindingValue, Draw, Lifetime, Parameter, Render, ResourceId, Work};

/// The size of `DunelabSprite` in `assets/passes/particle_light.wgsl`.
const SPRITE_BYTES: usize = 48;

/// The particles of a scene, lit and ready to be drawn.
pub struct Sprites {
    draws: Vec<Draw>,
    geometry: ResourceId,
    /// As in `assets/passes/particle_draw.wgsl`.
    preview_opacity: f32,
}

impl Builder<'_> {
    /// `None` if there are no `systems`. A particle node's own preview `is_enlarged`.
    pub(super) fn light_particles(
        &mut self,
        systems: &[StepId],
        geometry: &Geometry,
        is_enlarged: bool,
    ) -> Result<Option<Sprites>, Diagnostic> {
        let mut draws = Vec::new();
        for &id in systems {
            let count = self.plan[id].element_count();
            let label = self.label_of(id, "light particles", 0);
            let sprites = self.storage(label.clone(), SPRITE_BYTES * count as usize, BufferUsages::VERTEX, false);
            let mut inputs = [self.ground_with_horizons(true)?, self.model_shadows(geometry)].concat();
            inputs.extend([(0, frame()), self.particles_input(id), (WRITTEN_BINDING, BindingValue::Resource(sprites))]);
            self.pass(label, ProgramKind::ParticleLight(id), inputs, self.for_each_particle(id, "light_particles"))?;
            draws.push(Draw::unindexed(vec![sprites], [4, count]));
        }
        // Many particles are fainter, or they would hide the scene.
        let count: u32 = systems.iter().map(|&id| self.plan[id].element_count()).sum();
        let preview_opacity = if is_enlarged { (4000.0 / count as f32).clamp(0.02, 1.0) } else { 0.0 };
        Ok((!draws.is_empty()).then_some(Sprites { draws, geometry: geometry.buffer, preview_opacity }))
    }

    /// A copy of the shaded `scene`, with the particles blended over it.
    pub(super) fn paint_particles(&mut self, sprites: &Sprites, scene: ResourceId) -> Result<ResourceId, Diagnostic> {
        self.draw_over_copy(sprites, scene, "paint_sprite", HDR, Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING))
    }

    /// A copy of the geometry buffer, with the depth of the particles.
    pub(super) fn store_particle_depth(&mut self, sprites: &Sprites) -> Result<ResourceId, Diagnostic> {
        self.draw_over_copy(sprites, sprites.geometry, "store_depth", TextureFormat::Rgba32Float, None)
    }

    fn draw_over_copy(
        &mut self,
        sprites: &Sprites,
        original: ResourceId,
        entry: &'static str,
        format: TextureFormat,
        blend: Option<BlendState>,
    ) -> Result<ResourceId, Diagnostic> {
        let label = self.label(entry, 0);
        let copy = self.target(label.clone(), Lifetime::Cached, format, self.tile_size());
        let inputs = vec![(0, frame_with(&[(Parameter::TILE_ORIGIN, 0)])), (1, BindingValue::Resource(original))];
        self.full_screen(
            self.label("copy", 0),
            (ProgramKind::Pass("copy_tile"), "paint"),
            inputs,
            Attachment::new(copy),
        )?;
        let render = Render {
            entries: ["place_sprite", entry],
            vertex_layouts: vec![vertex_layout(VertexStepMode::Instance, 0, &[VertexFormat::Float32x4; 3])],
            primitive: PrimitiveState { topology: PrimitiveTopology::TriangleStrip, ..Default::default() },
            colors: vec![Attachment { blend, ..Attachment::new(copy) }],
            depth: None,
            draws: sprites.draws.clone(),
        };
        let inputs = vec![
            (0, frame()),
            (1, BindingValue::Resource(sprites.geometry)),
            (10, numbers([sprites.preview_opacity.to_bits()])),
        ];
        self.pass(label, ProgramKind::Pass("particle_draw"), inputs, Work::Render(render)).map(|()| copy)
    }
}
