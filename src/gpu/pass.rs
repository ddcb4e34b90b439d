//! Runs a shader on every pixel of a texture.

use wgpu::{BindingType, BufferBindingType, BufferUsages};

use super::bindings::{buffer_binding, layout};
use super::device::Gpu;
use super::pipelines::{GpuProgram, Pipelines};
use super::texture::{FLOAT32, Texture};
use super::varyings::UniformsAsVaryings;
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;

/// One triangle that covers `target`.
pub struct Pass<'a> {
    pub module: &'a GpuProgram,
    pub entry: &'static str,
    pub uniforms: &'a [u8],
    /// The texture to read, and a second for a pass that combines two.
    pub sources: [&'a Texture; 2],
    pub target: &'a Texture,
    /// The target's old content is multiplied by this, and the pass's output is added. `None` disables blending.
    pub dst_factor: Option<f32>,
}

impl Pipelines {
    pub fn run(&mut self, gpu: &Gpu, plan: &Plan, pass: &Pass) -> Result<(), Diagnostic> {
        let pipeline = self.pipeline(gpu, pass.module, pass.entry, || full_screen_pipeline(gpu, pass))?;
        let uniforms = gpu.buffer(pass.uniforms, BufferUsages::UNIFORM);
        let [first, second] = pass.sources.map(|source| wgpu::BindingResource::TextureView(&source.view));
        let sampler = wgpu::BindingResource::Sampler(&self.sampler);
        let values = pass.module.program.values.pack(plan);
        let resources = vec![uniforms.as_entire_binding(), first, second, sampler];
        let groups = self.bind(gpu, &values, pass.module, &pipeline, resources);
        let vertex_buffer = pass
            .module
            .varyings
            .as_ref()
            .map(|varyings| gpu.buffer(&varyings.vertex_data(&values), BufferUsages::VERTEX));
        gpu.submit(|encoder| {
            let color_attachments = &[pass.target.attachment(pass.dst_factor > Some(0.0))];
            let mut render_pass =
                encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() });
            let factor = f64::from(pass.dst_factor.unwrap_or_default());
            render_pass.set_pipeline(&pipeline);
            render_pass.set_blend_constant(wgpu::Color { r: factor, g: factor, b: factor, a: factor });
            for (index, group) in (0..).zip(&groups) {
                render_pass.set_bind_group(index, group, &[]);
            }
            if let Some(vertex_buffer) = &vertex_buffer {
                render_pass.set_vertex_buffer(0, vertex_buffer.slice(..));
            }
            render_pass.draw(0..3, 0..1);
        });
        Ok(())
    }
}

fn full_screen_pipeline(gpu: &Gpu, pass: &Pass) -> wgpu::RenderPipeline {
    let [first, second] = pass.sources.map(|source| BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable: source.format() != FLOAT32 },
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    });
    let uniform = buffer_binding(BufferBindingType::Uniform);
    let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
    let add = wgpu::BlendComponent { dst_factor: wgpu::BlendFactor::Constant, ..wgpu::BlendComponent::REPLACE };
    let format = pass.target.format();
    let blend = pass.dst_factor.and(Some(wgpu::BlendState { color: add, alpha: add }));
    let attributes = &pass.module.varyings.as_ref().map(UniformsAsVaryings::attributes).unwrap_or_default();
    let vertex_layouts = [Some(wgpu::VertexBufferLayout {
        array_stride: 16 * attributes.len() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes,
    })];
    let module = &pass.module.shader;
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(pass.entry),
        layout: Some(&layout(gpu, pass.module, &[uniform, first, second, sampler])),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("cover_screen"),
            compilation_options: Default::default(),
            buffers: if attributes.is_empty() { &[] } else { &vertex_layouts },
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(pass.entry),
            compilation_options: Default::default(),
            targets: &[Some(wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL })],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}
