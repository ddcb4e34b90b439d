//! Draws the ground's mesh into a geometry buffer, from which any surface can then be shaded.

use wgpu::BufferUsages;

use super::bindings;
use super::device::Gpu;
use super::frame::FrameUniforms;
use super::pipelines::{GpuProgram, Pipelines};
use super::texture::{DEPTH, FLOAT32, Texture};
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;
use crate::terrain::{Mesh, Vertex};

/// A [`Mesh`] on the GPU.
pub struct Geometry {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    index_count: u32,
    /// Each patch's first vertex.
    patches: Vec<i32>,
}

impl Geometry {
    pub fn new(gpu: &Gpu, mesh: &Mesh) -> Self {
        Self {
            vertices: gpu.buffer(bytemuck::cast_slice(&mesh.vertices), BufferUsages::VERTEX),
            indices: gpu.buffer(bytemuck::cast_slice(&mesh.indices), BufferUsages::INDEX),
            index_count: mesh.indices.len() as u32,
            patches: (0..mesh.vertices.len() as i32).step_by(mesh.vertices_per_patch).collect(),
        }
    }

    pub fn draw(
        &self,
        gpu: &Gpu,
        pipelines: &mut Pipelines,
        plan: &Plan,
        module: &GpuProgram,
        frame: &FrameUniforms,
        [target, depth]: [&Texture; 2],
    ) -> Result<(), Diagnostic> {
        let pipeline = pipelines.pipeline(gpu, module, "geometry", || pipeline(gpu, module))?;
        let uniforms = gpu.buffer(frame.bytes(), BufferUsages::UNIFORM);
        let values = module.program.values.pack(plan);
        let groups = pipelines.bind(gpu, &values, module, &pipeline, vec![uniforms.as_entire_binding()]);
        gpu.submit(|encoder| {
            let mut render_pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[target.attachment(false)],
                depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                    view: &depth.view,
                    depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard }),
                    stencil_ops: None,
                }),
                ..Default::default()
            });
            // A view of only sky has no vertices, and wgpu cannot bind an empty buffer.
            if self.patches.is_empty() {
                return;
            }
            render_pass.set_pipeline(&pipeline);
            for (index, group) in (0..).zip(&groups) {
                render_pass.set_bind_group(index, group, &[]);
            }
            render_pass.set_vertex_buffer(0, self.vertices.slice(..));
            render_pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
            for &first_vertex in &self.patches {
                render_pass.draw_indexed(0..self.index_count, first_vertex, 0..1);
            }
        });
        Ok(())
    }
}

fn pipeline(gpu: &Gpu, module: &GpuProgram) -> wgpu::RenderPipeline {
    let layout = bindings::layout(gpu, module, &[bindings::buffer_binding(wgpu::BufferBindingType::Uniform)]);
    let module = &module.shader;
    let vertices = wgpu::VertexBufferLayout {
        array_stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x2, 2 => Float32],
    };
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("geometry"),
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("project"),
            compilation_options: Default::default(),
            buffers: &[Some(vertices)],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some("record"),
            compilation_options: Default::default(),
            targets: &[Some(FLOAT32.into())],
        }),
        primitive: wgpu::PrimitiveState { cull_mode: Some(wgpu::Face::Back), ..Default::default() },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(true),
            // Depth runs from 1 at the eye to 0 at the horizon, which suits floating point.
            depth_compare: Some(wgpu::CompareFunction::Greater),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}
