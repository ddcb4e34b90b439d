//! The three bind groups of every pass: the pass's resources, the nodes' values and the nodes' textures.

use wgpu::{BindingType, BufferBindingType, BufferUsages};

use super::device::Gpu;
use super::input_textures::InputTextures;
use super::pipelines::{GpuProgram, Pipelines};

impl Pipelines {
    /// `values` are packed for the module's program.
    pub fn bind(
        &self,
        gpu: &Gpu,
        values: &[u8],
        module: &GpuProgram,
        pipeline: &wgpu::RenderPipeline,
        pass_resources: Vec<wgpu::BindingResource>,
    ) -> Vec<wgpu::BindGroup> {
        let values = gpu.buffer(values, BufferUsages::UNIFORM | BufferUsages::STORAGE);
        let group = |(index, resources): (u32, Vec<wgpu::BindingResource>)| {
            let entries: Vec<_> =
                (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
            let layout = &pipeline.get_bind_group_layout(index);
            gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
        };
        let groups = [pass_resources, vec![values.as_entire_binding()], self.input_textures.resources(&module.program)];
        (0..).zip(groups).map(group).collect()
    }
}

/// An explicit layout, not one derived from the shader, so that an edited pass need not use every binding.
pub fn layout(gpu: &Gpu, module: &GpuProgram, pass_bindings: &[BindingType]) -> wgpu::PipelineLayout {
    let storage = buffer_binding(BufferBindingType::Storage { read_only: true });
    let values =
        if module.program.values.need_storage_buffer() { storage } else { buffer_binding(BufferBindingType::Uniform) };
    let groups = [pass_bindings, &[values], &InputTextures::layout(&module.program)];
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
