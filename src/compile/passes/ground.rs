//! The passes that shape the ground and find its shadows.

use std::sync::Arc;

use wgpu_types::{
    AddressMode, BufferUsages, CompareFunction, Face, IndexFormat, PrimitiveState, TextureFormat, VertexFormat,
    VertexStepMode,
};

use super::builder::{Builder, Inputs, frame, frame_with, numbers, vertex_layout};
use crate::cache::hash_of;
use crate::compile::ProgramKind;
use crate::diagnostic::Diagnostic;
use crate::library::Type;
use crate::render_graph::{
    Attachment, BindingValue, Content, Count, Draw, Label, Levels, Lifetime, Parameter, Render, Resource, ResourceId,
    Size, Work,
};
use crate::terrain::Layer;

/// `MAX_QUADS` in `shaders/passes/mesh.wgsl`.
const MAX_QUADS: u16 = 64;
/// Vertices in a patch's row. With a power of two, rows would collide in the vertex cache of Mesa's software drivers.
const ROW: u16 = MAX_QUADS + 1;
/// `LEVELS` times the square of `CANDIDATES` in `shaders/passes/mesh.wgsl`.
const MAX_PATCHES: usize = 19 * 20 * 20;
const MAX_HORIZON_LEVELS: u32 = 7;

/// The label of the terrain's and the backdrop's textures.
pub const GROUND_HEIGHTS: &str = "heights";

impl Builder<'_> {
    /// The ground's uniforms and heights, as `lib/heights.wgsl` binds them.
    pub(super) fn ground_shape(&mut self) -> Inputs {
        let data = self.data.clone();
        let uniforms = self.buffer("ground", data.ground_key, BufferUsages::UNIFORM, move || data.ground.uniforms());
        let [terrain, backdrop] = Layer::ALL.map(|layer| {
            let data = self.data.clone();
            self.texture(GROUND_HEIGHTS, hash_of((data.ground_key, layer)), Type::Terrain, move || {
                Arc::new(data.ground.heights(layer))
            })
        });
        (4..).zip([uniforms, terrain, backdrop].map(BindingValue::Resource)).collect()
    }

    /// The ground's shape, and the horizon maps as `lib/horizon.wgsl` binds them.
    pub(super) fn ground_with_horizons(&mut self, has_shadows: bool) -> Result<Inputs, Diagnostic> {
        let mut inputs = self.ground_shape();
        for (binding, layer) in (7..).zip(Layer::ALL) {
            let map = if has_shadows { self.horizon_map(layer)? } else { self.blank(Size::Fixed([1; 2])) };
            inputs.push((binding, BindingValue::Resource(map)));
        }
        inputs.push((9, self.sampler([AddressMode::Repeat; 2])));
        Ok(inputs)
    }

    /// Each level is traced on its own, so that far shadows leave out small bumps.
    fn horizon_map(&mut self, layer: Layer) -> Result<ResourceId, Diagnostic> {
        let size = self.data.ground.horizon_size(layer, self.options.height);
        let count = (size[0].max(size[1]).ilog2() + 1).min(MAX_HORIZON_LEVELS);
        let name = if layer == Layer::Terrain { "terrain horizon" } else { "backdrop horizon" };
        let content =
            Content::Target { format: TextureFormat::R16Float, size: Size::Fixed(size), levels: Levels::Count(count) };
        // The viewport and the previews may each need a size of their own.
        let map = self.graph.add_resource(Resource::new(self.label(name, size[0]), Lifetime::Cached, content));
        if self.graph.writers[map].is_some() {
            return Ok(map);
        }
        // The map stays valid while the sun rises or sets.
        let mut frame = Parameter::frame();
        Parameter::SUN.replace(&mut frame, Parameter::SUN_HEADING.words());
        let shape = self.ground_shape();
        for level in 0..count {
            let texels = (size[0] >> level).max(1) as f32;
            let inputs = vec![
                (0, BindingValue::Uniforms(frame.clone())),
                (1, shape[1 + layer as usize].1.clone()),
                shape[0].clone(),
                (10, numbers([layer as u32, texels.to_bits()])),
            ];
            let target = Attachment { level, ..Attachment::new(map) };
            self.full_screen(self.label(name, level), (ProgramKind::Pass("shadow"), "paint"), inputs, target)?;
        }
        Ok(map)
    }

    /// Fills a geometry buffer with the ground. Returns the depth buffer.
    pub(super) fn draw_ground(&mut self, geometry: ResourceId, has_shadows: bool) -> Result<Attachment, Diagnostic> {
        let mesh = ProgramKind::Mesh(self.data.scene.lifted);
        let patches = self.storage(self.label("patches", 0), 16 * MAX_PATCHES, BufferUsages::VERTEX, true);
        let arguments = self.storage(self.label("draw arguments", 0), 20, BufferUsages::INDIRECT, true);
        let inputs = [self.ground_shape(), vec![(0, frame())]].concat();
        let lists = vec![(11, BindingValue::Resource(patches)), (12, BindingValue::Resource(arguments))];
        let select = Work::Compute { entry: "select_squares", workgroups: [1; 3] };
        self.pass(self.label("select patches", 0), mesh, [inputs.clone(), lists].concat(), select)?;

        let size = self.tile_size();
        let points = self.target(self.label("points", 0), Lifetime::Transient, TextureFormat::Rgba32Float, size);
        let depth = self.depth_buffer(self.label("depth", 0), Lifetime::Transient, size);
        let indices =
            self.buffer("patch indices", 0, BufferUsages::INDEX, || bytemuck::cast_slice(&patch_indices()).to_vec());
        let render = Render {
            entries: ["place_vertex", "store_point"],
            vertex_layouts: vec![vertex_layout(VertexStepMode::Instance, 0, &[VertexFormat::Float32x4])],
            primitive: PrimitiveState { cull_mode: Some(Face::Back), ..Default::default() },
            colors: vec![Attachment::new(points)],
            depth: Some(depth),
            draws: vec![Draw {
                vertex_buffers: vec![patches],
                indices: Some((indices, IndexFormat::Uint16)),
                group: Vec::new(),
                count: Count::Indirect(arguments),
            }],
        };
        self.pass(self.label("ground mesh", 0), mesh, inputs, Work::Render(render))?;

        let entry = if has_shadows { "resolve_with_shadows" } else { "resolve" };
        self.read_ground(entry, has_shadows, Some(points), geometry).map(|()| depth)
    }

    /// Runs an entry point of `passes/geometry.wgsl`, at the centres of pixels.
    pub(super) fn read_ground(
        &mut self,
        entry: &'static str,
        has_shadows: bool,
        points: Option<ResourceId>,
        target: ResourceId,
    ) -> Result<(), Diagnostic> {
        let mut inputs = self.ground_with_horizons(has_shadows)?;
        inputs.push((0, frame_with(&[(Parameter::JITTER, 0)])));
        inputs.extend(points.map(|points| (1, BindingValue::Resource(points))));
        // Only the mesh's points are lifted.
        let program = ProgramKind::Geometry(self.data.scene.lifted.filter(|_| entry != "from_above"));
        self.full_screen(self.label(entry, 0), (program, entry), inputs, Attachment::new(target))
    }

    /// Depth runs from 1 at the eye to 0 at the horizon, which suits floating point.
    pub(super) fn depth_buffer(&mut self, label: Label, lifetime: Lifetime, size: Size) -> Attachment {
        let depth = self.target(label, lifetime, TextureFormat::Depth32Float, size);
        Attachment { compare: Some(CompareFunction::Greater), ..Attachment::new(depth) }
    }
}

/// The one index buffer of all patches of the ground. An index is a vertex's row times [`ROW`], plus its column.
///
/// The quads are ordered so that the first n² of them make a grid of n by n, for any n.
fn patch_indices() -> Vec<u16> {
    let mut indices = Vec::new();
    for last in 0..MAX_QUADS {
        let new_row = (0..=last).map(|column| last * ROW + column);
        let new_column = (0..last).rev().map(|row| row * ROW + last);
        indices.extend(
            new_row.chain(new_column).flat_map(|first| [0, ROW, ROW + 1, 0, ROW + 1, 1].map(|step| first + step)),
        );
    }
    indices
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn any_square_number_of_quads_from_the_start_is_a_whole_grid() {
        let indices = patch_indices();
        for side in [2, 8, 24, usize::from(MAX_QUADS)] {
            let quads: HashSet<u16> = indices[..6 * side * side].chunks(6).map(|quad| quad[0]).collect();
            assert_eq!(quads.len(), side * side);
            assert!(quads.iter().all(|first| usize::from((first / ROW).max(first % ROW)) < side));
        }
    }
}
