//! Compiles shaders and pipelines when they are first needed, and keeps the latest.

use std::sync::Arc;

use super::Cache;
use super::device::Gpu;
use super::input_textures::InputTextures;
use super::varyings::UniformsAsVaryings;
use crate::compile::{Binding, Plan, Program, ProgramKind};
use crate::diagnostic::Diagnostic;
use crate::library::{Type, hash_of, lexer};

/// Enough for every pass and post node of a large graph, and for undoing the latest edits.
const KEPT: usize = 56;
/// What a shader of surface nodes counts for. A driver may hold megabytes for each, and every save makes two.
const HEAVY: usize = 5;
/// With more numbers than this as uniforms, a software driver would compile for minutes. They become
/// constants, so each value edit compiles, but in about a second.
const MOST_SOFTWARE_UNIFORMS: usize = 400;

/// A program that the GPU has accepted.
pub struct GpuProgram {
    pub key: u64,
    pub program: Program,
    pub shader: wgpu::ShaderModule,
    pub varyings: Option<UniformsAsVaryings>,
    weight: usize,
}

pub struct Pipelines {
    modules: Cache<Arc<GpuProgram>>,
    pipelines: Cache<wgpu::RenderPipeline>,
    pub sampler: wgpu::Sampler,
    pub input_textures: InputTextures,
    pub modules_built: usize,
    pub pipelines_built: usize,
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
            input_textures: InputTextures::new(gpu),
            modules_built: 0,
            pipelines_built: 0,
        }
    }

    pub fn module(&mut self, gpu: &Gpu, plan: &Plan, program_kind: ProgramKind) -> Result<Arc<GpuProgram>, Diagnostic> {
        let baked =
            (gpu.varying_capacity > 0).then(|| program_kind.values_beyond(plan, MOST_SOFTWARE_UNIFORMS)).flatten();
        let key = hash_of((program_kind.key(plan), baked));
        if let Some(module) = self.modules.get(key) {
            return Ok(module);
        }
        self.accept(
            gpu,
            key,
            program_kind.compile_with(plan, if baked.is_some() { Binding::Constants } else { Binding::Uniforms })?,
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
    pub fn accept(&mut self, gpu: &Gpu, key: u64, program: Program) -> Result<Arc<GpuProgram>, Diagnostic> {
        let code = with_zeros_spelt_out(program.shader.text());
        let create = |code: &str| {
            let descriptor =
                wgpu::ShaderModuleDescriptor { label: None, source: wgpu::ShaderSource::Wgsl(code.into()) };
            gpu.guarded(|| Ok(gpu.device.create_shader_module(descriptor)))
        };
        // An edited pass may not fit the carrier's wrapping. It then runs as it is.
        let carried = UniformsAsVaryings::new(&program, &code, gpu.varying_capacity)
            .and_then(|varyings| Some((create(&varyings.code).ok()?, Some(varyings))));
        let (shader, varyings) = carried.map_or_else(|| create(&code).map(|shader| (shader, None)), Ok)?;
        self.modules_built += 1;
        let weight = if program.has_surface_nodes { HEAVY } else { 1 };
        Ok(self.modules.insert(key, Arc::new(GpuProgram { key, program, shader, varyings, weight }), weight))
    }

    /// The pipeline for one use of a module, from `build` the first time.
    pub fn pipeline(
        &mut self,
        gpu: &Gpu,
        module: &GpuProgram,
        entry: &str,
        build: impl FnOnce() -> wgpu::RenderPipeline,
    ) -> Result<wgpu::RenderPipeline, Diagnostic> {
        let key = hash_of((module.key, entry));
        if let Some(pipeline) = self.pipelines.get(key) {
            return Ok(pipeline);
        }
        let pipeline = gpu.guarded(|| Ok(build())).map_err(|problem| problem.at(module.program.pass.clone()))?;
        self.pipelines_built += 1;
        Ok(self.pipelines.insert(key, pipeline, module.weight))
    }
}

/// Turns `vec3f()` into `vec3f(0)`. For `vec4f(vec3f(), 1)` naga 30 writes SPIR-V that drivers reject.
fn with_zeros_spelt_out(code: &str) -> String {
    let tokens: Vec<_> = lexer::tokens(code).collect();
    let mut spelt = String::new();
    let mut copied = 0;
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
