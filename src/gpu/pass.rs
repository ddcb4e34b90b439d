//! Runs a shader on every pixel of a texture.

use wgpu::{BindingType, BufferBindingType, BufferUsages};

use super::bindings::{buffer_binding, layout};
use super::device::Gpu;
use super::pipelines::{GpuProgram, Pipelines};
use super::texture::{EXACT, Texture};
use super::varyings::UniformsAsVaryings;
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;

/// One triangle that covers `target`.
pub struct Pass<'a> {
    pub module: &'a GpuProgram,
    pub entry: &'static str,
    pub uniforms: &'a [u8],
    /// The picture to read, and a second for a pass that joins two.
    pub sources: [&'a Texture; 2],
    pub target: &'a Texture,
    /// The share of the target's old content that the pass adds to. `None` needs no blending.
    pub keep: Option<f32>,
}

impl Pipelines {
    pub fn run(&mut self, gpu: &Gpu, plan: &Plan, pass: &Pass) -> Result<(), Diagnostic> {
        let pipeline = self.pipeline(gpu, pass.module, pass.entry, || full_screen(gpu, pass))?;
        let uniforms = gpu.buffer(pass.uniforms, BufferUsages::UNIFORM);
        let [first, second] = pass.sources.map(|source| wgpu::BindingResource::TextureView(&source.view));
        let sampler = wgpu::BindingResource::Sampler(&self.sampler);
        let values = pass.module.program.values.pack(plan);
        let groups =
            self.bind(gpu, &values, pass.module, &pipeline, vec![uniforms.as_entire_binding(), first, second, sampler]);
        let load =
            pass.module.varyings.as_ref().map(|varyings| gpu.buffer(&varyings.load(&values), BufferUsages::VERTEX));
        gpu.submit(|encoder| {
            let color_attachments = &[pass.target.attachment(pass.keep > Some(0.0))];
            let mut commands =
                encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() });
            let keep = f64::from(pass.keep.unwrap_or_default());
            commands.set_pipeline(&pipeline);
            commands.set_blend_constant(wgpu::Color { r: keep, g: keep, b: keep, a: keep });
            for (index, group) in (0..).zip(&groups) {
                commands.set_bind_group(index, group, &[]);
            }
            if let Some(load) = &load {
                commands.set_vertex_buffer(0, load.slice(..));
            }
            commands.draw(0..3, 0..1);
        });
        Ok(())
    }
}

fn full_screen(gpu: &Gpu, pass: &Pass) -> wgpu::RenderPipeline {
    let [first, second] = pass.sources.map(|source| BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable: source.format() != EXACT },
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    });
    let uniform = buffer_binding(BufferBindingType::Uniform);
    let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
    let add = wgpu::BlendComponent { dst_factor: wgpu::BlendFactor::Constant, ..wgpu::BlendComponent::REPLACE };
    let format = pass.target.format();
    let blend = pass.keep.and(Some(wgpu::BlendState { color: add, alpha: add }));
    let attributes = &pass.module.varyings.as_ref().map(UniformsAsVaryings::attributes).unwrap_or_default();
    let array_stride = 16 * attributes.len() as u64;
    let step_mode = wgpu::VertexStepMode::Instance;
    let load = [Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })];
    let module = &pass.module.shader;
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(pass.entry),
        layout: Some(&layout(gpu, pass.module, &[uniform, first, second, sampler])),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("cover_screen"),
            compilation_options: Default::default(),
            buffers: if attributes.is_empty() { &[] } else { &load },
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
