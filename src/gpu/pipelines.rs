//! Compiles shaders and pipelines when they are first needed, and caches the most recent.

use std::sync::Arc;

use super::Cache;
use super::device::Gpu;
use super::input_textures::InputTextures;
use super::varyings::UniformsAsVaryings;
use crate::compile::{Binding, Plan, Program, ProgramKind};
use crate::diagnostic::Diagnostic;
use crate::library::{Type, hash_of, lexer};

/// Enough for every pass and post node of a large graph, and for undoing the latest edits.
const CACHE_BUDGET: usize = 56;
/// The cache weight of a shader with surface nodes. A driver may hold megabytes for each,
/// and every save compiles two.
const SURFACE_SHADER_WEIGHT: usize = 5;
/// With more numbers than this as uniforms, a software driver would compile for minutes. They become
/// constants, so each value edit compiles, but in about a second.
const MAX_SOFTWARE_UNIFORMS: usize = 400;

/// A program with its shader module.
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
            modules: Cache::new(CACHE_BUDGET),
            pipelines: Cache::new(CACHE_BUDGET),
            sampler,
            input_textures: InputTextures::new(gpu),
            modules_built: 0,
            pipelines_built: 0,
        }
    }

    pub fn module(&mut self, gpu: &Gpu, plan: &Plan, program_kind: ProgramKind) -> Result<Arc<GpuProgram>, Diagnostic> {
        let is_software = gpu.varying_capacity > 0;
        let constants_hash =
            if is_software { program_kind.hash_of_many_values(plan, MAX_SOFTWARE_UNIFORMS) } else { None };
        let key = hash_of((program_kind.key(plan), constants_hash));
        if let Some(module) = self.modules.get(key) {
            return Ok(module);
        }
        let binding = if constants_hash.is_some() { Binding::Constants } else { Binding::Uniforms };
        self.create_module(gpu, key, program_kind.compile_with(plan, binding)?)
    }

    /// Frees old shaders now, which takes a driver some milliseconds, so that the next edit need not.
    pub fn trim(&mut self, gpu: &Gpu) {
        self.modules.trim(CACHE_BUDGET - 3 * SURFACE_SHADER_WEIGHT);
        self.pipelines.trim(CACHE_BUDGET - 3 * SURFACE_SHADER_WEIGHT);
        _ = gpu.guarded(|| {
            gpu.submit(|_| ());
            gpu.finish()
        });
    }

    /// Creates a program's shader module, and caches it under `key`.
    pub fn create_module(&mut self, gpu: &Gpu, key: u64, program: Program) -> Result<Arc<GpuProgram>, Diagnostic> {
        let code = with_explicit_zeros(program.shader.text());
        let create = |code: &str| {
            let descriptor =
                wgpu::ShaderModuleDescriptor { label: None, source: wgpu::ShaderSource::Wgsl(code.into()) };
            gpu.guarded(|| Ok(gpu.device.create_shader_module(descriptor)))
        };
        // Rewriting an edited pass to use varyings may give invalid code. The original code is then used.
        let rewritten = UniformsAsVaryings::new(&program, &code, gpu.varying_capacity)
            .and_then(|varyings| Some((create(&varyings.code).ok()?, Some(varyings))));
        let (shader, varyings) = match rewritten {
            Some(rewritten) => rewritten,
            None => (create(&code)?, None),
        };
        self.modules_built += 1;
        let weight = if program.has_surface_nodes { SURFACE_SHADER_WEIGHT } else { 1 };
        Ok(self.modules.insert(key, Arc::new(GpuProgram { key, program, shader, varyings, weight }), weight))
    }

    /// The pipeline for one entry point of a module. `build` is called unless it is cached.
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
fn with_explicit_zeros(code: &str) -> String {
    let tokens: Vec<_> = lexer::tokens(code).collect();
    let mut rewritten = String::new();
    let mut copied = 0;
    for (index, pair) in tokens.windows(2).enumerate().skip(4) {
        let text = |from: usize, to: usize| &code[tokens[from].bytes.start..tokens[to].bytes.end];
        let is_vector =
            |from| Type::from_wgsl(text(from, index - 1)).is_some_and(|ty| ty.is_numeric() && ty.width() > 1);
        if text(index, index + 1) == "()" && (is_vector(index - 1) || is_vector(index - 4)) {
            rewritten.extend([&code[copied..pair[0].bytes.end], "0"]);
            copied = pair[0].bytes.end;
        }
    }
    rewritten + &code[copied..]
}
