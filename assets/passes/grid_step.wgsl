// Takes one step of a simulation. `dunelab_next_cell` is generated, and ends with a call of the node.

#include "../lib/screen.wgsl"
#include "grid_point.wgsl"
#include "step_failure.wgsl"

/// A simulation with one grid has no target for the second.
struct DunelabCell {
    @location(0) first: vec4f,
    @location(1) second: vec4f,
}

@fragment
fn take_step(pixel: Pixel) -> DunelabCell {
    dunelab_begin_step();
    let grid = dunelab_grid();
    let cell = vec2u(pixel.at.xy);
    let next = dunelab_next_cell(dunelab_cell_point(grid, vec2f(cell)));
    // The last row is for `grid_placement` in lib/grid.wgsl.
    let placement = vec4f(grid.corner, 1.0 / grid.cell_size, grid.edges);
    let is_cell = cell.y < dunelab_step.size.y;
    var result = DunelabCell(select(placement, next[0], is_cell), select(placement, next[1], is_cell));
    if !(dunelab_is_finite(result.first) && dunelab_is_finite(result.second)) {
        dunelab_report_failure(cell.y * dunelab_step.size.x + cell.x);
        result = DunelabCell();
    }
    return result;
}
