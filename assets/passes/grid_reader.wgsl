// Gives surface nodes the outputs of simulations.

#include "../lib/grid.wgsl"

fn dunelab_read_grid(grid: Grid) -> vec4f {
    return grid_at(grid, surface.position.xz);
}
