//! Compiles shaders and pipelines when they are first needed, and caches the most recent.

use wgpu::{BindingType, BufferBindingType, ShaderStages, TextureSampleType};

use crate::cache::Cache;
use crate::diagnostic::Diagnostic;
use crate::gpu::device::Gpu;
use crate::render_graph::{
    Binding, BindingLayout, BindingValue, BufferAccess, Pass, RenderGraph, SampleType, ShaderCode, Work,
};

/// In bytes of code, with which a driver's memory for a shader grows. It is enough for every pass of a large graph, and
/// for undoing the latest edits.
const BUDGET: usize = 2 << 20;
/// The least and the most that one shader counts against the budget.
const WEIGHTS: [usize; 2] = [BUDGET / 128, BUDGET / 16];

#[derive(Clone)]
pub enum Pipeline {
    Render(wgpu::RenderPipeline),
    Compute(wgpu::ComputePipeline),
}

pub struct Pipelines {
    modules: Cache<wgpu::ShaderModule>,
    /// A failure is kept too, since a driver may take many seconds to fail again.
    pipelines: Cache<Result<Pipeline, Diagnostic>>,
    pub modules_built: usize,
    pub pipelines_built: usize,
}

impl Pipelines {
    pub fn new() -> Self {
        Self { modules: Cache::new(BUDGET), pipelines: Cache::new(BUDGET), modules_built: 0, pipelines_built: 0 }
    }

    pub fn get(&mut self, gpu: &Gpu, graph: &RenderGraph, index: usize) -> Result<Pipeline, Diagnostic> {
        let (pass, key) = (&graph.passes[index], graph.dependencies[index].pipeline_key);
        let shader = &graph.shaders[pass.shader];
        let built = self.pipelines.get(key).cloned().unwrap_or_else(|| {
            let built =
                self.module(gpu, shader).and_then(|module| gpu.guarded(|| Ok(create(gpu, graph, pass, &module))));
            self.pipelines_built += 1;
            self.pipelines.insert(key, built, weight(shader)).clone()
        });
        built.map_err(|problem| problem.at(shader.origin.clone()))
    }

    pub fn has_shader(&mut self, key: u64) -> bool {
        self.modules.get(key).is_some()
    }

    /// Frees old shaders now, which takes a driver some milliseconds, so that the next edit need not.
    pub fn trim(&mut self) {
        self.modules.trim(BUDGET - 4 * WEIGHTS[1], u64::MAX);
        self.pipelines.trim(BUDGET - 4 * WEIGHTS[1], u64::MAX);
    }

    fn module(&mut self, gpu: &Gpu, shader: &ShaderCode) -> Result<wgpu::ShaderModule, Diagnostic> {
        if let Some(module) = self.modules.get(shader.key) {
            return Ok(module.clone());
        }
        let source = wgpu::ShaderSource::Wgsl(shader.code.text.as_str().into());
        let descriptor = wgpu::ShaderModuleDescriptor { label: Some(shader.origin.file()), source };
        let module = gpu.guarded(|| Ok(gpu.device.create_shader_module(descriptor)))?;
        self.modules_built += 1;
        Ok(self.modules.insert(shader.key, module, weight(shader)).clone())
    }
}

pub fn group_layout(gpu: &Gpu, group: &[Binding]) -> wgpu::BindGroupLayout {
    let entry = |Binding { binding, layout, value }: &Binding| {
        let has_dynamic_offset = matches!(value, BindingValue::Uniforms(_));
        let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None };
        let mut visibility = ShaderStages::VERTEX_FRAGMENT | ShaderStages::COMPUTE;
        let ty = match *layout {
            BindingLayout::Buffer { r#type: BufferAccess::Uniform } => buffer(BufferBindingType::Uniform),
            BindingLayout::Buffer { r#type: access } => {
                visibility.set(ShaderStages::VERTEX, access == BufferAccess::ReadOnlyStorage);
                buffer(BufferBindingType::Storage { read_only: access == BufferAccess::ReadOnlyStorage })
            }
            BindingLayout::Sampler {} => BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
            BindingLayout::Texture { sample_type, view_dimension } => {
                let floats = TextureSampleType::Float { filterable: sample_type == SampleType::Float };
                let sample_type = if sample_type == SampleType::Uint { TextureSampleType::Uint } else { floats };
                BindingType::Texture { sample_type, view_dimension, multisampled: false }
            }
        };
        wgpu::BindGroupLayoutEntry { binding: *binding, visibility, ty, count: None }
    };
    let entries: Vec<_> = group.iter().map(entry).collect();
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}

fn create(gpu: &Gpu, graph: &RenderGraph, pass: &Pass, module: &wgpu::ShaderModule) -> Pipeline {
    let label = pass.label.to_string();
    let label = Some(label.as_str());
    let groups: Vec<_> = pass.pipeline_groups().map(|group| group_layout(gpu, group)).collect();
    let bind_group_layouts = &groups.iter().map(Some).collect::<Vec<_>>();
    let layout = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label,
        bind_group_layouts,
        immediate_size: 0,
    });
    let render = match &pass.work {
        Work::Render(render) => render,
        Work::Compute { entry, .. } => {
            return Pipeline::Compute(gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: Some(&layout),
                module,
                entry_point: Some(entry),
                compilation_options: Default::default(),
                cache: None,
            }));
        }
    };
    let [vertex_entry, fragment_entry] = render.entries.map(Some);
    let buffers = render.vertex_layouts.iter().map(|layout| {
        Some(wgpu::VertexBufferLayout {
            array_stride: layout.array_stride,
            step_mode: layout.step_mode,
            attributes: &layout.attributes,
        })
    });
    let targets = render.colors.iter().map(|color| {
        Some(wgpu::ColorTargetState { blend: color.blend, ..graph.resources[color.resource].format().into() })
    });
    let (buffers, targets) = (&buffers.collect::<Vec<_>>(), &targets.collect::<Vec<_>>());
    Pipeline::Render(gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label,
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: vertex_entry,
            compilation_options: Default::default(),
            buffers,
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: fragment_entry,
            compilation_options: Default::default(),
            targets,
        }),
        primitive: render.primitive,
        depth_stencil: render.depth.map(|depth| wgpu::DepthStencilState {
            format: graph.resources[depth.resource].format(),
            depth_write_enabled: Some(true),
            depth_compare: depth.compare,
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    }))
}

fn weight(shader: &ShaderCode) -> usize {
    (2 * shader.code.text.len()).clamp(WEIGHTS[0], WEIGHTS[1])
}
