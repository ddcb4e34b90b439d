//! The draws of a set of models, and the passes that first place the vertices of those that move.

use std::sync::Arc;

use glam::{Quat, Vec3};
use indexmap::IndexMap;
use wgpu_types::VertexFormat::{Float16x4, Float32x2, Float32x3, Float32x4, Uint32};
use wgpu_types::{AddressMode, BufferUsages, FilterMode, IndexFormat, VertexStepMode};

use super::builder::{Builder, frame_read_by, vertex_layout};
use super::state::{WORKGROUP_SIZE, WRITTEN_BINDING};
use crate::assets::{Asset, blank_picture};
use crate::cache::hash_of;
use crate::compile::ProgramKind;
use crate::diagnostic::Diagnostic;
use crate::library::Type;
use crate::model::{Batch, Bounds, Instance, Mesh, ModelSet, Vertex, Wrap};
use crate::render_graph::{
    Attachment, BindingValue, Content, Count, Draw, Label, Lifetime, Parameter, Render, Resource, ResourceId, Word,
    Work,
};

/// The label of the buffers that the web page changes when its walker is steered away.
pub const MODEL_BOUNDS: &str = "model bounds";

const INSTANCE_USAGE: BufferUsages = BufferUsages::VERTEX.union(BufferUsages::STORAGE);

/// The draws of one mesh's parts, which have the same instances.
pub struct MeshDraws {
    pub draws: Vec<Draw>,
    pub bounds: Bounds,
}

/// What a set of models is drawn for.
pub struct ModelUse {
    /// Tells its resources from those of other uses.
    pub name: Arc<str>,
    pub time: Parameter,
    pub has_normals: bool,
}

impl Builder<'_> {
    /// One draw for each part of each mesh, however many nodes place plain copies of it.
    pub(super) fn model_draws(
        &mut self,
        models: &Arc<ModelSet>,
        usage: &ModelUse,
    ) -> Result<Vec<MeshDraws>, Diagnostic> {
        let mut batches_by_mesh: IndexMap<u64, Vec<usize>> = IndexMap::new();
        for (index, batch) in models.batches.iter().enumerate() {
            let is_plain = !batch.is_deformed() && batch.playback.is_none();
            batches_by_mesh.entry(if is_plain { batch.mesh.key } else { hash_of(index) }).or_default().push(index);
        }
        let mut all = Vec::new();
        let mut draw_count = 0;
        for batches in batches_by_mesh.into_values() {
            let (index, batch) = (batches[0], &models.batches[batches[0]]);
            let count: u32 = batches.iter().map(|&batch| models.batches[batch].instances.len() as u32).sum();
            // The vertices of a deformed batch are those of all its copies, in the world.
            let (instances, [copies, instance_count]) = match batch.is_deformed() {
                true => (self.instance_in_place(batch), [count, 1]),
                false => (self.instances(models, batches), [1, count]),
            };
            let mut draws = Vec::new();
            for part in 0..batch.mesh.parts.len() {
                let label = Label { name: "vertices", index: draw_count, node: usage.name.clone() };
                let vertices = match batch.is_deformed() || batch.playback.is_some() {
                    true => self.place_vertices(label, models, [index, part], usage)?,
                    false => self.vertices(&batch.mesh, part, BufferUsages::VERTEX),
                };
                draws.push(self.part_draw(&batch.mesh, part, [vertices, instances], [copies, instance_count]));
                draw_count += 1;
            }
            all.push(MeshDraws { draws, bounds: batch.mesh.bounds_at_all_times() });
        }
        Ok(all)
    }

    /// `Models` of `shaders/lib/shadow_maps.wgsl`.
    pub(super) fn model_bounds(&mut self, models: Arc<ModelSet>) -> ResourceId {
        self.buffer(MODEL_BOUNDS, models.key, BufferUsages::UNIFORM, move || models.uniforms())
    }

    /// Returns a buffer with the vertices of all copies of one part of a batch, in the world. The copies of a batch that
    /// is only animated share one pose, in the mesh's space.
    fn place_vertices(
        &mut self,
        label: Label,
        models: &Arc<ModelSet>,
        [index, part]: [usize; 2],
        usage: &ModelUse,
    ) -> Result<ResourceId, Diagnostic> {
        let batch = &models.batches[index];
        let model = self.plan.numbered_model(batch.instances[0].surface);
        let count = batch.mesh.parts[part].vertices.len() * if batch.is_deformed() { batch.instances.len() } else { 1 };
        let (bytes, written) = (count * size_of::<Vertex>(), BufferUsages::STORAGE | BufferUsages::VERTEX);
        let content = Content::Storage { bytes, usage: written, clears: false };
        let placed = self.graph.add_resource(Resource::new(label.clone(), Lifetime::Cached, content));
        if self.graph.writers[placed].is_some() {
            return Ok(placed);
        }

        let kind = ProgramKind::Vertices(batch.has_offset.then_some(model));
        let program = self.program(kind)?.program.clone();
        let mut frame = frame_read_by(&program);
        let moves = batch.motion.is_some() || batch.playback.is_some() || program.reads_surface("time");
        Parameter::TIME
            .replace(&mut frame, usage.time.words().map(|time| if moves { time } else { Word::Constant(0) }));
        let resources = [
            placed,
            self.vertices(&batch.mesh, part, BufferUsages::STORAGE),
            if batch.is_deformed() { self.instances(models, vec![index]) } else { self.instance_in_place(batch) },
            self.motion_table(batch.motion.clone()),
        ];
        let mut inputs = self.ground_shape();
        inputs.push((0, BindingValue::Uniforms(frame)));
        inputs.extend(
            (WRITTEN_BINDING..)
                .zip(resources.into_iter().chain(self.animation_tables(batch, part)).map(BindingValue::Resource)),
        );
        let entry = if usage.has_normals { "place_with_normals" } else { "place" };
        let work = Work::Compute { entry, workgroups: [(count as u32).div_ceil(WORKGROUP_SIZE), 1, 1] };
        // An offset cannot depend on the contact of the models that it shapes.
        let contacts = std::mem::replace(&mut self.draws_contacts, false);
        let added = self.pass(label, kind, inputs, work);
        self.draws_contacts = contacts;
        added.map(|()| placed)
    }

    /// One copy that changes no vertex.
    fn instance_in_place(&mut self, batch: &Batch) -> ResourceId {
        let surface = batch.instances[0].surface;
        self.buffer("instance in place", surface.into(), INSTANCE_USAGE, move || {
            bytemuck::bytes_of(&Instance::new(Vec3::ZERO, Quat::IDENTITY, Vec3::ONE, surface)).to_vec()
        })
    }

    fn instances(&mut self, models: &Arc<ModelSet>, batches: Vec<usize>) -> ResourceId {
        let set = models.clone();
        self.buffer("instances", hash_of((models.key, &batches)), INSTANCE_USAGE, move || {
            let bytes = |&batch: &usize| bytemuck::cast_slice(&set.batches[batch].instances);
            batches.iter().map(bytes).collect::<Vec<&[u8]>>().concat()
        })
    }

    /// The skin, the frames and the playback that `assets/passes/skinning.wgsl` reads.
    fn animation_tables(&mut self, batch: &Batch, part: usize) -> [ResourceId; 3] {
        let Batch { mesh, playback, .. } = batch;
        let (Some(animation), Some(skin), Some(playback)) = (&mesh.animation, mesh.parts[part].skin.clone(), playback)
        else {
            return [self.blank_grid(); 3];
        };
        let (frames, texel) = (animation.frames.clone(), playback.texel());
        [
            self.texture("skin", hash_of((mesh.key, part)), Type::Table, move || Arc::new(Asset::list(skin.texels()))),
            self.texture("clip", mesh.key, Type::Table, move || frames.clone()),
            self.texture("playback", hash_of(texel.map(f32::to_bits)), Type::Table, move || {
                Arc::new(Asset::list(vec![texel]))
            }),
        ]
    }

    fn vertices(&mut self, mesh: &Arc<Mesh>, part: usize, usage: BufferUsages) -> ResourceId {
        let own = mesh.clone();
        let data = move || bytemuck::cast_slice(&own.parts[part].vertices).to_vec();
        self.buffer("vertices", hash_of((mesh.key, part)), usage, data)
    }

    /// The first buffer holds `copies` of the part's vertices, and the second holds the instances.
    fn part_draw(
        &mut self,
        mesh: &Arc<Mesh>,
        index: usize,
        buffers: [ResourceId; 2],
        [copies, instances]: [u32; 2],
    ) -> Draw {
        let (part, key) = (&mesh.parts[index], hash_of((mesh.key, index)));
        let [for_indices, for_texture] = [mesh.clone(), mesh.clone()];
        let indices = self.buffer("indices", hash_of((key, copies)), BufferUsages::INDEX, move || {
            let part = &for_indices.parts[index];
            let copy = |copy: u32| part.indices.iter().map(move |index| index + copy * part.vertices.len() as u32);
            (0..copies).flat_map(copy).flat_map(u32::to_ne_bytes).collect()
        });
        let texture =
            self.texture("base colour", key, Type::Texture, move || for_texture.parts[index].texture_or_white());
        let flat = || Arc::new(blank_picture());
        let normal_map = part.normal_map.clone();
        let normal_key = normal_map.as_ref().map_or(0, |_| key);
        let normal_map =
            self.texture("normal map", normal_key, Type::Texture, move || normal_map.clone().unwrap_or_else(flat));
        let wrap = part.wrap.map(|wrap| match wrap {
            Wrap::Repeat => AddressMode::Repeat,
            Wrap::Clamp => AddressMode::ClampToEdge,
            Wrap::Mirror => AddressMode::MirrorRepeat,
        });
        let sampler = self.sampler_with(wrap, if part.is_pixelated { FilterMode::Nearest } else { FilterMode::Linear });
        Draw {
            vertex_buffers: buffers.into(),
            indices: Some((indices, IndexFormat::Uint32)),
            group: self.group([
                (0, sampler),
                (1, BindingValue::Resource(texture)),
                (2, BindingValue::Resource(normal_map)),
            ]),
            count: Count::Direct([copies * part.indices.len() as u32, instances]),
        }
    }
}

/// The vertex layouts are those of `shaders/lib/instances.wgsl`.
pub fn draw_models(entry: &'static str, colors: Vec<Attachment>, depth: Attachment, draws: Vec<Draw>) -> Work {
    let vertex_layouts = vec![
        vertex_layout(VertexStepMode::Vertex, 0, &[Float32x3, Float32x3, Float32x2, Float16x4]),
        vertex_layout(VertexStepMode::Instance, 4, &[Float32x3, Uint32, Float32x4, Float32x4]),
    ];
    let (entries, primitive) = (["place_model", entry], Default::default());
    Work::Render(Render { entries, vertex_layouts, primitive, colors, depth: Some(depth), draws })
}
