// Draws models from below into a grid, which holds the metres by which they reach below the ground.

#include "../lib/grid.wgsl"
#include "../lib/heights.wgsl"
#include "../lib/instances.wgsl"
#include "../lib/shadow_maps.wgsl"

/// The grid of the simulation that reads the contact. For any other reader it is blank.
@group(0) @binding(1) var reader_grid: Grid;
/// Cells along a side.
@group(0) @binding(10) var<uniform> resolution: f32;

/// The contact grid's greatest side in metres, when it has no simulation's grid to match.
const MAX_SIZE = 64.0;

/// Where the grid lies, as its last row holds it: on the reader's cells, or else over the models nearest to the eye.
fn placement() -> vec4f {
    let of_reader = grid_placement(reader_grid);
    let extent = models.high.xz - models.low.xz;
    let size = min(1.02 * max(extent.x, extent.y) + 0.01, MAX_SIZE);
    let middle = middle_of_models().xz;
    let room = max(0.5 * (extent - size), vec2f(0.0));
    let cell = size / resolution;
    let corner = middle + cell * round(clamp(frame.eye.xz - middle, -room, room) / cell) - 0.5 * size;
    let stored = select(vec3f(corner, 1.0 / cell), vec3f(of_reader.corner, of_reader.cells_per_metre), of_reader.cells_per_metre > 0.0);
    return vec4f(stored, GRID_EDGES_ZERO);
}

struct Underside {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) uv: vec2f,
    @location(2) color: vec4f,
}

struct Deepest {
    @location(0) cell: vec4f,
    @builtin(frag_depth) order: f32,
}

@vertex
fn place_model(vertex: ModelVertex, instance: Instance) -> Underside {
    let grid = placement();
    let position = offset_from(vec3f(0.0), vertex, instance);
    let uv = (position.xz - grid.xy) * grid.z / vec2f(resolution, resolution + 1.0);
    return Underside(vec4f(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.5, 1.0), position, vertex.uv, vertex.color);
}

@fragment
fn store_depth(point: Underside) -> Deepest {
    let texel = textureSample(base_color_texture, base_color_sampler, point.uv);
    let depth = ground_at(point.position.xz, 0.0).height - point.position.y;
    if !(depth > 0.0) || is_cut_out(point.color, texel) {
        discard;
    }
    return Deepest(vec4f(depth, 0.0, 0.0, 0.0), depth / (depth + 1.0));
}

@vertex
fn cover_last_row(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    let top = 2.0 / (resolution + 1.0) - 1.0;
    return vec4f(4.0 * f32(corner & 1u) - 1.0, top - 4.0 * f32(corner >> 1u), 0.0, 1.0);
}

@fragment
fn store_placement() -> @location(0) vec4f {
    return placement();
}
