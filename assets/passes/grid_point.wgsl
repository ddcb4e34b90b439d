// Finds the cells of a simulation on the ground. Two things are generated: `dunelab_grid_settings` gives the node's
// `grid_center`, `grid_size` and `grid_edges`, and `DUNELAB_IS_TERRAIN` says that it has the terrain's grid instead.

#include "../lib/grid.wgsl"
#include "step_point.wgsl"

struct DunelabGrid {
    corner: vec2f,
    cell_size: f32,
    edges: f32,
}

/// Where the grid lies at this step. It moves by whole cells, so that its content is never resampled.
fn dunelab_grid() -> DunelabGrid {
    if DUNELAB_IS_TERRAIN {
        let field = ground_shape.terrain;
        let edges = select(GRID_EDGES_CLAMP, GRID_EDGES_WRAP, bool(field.tiles));
        return DunelabGrid(-0.5 * vec2f(field.grid) * field.cell, field.cell, edges);
    }
    let settings = dunelab_grid_settings(dunelab_ground_point(vec2f(0.0), 1.0, vec2f(0.5)));
    let cell_size = settings.z / f32(dunelab_step.size.x);
    return DunelabGrid(round(settings.xy / cell_size) * cell_size - 0.5 * settings.z, cell_size, settings.w);
}

fn dunelab_cell_point(grid: DunelabGrid, cell: vec2f) -> Surface {
    current_cell = vec2i(cell);
    let centre = cell + 0.5;
    var point = dunelab_ground_point(grid.corner + centre * grid.cell_size, grid.cell_size, centre / vec2f(dunelab_step.size));
    if DUNELAB_IS_TERRAIN {
        // The incoming terrain's exact height, and not the smooth surface that is drawn through it.
        point.position.y = textureLoad(terrain_heights, min(vec2u(cell), dunelab_step.size - 1u), 0).x;
        point.time = 0.0;
    }
    return point;
}
