// Gives surface nodes the outputs of simulations.

#include "../lib/grid.wgsl"

fn dunelab_read_grid(grid: Grid) -> vec4f {
    return grid_at(grid, surface.position.xz);
}

/// Whether the grid can be other than zero within `reach` metres of a world XZ.
fn dunelab_is_near_grid(grid: Grid, at: vec2f, reach: f32) -> bool {
    let placement = grid_placement(grid);
    let from_middle = abs((at - placement.corner) * placement.cells_per_metre - 0.5 * placement.cells);
    let is_near = all(from_middle < 0.5 * placement.cells + reach * placement.cells_per_metre);
    return is_near || placement.edges != GRID_EDGES_ZERO;
}
