//! Models on the GPU. A mesh is uploaded once, wherever its copies move.

use std::sync::Arc;

use wgpu::{BindingResource, BufferUsages};

use super::Cache;
use super::bindings::{bind_group, material_layout};
use super::device::Gpu;
use super::input_textures::upload;
use crate::model::{Instance, Mesh, ModelSet, Part, Vertex, Wrap};

const MESH_BYTES: usize = 1 << 30;
const SET_BYTES: usize = 1 << 30;
const MAX_SETS: usize = 32;

/// As `shaders/lib/instances.wgsl` declares them.
pub const VERTEX_LAYOUTS: [Option<wgpu::VertexBufferLayout>; 2] = [
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Float16x4],
    }),
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Instance>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![4 => Float32x3, 5 => Uint32, 6 => Float32x4, 7 => Float32x3],
    }),
];

pub struct GpuModels {
    pub key: u64,
    pub uniforms: wgpu::Buffer,
    batches: Vec<GpuBatch>,
}

struct GpuBatch {
    parts: Arc<[GpuPart]>,
    instances: wgpu::Buffer,
    count: u32,
}

struct GpuPart {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    index_count: u32,
    material: wgpu::BindGroup,
}

pub struct ModelUploads {
    meshes: Cache<Arc<[GpuPart]>>,
    sets: Cache<Arc<GpuModels>>,
}

impl ModelUploads {
    pub fn new() -> Self {
        Self { meshes: Cache::new(MESH_BYTES), sets: Cache::new(SET_BYTES) }
    }

    pub fn get(&mut self, gpu: &Gpu, set: &ModelSet) -> Arc<GpuModels> {
        if let Some(models) = self.sets.get(set.key) {
            return models;
        }
        let batches = set.batches.iter().map(|batch| GpuBatch {
            parts: self.mesh(gpu, &batch.mesh),
            instances: gpu.buffer(bytemuck::cast_slice(&batch.instances), BufferUsages::VERTEX),
            count: batch.instances.len() as u32,
        });
        let models = GpuModels {
            key: set.key,
            uniforms: gpu.buffer(&set.uniforms(), BufferUsages::UNIFORM),
            batches: batches.collect(),
        };
        self.sets.insert(set.key, Arc::new(models), set.byte_count().max(SET_BYTES / MAX_SETS))
    }

    fn mesh(&mut self, gpu: &Gpu, mesh: &Mesh) -> Arc<[GpuPart]> {
        let parts = || mesh.parts.iter().map(|part| GpuPart::new(gpu, part)).collect();
        self.meshes.get(mesh.key).unwrap_or_else(|| self.meshes.insert(mesh.key, parts(), mesh.byte_count()))
    }
}

impl GpuPart {
    fn new(gpu: &Gpu, part: &Part) -> Self {
        let [address_mode_u, address_mode_v] = part.wrap.map(|wrap| match wrap {
            Wrap::Repeat => wgpu::AddressMode::Repeat,
            Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
            Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        });
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u,
            address_mode_v,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        let texture = upload(gpu, &part.texture_or_white());
        let resources = [BindingResource::Sampler(&sampler), BindingResource::TextureView(&texture)];
        Self {
            vertices: gpu.buffer(bytemuck::cast_slice(&part.vertices), BufferUsages::VERTEX),
            indices: gpu.buffer(bytemuck::cast_slice(&part.indices), BufferUsages::INDEX),
            index_count: part.indices.len() as u32,
            material: bind_group(gpu, &material_layout(gpu), (0..).zip(resources)),
        }
    }
}

impl GpuModels {
    /// One draw for each part of each batch, however many copies it has.
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        for batch in &self.batches {
            pass.set_vertex_buffer(1, batch.instances.slice(..));
            for part in batch.parts.iter() {
                pass.set_bind_group(3, &part.material, &[]);
                pass.set_vertex_buffer(0, part.vertices.slice(..));
                pass.set_index_buffer(part.indices.slice(..), wgpu::IndexFormat::Uint32);
                pass.draw_indexed(0..part.index_count, 0, 0..batch.count);
            }
        }
    }
}
