//! Compiles shaders and pipelines when they are first needed, and caches the most recent.

use std::sync::Arc;

use wgpu::{BlendComponent, BlendFactor};

use super::Cache;
use super::bindings::{input_layout, material_layout};
use super::device::Gpu;
use super::models::VERTEX_LAYOUTS;
use super::programs::{CompiledModule, LinkedProgram};
use super::texture::texture_format;
use super::varyings::UniformsAsVaryings;
use crate::compile::passes::{Blend, Draw, Pass, Target};
use crate::compile::{Binding, Plan, ProgramKind};
use crate::diagnostic::Diagnostic;
use crate::library::hash_of;

/// Enough for every pass and post node of a large graph, and for undoing the latest edits.
const CACHE_BUDGET: usize = 80;
/// The cache weight of a shader with surface nodes. A driver may hold megabytes for each,
/// and a save compiles up to four.
const SURFACE_SHADER_WEIGHT: usize = 5;
/// With more numbers than this as uniforms, a software driver would compile for minutes. They become
/// constants, so each value edit compiles, but in about a second.
const MAX_SOFTWARE_UNIFORMS: usize = 400;

#[derive(Clone)]
pub enum Pipeline {
    Render(wgpu::RenderPipeline),
    Compute(wgpu::ComputePipeline),
}

pub struct Pipelines {
    /// By a hash of their files and wiring.
    programs: Cache<Arc<LinkedProgram>>,
    /// By code key.
    modules: Cache<Arc<CompiledModule>>,
    pipelines: Cache<Pipeline>,
    pub modules_built: usize,
    pub pipelines_built: usize,
}

impl Pipelines {
    pub fn new() -> Self {
        Self {
            programs: Cache::new(CACHE_BUDGET),
            modules: Cache::new(CACHE_BUDGET),
            pipelines: Cache::new(CACHE_BUDGET),
            modules_built: 0,
            pipelines_built: 0,
        }
    }

    /// It gives the driver no work.
    pub fn program(&mut self, gpu: &Gpu, plan: &Plan, kind: ProgramKind) -> Result<Arc<LinkedProgram>, Diagnostic> {
        let has_too_many = gpu.is_software && kind.number_count(plan) > MAX_SOFTWARE_UNIFORMS;
        let binding = if has_too_many { Binding::KeysAsUniforms } else { Binding::ChoicesAsConstants };
        let key = hash_of((kind.key(plan), kind.hash_of_constants(plan, binding)));
        if let Some(linked) = self.programs.get(key) {
            return Ok(linked);
        }
        let program = kind.compile_with(plan, binding)?.with_lifted_constants(plan.library.edited_files());
        let linked = LinkedProgram::new(kind, program);
        let weight = weight(&linked);
        Ok(self.programs.insert(key, Arc::new(linked), weight))
    }

    pub fn module(&mut self, gpu: &Gpu, linked: &LinkedProgram) -> Result<Arc<CompiledModule>, Diagnostic> {
        if let Some(module) = self.modules.get(linked.code_key) {
            return Ok(module);
        }
        let module = CompiledModule::new(gpu, linked)?;
        self.modules_built += 1;
        Ok(self.modules.insert(linked.code_key, Arc::new(module), weight(linked)))
    }

    pub fn pipeline(&mut self, gpu: &Gpu, linked: &LinkedProgram, pass: &Pass) -> Result<Pipeline, Diagnostic> {
        let key = pipeline_key(linked, pass.entry);
        if let Some(pipeline) = self.pipelines.get(key) {
            return Ok(pipeline);
        }
        let module = self.module(gpu, linked)?;
        let built = gpu.guarded(|| Ok(build(gpu, &module, pass)));
        let pipeline = built.map_err(|problem| problem.at(linked.program.pass.clone()))?;
        self.pipelines_built += 1;
        Ok(self.pipelines.insert(key, pipeline, weight(linked)))
    }

    pub fn has_pipeline(&mut self, linked: &LinkedProgram, entry: &str) -> bool {
        self.pipelines.get(pipeline_key(linked, entry)).is_some()
    }

    /// Frees old shaders now, which takes a driver some milliseconds, so that the next edit need not.
    pub fn trim(&mut self) {
        self.modules.trim(CACHE_BUDGET - 4 * SURFACE_SHADER_WEIGHT);
        self.pipelines.trim(CACHE_BUDGET - 4 * SURFACE_SHADER_WEIGHT);
    }
}

/// An entry point always has the same kinds of input, target and blending.
fn pipeline_key(linked: &LinkedProgram, entry: &str) -> u64 {
    hash_of((linked.code_key, entry))
}

fn weight(linked: &LinkedProgram) -> usize {
    if linked.program.has_surface_nodes { SURFACE_SHADER_WEIGHT } else { 1 }
}

fn build(gpu: &Gpu, module: &CompiledModule, pass: &Pass) -> Pipeline {
    let inputs = input_layout(gpu, pass);
    let material = matches!(pass.draw, Draw::Models { .. }).then(|| material_layout(gpu));
    let groups = [&inputs].into_iter().chain(&module.layouts).chain(&material);
    let bind_group_layouts = &groups.map(Some).collect::<Vec<_>>();
    let layout =
        gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() });
    match pass.draw {
        Draw::FullScreen { target, blend, .. } => {
            let attributes = module.varyings.as_ref().map(UniformsAsVaryings::attributes).unwrap_or_default();
            let buffers = if attributes.is_empty() { &[][..] } else { &[per_instance(&attributes)] };
            let stages = Stages { vertex_entry: "cover_screen", buffers, targets: &[target], blend };
            Pipeline::Render(stages.build(gpu, module, pass, &layout))
        }
        Draw::Squares { target } => {
            let buffers = &[per_instance(&wgpu::vertex_attr_array![0 => Float32x4])];
            let stages = Stages { vertex_entry: "place_vertex", buffers, targets: &[target], blend: Blend::Replace };
            Pipeline::Render(stages.build(gpu, module, pass, &layout))
        }
        Draw::Models { target } => {
            let targets = if target == Target::Geometry { &[target, Target::Material][..] } else { &[] };
            let stages =
                Stages { vertex_entry: "place_model", buffers: &VERTEX_LAYOUTS, targets, blend: Blend::Replace };
            Pipeline::Render(stages.build(gpu, module, pass, &layout))
        }
        Draw::Compute { .. } => {
            Pipeline::Compute(gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(pass.entry),
                layout: Some(&layout),
                module: &module.shader,
                entry_point: Some(pass.entry),
                compilation_options: Default::default(),
                cache: None,
            }))
        }
    }
}

/// What differs between render pipelines.
struct Stages<'a> {
    vertex_entry: &'a str,
    buffers: &'a [Option<wgpu::VertexBufferLayout<'a>>],
    targets: &'a [Target],
    blend: Blend,
}

impl Stages<'_> {
    fn build(
        &self,
        gpu: &Gpu,
        module: &CompiledModule,
        pass: &Pass,
        layout: &wgpu::PipelineLayout,
    ) -> wgpu::RenderPipeline {
        let Self { vertex_entry, buffers, targets, blend } = *self;
        let is_ground = matches!(pass.draw, Draw::Squares { .. });
        let has_depth = !matches!(pass.draw, Draw::FullScreen { .. });
        let state = |target: &Target| {
            Some(wgpu::ColorTargetState { blend: blend_state(blend), ..texture_format(target.format()).into() })
        };
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(pass.entry),
            layout: Some(layout),
            vertex: wgpu::VertexState {
                module: &module.shader,
                entry_point: Some(vertex_entry),
                compilation_options: Default::default(),
                buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module: &module.shader,
                entry_point: Some(pass.entry),
                compilation_options: Default::default(),
                targets: &targets.iter().map(state).collect::<Vec<_>>(),
            }),
            primitive: wgpu::PrimitiveState { cull_mode: is_ground.then_some(wgpu::Face::Back), ..Default::default() },
            depth_stencil: has_depth.then(|| wgpu::DepthStencilState {
                format: texture_format(Target::Depth.format()),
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
}

/// Each attribute has 16 bytes.
#[expect(clippy::unnecessary_wraps, reason = "wgpu takes a list of options")]
fn per_instance(attributes: &[wgpu::VertexAttribute]) -> Option<wgpu::VertexBufferLayout<'_>> {
    Some(wgpu::VertexBufferLayout {
        array_stride: 16 * attributes.len() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes,
    })
}

fn blend_state(blend: Blend) -> Option<wgpu::BlendState> {
    let average = BlendComponent {
        src_factor: BlendFactor::One,
        dst_factor: BlendFactor::Constant,
        operation: wgpu::BlendOperation::Add,
    };
    (blend == Blend::Average).then_some(wgpu::BlendState { color: average, alpha: average })
}
