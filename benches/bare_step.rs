//! The baseline for a simulation's step: the same kernel in wgpu alone.

use dunelab::internals::Gpu;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba32Float;

/// As `WARMTH` in `state.rs`, with zeros past the edges.
const KERNEL: &str = "
@group(0) @binding(0) var last: texture_2d<f32>;

@vertex
fn cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(4.0 * f32(corner & 1u) - 1.0, 4.0 * f32(corner >> 1u) - 1.0, 0.0, 1.0);
}

fn cell(at: vec2i) -> vec4f {
    let inside = clamp(at, vec2i(0), vec2i(textureDimensions(last)) - 1);
    return textureLoad(last, inside, 0) * f32(all(inside == at));
}

@fragment
fn step(@builtin(position) place: vec4f) -> @location(0) vec4f {
    let at = vec2i(place.xy);
    let here = cell(at);
    let sides = cell(at + vec2i(1, 0)) + cell(at + vec2i(-1, 0)) + cell(at + vec2i(0, 1)) + cell(at + vec2i(0, -1));
    return here + 0.2 * (sides - 4.0 * here) + 1.0 / 60.0;
}";

/// A function that takes this many steps of a square grid, and waits for them.
pub fn stepping(side: u32, steps: usize) -> impl FnMut() {
    let gpu = Gpu::open().expect("an adapter");
    let device = gpu.device.clone();
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(KERNEL.into()),
    });
    let compilation_options = wgpu::PipelineCompilationOptions::default;
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: None,
            compilation_options: compilation_options(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: None,
            compilation_options: compilation_options(),
            targets: &[Some(FORMAT.into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    let grids = [(); 2].map(|()| {
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: FORMAT,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        let view = texture.create_view(&Default::default());
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(&view) }];
        let layout = &pipeline.get_bind_group_layout(0);
        (device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries }), view)
    });
    move || {
        let mut encoder = device.create_command_encoder(&Default::default());
        for step in 0..steps {
            let ((last, _), (_, view)) = (&grids[step % 2], &grids[1 - step % 2]);
            let target = wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            };
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(target)],
                ..Default::default()
            });
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, last, &[]);
            pass.draw(0..3, 0..1);
        }
        gpu.submit(Some(encoder.finish()));
        gpu.finish().expect("a working device");
    }
}
