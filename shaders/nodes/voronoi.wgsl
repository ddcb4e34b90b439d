#include "../lib/mapping.wgsl"
#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

struct Voronoi {
    cells: f32,    // A random number from 0 to 1 for each cell.
    edges: f32,    // 1 on the lines between cells, for cracks.
    distance: f32, // To the cell's point, in cells.
    to_edge: f32,  // The distance to the nearest line, in cells.
}

/// Cells around scattered points, for cracked ground, stones and scales.
/// @category Pattern
/// @alias worley, cellular
/// @bypass 0
fn voronoi(
    position: vec3f, // = surface.position
    size: f32,       // = 2 [0.05, 100] Metres across a cell.
    randomness: f32, // = 0.9 [0, 1] At 0 the cells are squares.
    edge_width: f32, // = 0.06 [0, 0.5] As a fraction of a cell.
    seed: i32,       // = 0 [0, 100]
) -> Voronoi {
    let metres = max(abs(size), 1e-4);
    let at = on_surface(position) / metres;
    var nearest = vec3f(9.0);
    var nearest_cell = vec2i(0);
    for (var index = 0; index < 9; index++) {
        let cell = vec2i(floor(at)) + vec2i(index % 3, index / 3) - 1;
        let point = cell_point(cell, at, randomness, seed);
        if dot(point.xy, point.xy) < dot(nearest.xy, nearest.xy) {
            nearest = point;
            nearest_cell = cell;
        }
    }
    // Each line lies halfway between the nearest point and a neighbour's.
    var to_edge = 9.0;
    for (var index = 0; index < 9; index++) {
        let other = cell_point(nearest_cell + vec2i(index % 3, index / 3) - 1, at, randomness, seed).xy;
        let between = other - nearest.xy;
        let to_line = dot(0.5 * (other + nearest.xy), between) / max(length(between), 1e-6);
        to_edge = select(min(to_edge, max(to_line, 0.0)), to_edge, index == 4);
    }
    // A line that is thinner than a pixel is drawn as wide as one, and fainter.
    let width = max(edge_width, 1.5 * surface.footprint * sqrt(surface.stretch) / metres);
    let edges = ease(0.75 * width, 0.25 * width, to_edge) * edge_width / clamp(width, 1e-6, max(edge_width, 0.5));
    return Voronoi(nearest.z, edges, length(nearest.xy), to_edge);
}

/// The offset from `at` to a cell's point, and the cell's random number.
fn cell_point(cell: vec2i, at: vec2f, randomness: f32, seed: i32) -> vec3f {
    let dice = random4(vec4i(cell, seed, 7));
    return vec3f(vec2f(cell) - at + 0.5 + saturate(randomness) * (dice.xy - 0.5), dice.z);
}
