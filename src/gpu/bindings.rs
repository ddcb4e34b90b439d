//! The layouts of a pass's three bind groups: its own inputs, the nodes' values and the nodes' textures.
//!
//! They are explicit, and not derived from the shader, so that an edited pass need not use every binding.

use wgpu::{BindingResource, BindingType, BufferBindingType, ShaderStages, TextureViewDimension};

use super::device::Gpu;
use crate::compile::Program;
use crate::compile::passes::{Format, Input, Pass, Target};
use crate::library::Type;

const SAMPLER: BindingType = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
const WRITABLE: BindingType = buffer(BufferBindingType::Storage { read_only: false }, false);

pub fn input_layout(gpu: &Gpu, pass: &Pass) -> wgpu::BindGroupLayout {
    let binding_type = |input: Input| match input {
        Input::Frame | Input::CentredFrame | Input::Numbers => buffer(BufferBindingType::Uniform, true),
        Input::Texture(Target::Material) => BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Uint,
            view_dimension: TextureViewDimension::D2,
            multisampled: false,
        },
        Input::Ground | Input::Models => buffer(BufferBindingType::Uniform, false),
        Input::Texture(target) | Input::Level(target, _) => texture(
            !matches!(target.format(), Format::R32Float | Format::Rgba32Float | Format::Depth32Float),
            TextureViewDimension::D2,
        ),
        Input::Heights(_) => texture(false, TextureViewDimension::D2),
        Input::ClampingSampler | Input::RepeatingSampler => SAMPLER,
        Input::Squares | Input::DrawArguments | Input::Measurements => WRITABLE,
    };
    layout(gpu, pass.inputs.iter().map(|(&binding, &input)| (binding, binding_type(input))))
}

/// The values, and then the buffer for the report of an endless loop if there `is_report`.
pub fn values_layout(gpu: &Gpu, program: &Program, is_report: bool) -> wgpu::BindGroupLayout {
    let storage = BufferBindingType::Storage { read_only: true };
    let values = buffer(if program.values.need_storage_buffer() { storage } else { BufferBindingType::Uniform }, false);
    layout(gpu, (0..).zip([values].into_iter().chain(is_report.then_some(WRITABLE))))
}

/// A sampler, and then the textures.
pub fn textures_layout(gpu: &Gpu, program: &Program) -> wgpu::BindGroupLayout {
    let textures = program.values.textures().iter().map(|slot| {
        let dimension = if slot.ty == Type::Lut { TextureViewDimension::D3 } else { TextureViewDimension::D2 };
        texture(slot.ty.is_file(), dimension)
    });
    layout(gpu, (0..).zip([SAMPLER].into_iter().chain(textures)))
}

/// Bind group 3 of a pass that draws models.
pub fn material_layout(gpu: &Gpu) -> wgpu::BindGroupLayout {
    layout(gpu, (0..).zip([SAMPLER, texture(true, TextureViewDimension::D2)]))
}

pub fn bind_group<'a>(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    resources: impl IntoIterator<Item = (u32, BindingResource<'a>)>,
) -> wgpu::BindGroup {
    let entries: Vec<_> =
        resources.into_iter().map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

fn layout(gpu: &Gpu, bindings: impl Iterator<Item = (u32, BindingType)>) -> wgpu::BindGroupLayout {
    let entry = |(binding, ty)| {
        let vertex = if ty == WRITABLE { ShaderStages::NONE } else { ShaderStages::VERTEX };
        let visibility = vertex | ShaderStages::FRAGMENT | ShaderStages::COMPUTE;
        wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None }
    };
    let entries: Vec<_> = bindings.map(entry).collect();
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}

const fn buffer(ty: BufferBindingType, has_dynamic_offset: bool) -> BindingType {
    BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None }
}

fn texture(filterable: bool, view_dimension: TextureViewDimension) -> BindingType {
    let sample_type = wgpu::TextureSampleType::Float { filterable };
    BindingType::Texture { sample_type, view_dimension, multisampled: false }
}
