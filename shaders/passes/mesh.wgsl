// Draws the ground as copies of one flat grid, and finds the point that each pixel sees.
//
// The copies are the squares of a quadtree, which keeps triangles about the same size on screen. Each
// square morphs onto its parent's grid as it nears the distance where the parent replaces it, so
// nothing cracks or pops (Filip Strugar's CDLOD, 2009).
//
// @supports tiles: a large picture is drawn in tiles, where `pixel.at` and `pixel.uv` count from the tile's corner.
// Remove the line above if your copy takes them for places in the whole picture.

#include "geometry.wgsl"

/// A square is split while the eye is within this many of its widths.
const SPLIT_WITHIN = 4.0;
/// The most quads along a square. src/compile/passes/ground.rs has this and the next two as well.
const MAX_QUADS = 64u;
const LEVELS = 19u;
/// At each level, only this many squares along each axis can have a parent that is split.
const CANDIDATES = 20u;
const SELECTING_THREADS = 128u;

/// Each square's column, row and width, and the eye's altitude.
@group(0) @binding(11) var<storage, read_write> squares: array<vec4f>;
/// The arguments of an indirect, indexed draw.
@group(0) @binding(12) var<storage, read_write> draw_arguments: array<u32, 5>;
var<workgroup> square_count: atomic<u32>;

/// An even number, so that a square can morph onto its parent's grid.
fn quads_per_square() -> u32 {
    return select(clamp(2u * u32(frame.size.y / 60.0), 24u, MAX_QUADS), 8u, bool(frame.is_draft));
}

/// How far from the eye the ground is drawn.
fn view_distance(altitude: f32) -> f32 {
    let of_ground = max(8.0 * field_size(ground_shape.terrain), field_size(ground_shape.backdrop));
    return max(of_ground, max(300.0 * altitude, 4000.0)) + length(frame.eye.xz);
}

fn distance_to(at: vec2f, altitude: f32) -> f32 {
    return length(vec3f(at - frame.eye.xz, altitude));
}

fn distance_to_square(index: vec2f, width: f32, altitude: f32) -> f32 {
    return distance_to(clamp(frame.eye.xz, index * width, (index + 1.0) * width), altitude);
}

/// False only if the ground of a square is wholly outside the tile that is drawn.
fn may_be_seen(index: vec2f, width: f32) -> bool {
    let lowest = ground_shape.terrain.lowest + ground_shape.backdrop.lowest - ground_shape.max_lift;
    let highest = ground_shape.terrain.highest + ground_shape.backdrop.highest + ground_shape.max_lift;
    let half_size = 0.5 * vec3f(width, highest - lowest, width);
    let centre = vec3f(index.x * width, lowest, index.y * width) + half_size - frame.eye;
    // One pixel wider than the tile, since anti-aliasing samples past its edge.
    let first = (2.0 * (frame.tile_origin - 1.0) / frame.size - 1.0) * frame.spread;
    let last = (2.0 * (frame.tile_origin + frame.tile_size + 1.0) / frame.size - 1.0) * frame.spread;
    let inward = mat4x3f(
        frame.right - first.x * frame.forward, last.x * frame.forward - frame.right,
        -frame.up - first.y * frame.forward, last.y * frame.forward + frame.up,
    );
    let reach = half_size * mat4x3f(abs(inward[0]), abs(inward[1]), abs(inward[2]), abs(inward[3]));
    return all(centre * inward + reach >= vec4f(0.0));
}

/// Lists the squares in view that are not split, but whose parents are. The nearest come first.
@compute @workgroup_size(SELECTING_THREADS)
fn select_squares(@builtin(local_invocation_index) thread: u32) {
    let altitude = frame.eye.y - ground_at(frame.eye.xz, 0.0).height;
    let farthest = view_distance(altitude);
    let wanted = min(8.0 * ground_shape.terrain.cell, select(16.0, select(2.0, 0.5, DUNELAB_LIFT_SHADOWS), ground_shape.max_lift > 0.0));
    // Far from the origin, f32 cannot tell the vertices of a small square apart.
    let finest = i32(floor(log2(max(wanted, 1e-5 * farthest)) + 1e-4));

    for (var candidate = thread; candidate < LEVELS * CANDIDATES * CANDIDATES; candidate += SELECTING_THREADS) {
        let level = candidate / (CANDIDATES * CANDIDATES);
        let width = ldexp(1.0, finest + i32(level));
        let first = 2.0 * floor(0.5 * frame.eye.xz / width - SPLIT_WITHIN);
        let index = first + vec2f(vec2u(candidate, candidate / CANDIDATES) % CANDIDATES);
        let nearest = distance_to_square(index, width, altitude);
        let is_split = level > 0u && nearest < SPLIT_WITHIN * width;
        let is_parent_split = distance_to_square(floor(0.5 * index), 2.0 * width, altitude) < SPLIT_WITHIN * 2.0 * width;
        if is_parent_split && !is_split && nearest <= farthest && may_be_seen(index, width) {
            squares[atomicAdd(&square_count, 1u)] = vec4f(index, width, altitude);
        }
    }
    workgroupBarrier();
    if thread == 0u {
        let quads = quads_per_square();
        draw_arguments = array(6u * quads * quads, atomicLoad(&square_count), 0u, 0u, 0u);
    }
}

struct MeshPoint {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec3f,
    // Passed on its own, since Direct3D 12 and the other APIs disagree about `clip.w` in a fragment.
    @location(1) depth: f32,
}

@vertex
fn place_vertex(@builtin(vertex_index) vertex: u32, @location(0) square: vec4f) -> MeshPoint {
    let width = square.z;
    let altitude = square.w;
    let quads = f32(quads_per_square());
    let point = vec2u(vertex % (MAX_QUADS + 1u), vertex / (MAX_QUADS + 1u));
    // Counted from the world's origin in whole numbers, so that neighbours agree on their shared vertices exactly.
    let index = square.xy * quads + vec2f(point);
    let spacing = width / quads;

    // Finer neighbours end before the morph starts, and coarser ones begin after it ends.
    let start = SPLIT_WITHIN + 1.5;
    let end = 2.0 * SPLIT_WITHIN - 0.01;
    let morph = saturate((distance_to(index * spacing, altitude) / width - start) / (end - start));
    let unlimited = (index - morph * vec2f(point & vec2u(1u))) * spacing - frame.eye.xz;
    let outward = unlimited * min(view_distance(altitude) / max(length(unlimited), 1e-9), 1.0);

    // A crest that is narrower than the triangles would alias. Seen aslant from the air, it would have teeth of light.
    let away = length(vec3f(outward, altitude));
    let downward = altitude / max(away, 1e-6);
    let blur = mix(0.5, 1.4, smoothstep(0.08, 0.2, downward) - smoothstep(0.45, 0.7, downward)) * away / (SPLIT_WITHIN * quads);
    let ground = ground_at(frame.eye.xz + outward, blur);
    let offset = vec3f(outward.x, ground.height - frame.eye.y, outward.y);
    let clip = project(offset, ground.gradient, 1.0).clip;

    let tile_centre = vec2f(1.0, -1.0) * ((2.0 * frame.tile_origin + frame.tile_size) / frame.size - 1.0);
    let in_tile = (clip.xy - tile_centre * clip.w) * frame.size / frame.tile_size;
    return MeshPoint(vec4f(in_tile, clip.zw), offset, clip.w);
}

@fragment
fn store_point(point: MeshPoint) -> @location(0) vec4f {
    // The jitter decides only which hill a sample hits. The depth is taken at the pixel's centre,
    // so all samples on one hill get the same grain, and anti-aliasing does not wash it out.
    let inverse_depth = 1.0 / point.depth;
    let centred = inverse_depth - dot(vec2f(dpdx(inverse_depth), dpdy(inverse_depth)), frame.jitter);
    return vec4f(point.offset, clamp(centred, 0.5 * inverse_depth, 2.0 * inverse_depth));
}
