#include "../lib/cells.wgsl"
#include "../lib/mapping.wgsl"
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
/// @unit m: size
fn voronoi(
    position: vec3f, // = surface.position
    size: f32,       // = 2 [0.05, 100] Metres across a cell.
    randomness: f32, // = 0.9 [0, 1] At 0 the cells are squares.
    edge_width: f32, // = 0.06 [0, 0.5] As a fraction of a cell.
    seed: i32,       // = 0 [0, 100]
) -> Voronoi {
    let metres = max(abs(size), 1e-4);
    let cell = cell_at(on_surface(position) / metres, randomness, seed);
    // A line that is thinner than a pixel is drawn as wide as one, and fainter.
    let width = max(edge_width, 1.5 * surface.footprint * sqrt(surface.stretch) / metres);
    let edges = ease(0.75 * width, 0.25 * width, cell.to_edge) * edge_width / clamp(width, 1e-6, max(edge_width, 0.5));
    return Voronoi(cell.random, edges, cell.distance, cell.to_edge);
}
