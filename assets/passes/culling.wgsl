// Keeps the copies of a mesh that can be seen, and counts them for an indirect draw.

#include "../lib/instances.wgsl"
#include "../lib/shadow_maps.wgsl"
#include "instance.wgsl"

/// In pixels, or in texels of a shadow map. A copy of a smaller radius covers less than a fifth of one, and is culled.
const MIN_RADIUS = 0.25;

struct Mesh {
    /// The mesh's bounding sphere.
    centre: vec3f,
    radius: f32,
    index_count: u32,
    cascade: u32,
}

struct DrawArguments {
    index_count: u32,
    instance_count: atomic<u32>,
    offsets: array<u32, 3>,
}

@group(0) @binding(10) var<uniform> mesh: Mesh;
@group(0) @binding(23) var<storage, read_write> arguments: DrawArguments;
@group(0) @binding(24) var<storage> copies: array<DunelabInstance>;
@group(0) @binding(25) var<storage, read_write> kept: array<DunelabInstance>;
@group(0) @binding(26) var<storage, read_write> of_first_part: DrawArguments;

@compute @workgroup_size(64)
fn keep_in_view(@builtin(global_invocation_id) id: vec3u) {
    let sphere = sphere_of(id.x, frame.eye);
    let ahead = sphere.xyz * mat3x3f(frame.right, frame.up, frame.forward);
    let pixel = 2.0 * frame.spread.y / frame.size.y;
    // A sample may lie outside its pixel.
    let spread = frame.spread + 2.0 * pixel;
    let is_inside = all(abs(ahead.xy) - spread * ahead.z <= sphere.w * sqrt(1.0 + spread * spread));
    keep_if(id.x, is_inside && sphere.w >= MIN_RADIUS * pixel * ahead.z);
}

@compute @workgroup_size(64)
fn keep_in_cascade(@builtin(global_invocation_id) id: vec3u) {
    let sphere = sphere_of(id.x, middle_of_models());
    let cascade = cascade_at(mesh.cascade);
    let is_inside = all(abs(sphere.xyz * sun_axes() - cascade.centre).xy <= cascade.half_size.xy + sphere.w);
    let texel = 2.0 * min(cascade.half_size.x, cascade.half_size.y) / SHADOW_MAP_SIDE;
    keep_if(id.x, is_inside && sphere.w >= MIN_RADIUS * texel);
}

/// Gives a further part of the mesh the instance count of its first part.
@compute @workgroup_size(1)
fn copy_count() {
    arguments.index_count = mesh.index_count;
    atomicStore(&arguments.instance_count, atomicLoad(&of_first_part.instance_count));
}

/// A copy's centre, measured from `origin`, and its radius.
fn sphere_of(index: u32, origin: vec3f) -> vec4f {
    let copy = copies[min(index, arrayLength(&copies) - 1u)];
    let centre = (copy.position - origin) + rotate_by(copy.rotation, copy.scale * mesh.centre);
    return vec4f(centre, mesh.radius * max(copy.scale.x, max(copy.scale.y, copy.scale.z)));
}

fn keep_if(index: u32, is_visible: bool) {
    if index == 0u {
        arguments.index_count = mesh.index_count;
    }
    if is_visible && index < arrayLength(&copies) {
        kept[atomicAdd(&arguments.instance_count, 1u)] = copies[index];
    }
}
