//! Compiles shaders and pipelines when they are first needed, and runs full-screen passes.

use std::sync::Arc;

use wgpu::{BindingType, BufferBindingType, BufferUsages};

use super::Cache;
use super::carrier::Carrier;
use super::device::Gpu;
use super::supplies::Supplies;
use super::texture::{EXACT, Texture};
use crate::compile::{Binding, Plan, Program, Recipe};
use crate::diagnostic::Diagnostic;
use crate::library::{Type, digest, lexer};

/// Enough for every pass and post node of a large graph, and for undoing the latest edits.
const KEPT: usize = 56;
/// What a shader of surface nodes counts for. A driver may hold megabytes for each, and every save makes two.
const HEAVY: usize = 5;
/// With more numbers than this as uniforms, a software driver would compile for minutes. They become
/// constants, so each value edit compiles, but in about a second.
const MOST_SOFTWARE_UNIFORMS: usize = 400;

/// A program that the GPU has accepted.
pub struct Module {
    pub key: u64,
    pub program: Program,
    pub shader: wgpu::ShaderModule,
    carrier: Option<Carrier>,
    weight: usize,
}

pub struct Pipelines {
    modules: Cache<Arc<Module>>,
    pipelines: Cache<wgpu::RenderPipeline>,
    sampler: wgpu::Sampler,
    pub supplies: Supplies,
    pub modules_built: usize,
    pub pipelines_built: usize,
}

/// One triangle that covers `target`.
pub struct Pass<'a> {
    pub module: &'a Module,
    pub entry: &'static str,
    pub uniforms: &'a [u8],
    /// The picture to read, and a second for a pass that joins two.
    pub sources: [&'a Texture; 2],
    pub target: &'a Texture,
    /// The share of the target's old content that the pass adds to. `None` needs no blending.
    pub keep: Option<f32>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let linear = wgpu::FilterMode::Linear;
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: linear,
            min_filter: linear,
            ..Default::default()
        });
        Self {
            modules: Cache::new(KEPT),
            pipelines: Cache::new(KEPT),
            sampler,
            supplies: Supplies::new(gpu),
            modules_built: 0,
            pipelines_built: 0,
        }
    }

    pub fn module(&mut self, gpu: &Gpu, plan: &Plan, recipe: Recipe) -> Result<Arc<Module>, Diagnostic> {
        let baked = (gpu.carrier_capacity > 0).then(|| recipe.values_beyond(plan, MOST_SOFTWARE_UNIFORMS)).flatten();
        let key = digest((recipe.key(plan), baked));
        if let Some(module) = self.modules.get(key) {
            return Ok(module);
        }
        self.accept(
            gpu,
            key,
            recipe.compile_with(plan, if baked.is_some() { Binding::Constants } else { Binding::Uniforms })?,
        )
    }

    /// Frees old shaders now, which takes a driver some milliseconds, so that the next edit finds room.
    pub fn make_room(&mut self, gpu: &Gpu) {
        self.modules.trim(KEPT - 3 * HEAVY);
        self.pipelines.trim(KEPT - 3 * HEAVY);
        _ = gpu.guarded(|| {
            gpu.submit(|_| ());
            gpu.finish()
        });
    }

    /// Hands a program to the GPU.
    pub fn accept(&mut self, gpu: &Gpu, key: u64, program: Program) -> Result<Arc<Module>, Diagnostic> {
        let code = with_zeros_spelt_out(program.shader.text());
        let create = |code: &str| {
            let descriptor =
                wgpu::ShaderModuleDescriptor { label: None, source: wgpu::ShaderSource::Wgsl(code.into()) };
            gpu.guarded(|| Ok(gpu.device.create_shader_module(descriptor)))
        };
        // An edited pass may not fit the carrier's wrapping. It then runs as it is.
        let carried = Carrier::new(&program, &code, gpu.carrier_capacity)
            .and_then(|carrier| Some((create(&carrier.code).ok()?, Some(carrier))));
        let (shader, carrier) = carried.map_or_else(|| create(&code).map(|shader| (shader, None)), Ok)?;
        self.modules_built += 1;
        let weight = if program.has_surface_nodes { HEAVY } else { 1 };
        Ok(self.modules.insert(key, Arc::new(Module { key, program, shader, carrier, weight }), weight))
    }

    /// The pipeline for one use of a module, from `build` the first time.
    pub fn pipeline(
        &mut self,
        gpu: &Gpu,
        module: &Module,
        entry: &str,
        build: impl FnOnce() -> wgpu::RenderPipeline,
    ) -> Result<wgpu::RenderPipeline, Diagnostic> {
        let key = digest((module.key, entry));
        if let Some(pipeline) = self.pipelines.get(key) {
            return Ok(pipeline);
        }
        let pipeline = gpu.guarded(|| Ok(build())).map_err(|problem| problem.at(module.program.pass.clone()))?;
        self.pipelines_built += 1;
        Ok(self.pipelines.insert(key, pipeline, module.weight))
    }

    /// The three groups that every pass binds: its `own` resources, the values and the textures.
    pub fn bind(
        &self,
        gpu: &Gpu,
        plan: &Plan,
        module: &Module,
        pipeline: &wgpu::RenderPipeline,
        own: Vec<wgpu::BindingResource>,
    ) -> Vec<wgpu::BindGroup> {
        let values = gpu.buffer(&module.program.values.pack(plan), BufferUsages::UNIFORM | BufferUsages::STORAGE);
        let group = |(index, resources): (u32, Vec<wgpu::BindingResource>)| {
            let entries: Vec<_> =
                (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
            let layout = &pipeline.get_bind_group_layout(index);
            gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
        };
        (0..)
            .zip([own, vec![values.as_entire_binding()], self.supplies.resources(&module.program)])
            .map(group)
            .collect()
    }

    pub fn run(&mut self, gpu: &Gpu, plan: &Plan, pass: &Pass) -> Result<(), Diagnostic> {
        let pipeline = self.pipeline(gpu, pass.module, pass.entry, || full_screen(gpu, pass))?;
        let uniforms = gpu.buffer(pass.uniforms, BufferUsages::UNIFORM);
        let [first, second] = pass.sources.map(|source| wgpu::BindingResource::TextureView(&source.view));
        let sampler = wgpu::BindingResource::Sampler(&self.sampler);
        let groups =
            self.bind(gpu, plan, pass.module, &pipeline, vec![uniforms.as_entire_binding(), first, second, sampler]);
        let load = pass.module.carrier.as_ref().map(|carrier| carrier.load(&pass.module.program.values.pack(plan)));
        let load = load.map(|load| gpu.buffer(&load, BufferUsages::VERTEX));
        gpu.submit(|encoder| {
            let color_attachments = &[pass.target.attachment(pass.keep > Some(0.0))];
            let mut commands =
                encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() });
            let keep = f64::from(pass.keep.unwrap_or_default());
            commands.set_pipeline(&pipeline);
            commands.set_blend_constant(wgpu::Color { r: keep, g: keep, b: keep, a: keep });
            (0..).zip(&groups).for_each(|(index, group)| commands.set_bind_group(index, group, &[]));
            load.iter().for_each(|load| commands.set_vertex_buffer(0, load.slice(..)));
            commands.draw(0..3, 0..1);
        });
        Ok(())
    }
}

/// Turns `vec3f()` into `vec3f(0)`. For `vec4f(vec3f(), 1)` naga 30 writes SPIR-V that drivers reject.
fn with_zeros_spelt_out(code: &str) -> String {
    let tokens: Vec<_> = lexer::tokens(code).collect();
    let (mut spelt, mut copied) = (String::new(), 0);
    for (index, pair) in tokens.windows(2).enumerate().skip(4) {
        let text = |from: usize, to: usize| &code[tokens[from].bytes.start..tokens[to].bytes.end];
        let is_vector =
            |from| Type::from_wgsl(text(from, index - 1)).is_some_and(|ty| ty.is_numeric() && ty.width() > 1);
        if text(index, index + 1) == "()" && (is_vector(index - 1) || is_vector(index - 4)) {
            spelt.extend([&code[copied..pair[0].bytes.end], "0"]);
            copied = pair[0].bytes.end;
        }
    }
    spelt + &code[copied..]
}

/// A layout that is stated, not derived, so that an edited pass need not use every binding.
pub fn layout(gpu: &Gpu, module: &Module, own: &[BindingType]) -> wgpu::PipelineLayout {
    let many = buffer_binding(BufferBindingType::Storage { read_only: true });
    let values = if module.program.values.are_many() { many } else { buffer_binding(BufferBindingType::Uniform) };
    let groups = [own, &[values], &Supplies::layout(&module.program)];
    let group = |types: &&[BindingType]| {
        let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
        let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let entries: Vec<_> = (0..).zip(*types).map(entry).collect();
        gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
    };
    let groups: Vec<_> = groups.iter().map(group).collect();
    let bind_group_layouts = &groups.iter().map(Some).collect::<Vec<_>>();
    gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() })
}

pub fn buffer_binding(ty: BufferBindingType) -> BindingType {
    BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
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
    let attributes = &pass.module.carrier.as_ref().map(Carrier::attributes).unwrap_or_default();
    let (array_stride, step_mode) = (16 * attributes.len() as u64, wgpu::VertexStepMode::Instance);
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
