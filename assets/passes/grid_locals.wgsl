// Shows the local variables of a simulation, in its next step at the cell under a pixel.

#include "grid_point.wgsl"
#include "locals.wgsl"

fn apply_node(point: Surface, pixel: vec3f) -> vec3f {
    dunelab_begin_step();
    let grid = dunelab_grid();
    let count = vec2f(dunelab_step.size);
    var cell = floor((point.position.xz - grid.corner) / grid.cell_size);
    if dunelab_step.traced > 0u {
        let index = dunelab_step.traced - 1u;
        cell = vec2f(vec2u(index % dunelab_step.size.x, index / dunelab_step.size.x));
    } else if grid.edges == GRID_EDGES_WRAP {
        cell -= count * floor((cell + 0.5) / count);
    } else if any(cell < vec2f(0.0)) || any(cell >= count) {
        return pixel;
    }
    _ = dunelab_next_cell(dunelab_cell_point(grid, cell));
    return pixel;
}
