// One step of a simulation in a game engine. `dunelab_next_cell` is generated, and ends with a call of the node.

#include "../lib/grid.wgsl"
#include "engine_point.wgsl"

/// The texel at a column and a row of the first or the second `grid`, after the step of this `index`.
fn dunelab_step_cell(index: u32, grid: u32, cell: vec2u) -> vec4f {
    let placement = dunelab_step.placement;
    let centre = vec2f(cell) + 0.5;
    let at = placement.xy + centre / placement.z;
    let position = vec3f(at.x, ground_at(at, 0.0).height, at.y);
    current_cell = vec2i(cell);
    let next = dunelab_next_cell(dunelab_step_point(index, position, 1.0 / placement.z, centre / f32(dunelab_step.cells)));
    return select(placement, dunelab_finite_or_zero(select(next[0], next[1], grid == 1u)), cell.y < dunelab_step.cells);
}
