//! Shades a custom mesh, a torus, with an exported look. It uses nothing else of dunelab.
//!
//! ```sh
//! dunelab export journey --format wgsl -o sand.wgsl
//! cargo run --example own_mesh -- sand.wgsl torus.png
//! ```

use std::error::Error;
use std::f32::consts::TAU;

use glam::Vec3;
use wgpu::TextureFormat;
use wgpu::util::DeviceExt;

const SIDE: u32 = 768;

/// The vertex and fragment stages. `Surface` and `shade` come from the export, which goes before them.
const STAGES: &str = "
const EYE = vec3f(-7.0, 3.2, 0.0);
const SUN = vec3f(0.92, 0.38, 0.1);

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
}

@vertex
fn vertex_main(@location(0) position: vec3f, @location(1) normal: vec3f) -> Varyings {
    let forward = normalize(-EYE);
    let right = normalize(cross(forward, vec3f(0.0, 1.0, 0.0)));
    let in_view = (position - EYE) * mat3x3f(right, cross(right, forward), forward);
    return Varyings(vec4f(2.2 * in_view.xy, in_view.z - 0.1, in_view.z), position, normal);
}

@fragment
fn fragment_main(varyings: Varyings) -> @location(0) vec4f {
    var point: Surface;
    point.position = varyings.position;
    point.normal = normalize(varyings.normal);
    point.view = normalize(EYE - varyings.position);
    point.light = normalize(SUN);
    point.distance = distance(EYE, varyings.position);
    point.footprint = point.distance * length(dpdy(point.view));
    point.speck = point.footprint;
    point.stretch = 1.0 / max(dot(point.normal, point.view), 0.01);
    point.shadow = 1.0;
    return vec4f(shade(point), 1.0);
}";

fn main() -> Result<(), Box<dyn Error>> {
    let [_, look, picture] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: own_mesh LOOK.wgsl OUT.png".into());
    };
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;

    let pipeline = pipeline(&device, std::fs::read_to_string(look)? + STAGES);
    let vertices = torus();
    let vertex_buffer = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(&vertices),
        usage: wgpu::BufferUsages::VERTEX,
    });
    let [color, depth] =
        [TextureFormat::Rgba8UnormSrgb, TextureFormat::Depth32Float].map(|format| target(&device, format));

    let mut encoder = device.create_command_encoder(&Default::default());
    let color_ops = wgpu::Operations {
        load: wgpu::LoadOp::Clear(wgpu::Color { r: 0.02, g: 0.02, b: 0.03, a: 1.0 }),
        store: wgpu::StoreOp::Store,
    };
    let depth_ops = wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard };
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &color,
            depth_slice: None,
            resolve_target: None,
            ops: color_ops,
        })],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth,
            depth_ops: Some(depth_ops),
            stencil_ops: None,
        }),
        ..Default::default()
    });
    pass.set_pipeline(&pipeline);
    pass.set_vertex_buffer(0, vertex_buffer.slice(..));
    pass.draw(0..vertices.len() as u32, 0..1);
    drop(pass);

    let pixels = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: u64::from(4 * SIDE * SIDE),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * SIDE), rows_per_image: None };
    encoder.copy_texture_to_buffer(
        color.texture().as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &pixels, layout },
        color.texture().size(),
    );
    queue.submit([encoder.finish()]);
    pixels.map_async(wgpu::MapMode::Read, .., |_| {});
    device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(image::save_buffer(picture, &pixels.get_mapped_range(..)?, SIDE, SIDE, image::ColorType::Rgba8)?)
}

/// Three vertices for each triangle, each a position and a normal.
fn torus() -> Vec<[Vec3; 2]> {
    const STEPS: u32 = 96;
    let vertex = |around: u32, over: u32| {
        let [around, over] = [around, over].map(|step| TAU * step as f32 / STEPS as f32);
        let outward = Vec3::new(around.cos(), 0.0, around.sin());
        let normal = outward * over.cos() + Vec3::Y * over.sin();
        [2.0 * outward + 0.9 * normal, normal]
    };
    let quad = |index: u32| {
        [[0, 0], [0, 1], [1, 1], [0, 0], [1, 1], [1, 0]].map(|[a, b]| vertex(index / STEPS + a, index % STEPS + b))
    };
    (0..STEPS * STEPS).flat_map(quad).collect()
}

fn pipeline(device: &wgpu::Device, wgsl: String) -> wgpu::RenderPipeline {
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(wgsl.into()),
    });
    let attributes = &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3];
    let buffers =
        &[Some(wgpu::VertexBufferLayout { array_stride: 24, step_mode: wgpu::VertexStepMode::Vertex, attributes })];
    let targets = &[Some(TextureFormat::Rgba8UnormSrgb.into())];
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets,
        }),
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: TextureFormat::Depth32Float,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

fn target(device: &wgpu::Device, format: TextureFormat) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
    };
    device.create_texture(&descriptor).create_view(&Default::default())
}
