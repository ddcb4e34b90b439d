// Puts the vertices of a model that walks, is animated or has an offset in the world, once for all the passes that draw it.
// `dunelab_vertex_offset` is generated.

#include "../lib/frame.wgsl"
#include "../lib/heights.wgsl"
#include "../lib/instances.wgsl"
#include "../lib/model_surface.wgsl"
#include "../lib/vectors.wgsl"
#include "../lib/vertex.wgsl"
#include "instance.wgsl"
#include "motion.wgsl"
#include "skinning.wgsl"

/// `Vertex` in src/model/mesh.rs, which has no padding.
struct DunelabVertex {
    position: array<f32, 3>,
    normal: array<f32, 3>,
    uv: vec2f,
    color: vec2u,
}

@group(0) @binding(23) var<storage, read_write> dunelab_placed: array<DunelabVertex>;
@group(0) @binding(24) var<storage> dunelab_vertices: array<DunelabVertex>;
@group(0) @binding(25) var<storage> dunelab_instances: array<DunelabInstance>;
@group(0) @binding(26) var dunelab_motion: texture_2d<f32>;

/// A normal is found from the offsets this many metres to two sides.
const DUNELAB_NEIGHBOUR = 0.02;

@compute @workgroup_size(64)
fn place_with_normals(@builtin(global_invocation_id) id: vec3u) {
    dunelab_place(id.x, true);
}

@compute @workgroup_size(64)
fn place(@builtin(global_invocation_id) id: vec3u) {
    dunelab_place(id.x, false);
}

fn dunelab_axes(rotation: vec4f) -> mat3x3f {
    return mat3x3f(rotate_by(rotation, vec3f(1.0, 0.0, 0.0)), rotate_by(rotation, vec3f(0.0, 1.0, 0.0)), rotate_by(rotation, vec3f(0.0, 0.0, 1.0)));
}

/// The positive 16-bit floats in the low bits. Not every device has `unpack2x16float`.
fn dunelab_from_halves(bits: vec3u) -> vec3f {
    return bitcast<vec3f>((bits & vec3u(0x7FFFu)) << vec3u(13u)) * 0x1p112f;
}

fn dunelab_place(index: u32, has_normals: bool) {
    let count = arrayLength(&dunelab_vertices);
    if index >= count * arrayLength(&dunelab_instances) {
        return;
    }
    let vertex = dunelab_vertices[index % count];
    let instance = dunelab_instances[index / count];
    let time = frame.time - instance.delay;
    let pose = dunelab_pose_at(dunelab_motion, time);

    let stored = mat2x3f(vertex.position[0], vertex.position[1], vertex.position[2], vertex.normal[0], vertex.normal[1], vertex.normal[2]);
    let posed = dunelab_posed(index % count, stored, time, dunelab_walked_at(dunelab_motion, time));

    var own = instance.scale * posed[0];
    var axes = dunelab_axes(instance.rotation);
    var origin = instance.position;
    var normal = axes * (posed[1] * (instance.scale.x / instance.scale));
    if any(pose.rotation != vec4f(0.0)) {
        own = origin + axes * own;
        axes = dunelab_axes(pose.rotation);
        origin = pose.position + vec3f(0.0, pose.radius - pose.sink, 0.0) - pose.radius * axes[1];
        normal = axes * normal;
    }
    // A flat face has no normal of its own, and keeps none. Its nodes get the direction from the model's origin.
    let is_flat = all(normal == vec3f(0.0));
    normal = unit_or(normal, unit_or(axes * own, axes[1]));
    let tangent = normalize(cross(normal, select(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), abs(normal.x) > 0.7)));
    let sides = DUNELAB_NEIGHBOUR * mat3x3f(vec3f(0.0), tangent, cross(normal, tangent));

    model_surface.index = instance.surface;
    model_surface.uv = vertex.uv;
    model_surface.base_color = dunelab_from_halves(vec3u(vertex.color.x, vertex.color.x >> 16u, vertex.color.y));
    model_surface.right = vec3f(1.0, 0.0, 0.0);
    model_surface.down = vec3f(0.0, 0.0, 1.0);
    model_surface.above_ground = max((origin + axes * own).y - ground_at((origin + axes * own).xz, 0.0).height, 0.0);
    var moved: mat3x3f;
    // A count that is not a constant keeps drivers from compiling the nodes three times.
    for (var side = 0u; side < select(1u, 3u, has_normals && !is_flat); side++) {
        own_vertex = OwnVertex(own + sides[side] * axes, axes, pose.travelled, pose.smoothed_speed, pose.slide, pose.gradient);
        let position = origin + axes * own_vertex.position;
        let distance = max(length(frame.eye - position), 1e-6);
        let point = Surface(
            position, normal, (frame.eye - position) / distance, frame.sun, distance,
            DUNELAB_NEIGHBOUR, 1.0, 1.0, time, vec2f(0.5), DUNELAB_NEIGHBOUR,
        );
        moved[side] = sides[side] + dunelab_vertex_offset(point);
    }
    let placed = origin + axes * own + moved[0];
    let bent = f32(!is_flat) * unit_or(cross(moved[1] - moved[0], moved[2] - moved[0]) / DUNELAB_NEIGHBOUR, normal);
    dunelab_placed[index] = DunelabVertex(array(placed.x, placed.y, placed.z), array(bent.x, bent.y, bent.z), vertex.uv, vertex.color);
}
