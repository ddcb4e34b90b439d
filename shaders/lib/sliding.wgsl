// Lets loose material slide down a grid. What one cell loses another gains, and no direction is preferred.

#include "grid.wgsl"

/// A cell and its eight neighbours. Each matrix is indexed by column and then by row, with the cell at [1][1].
struct Neighbourhood {
    height: mat3x3f, // The first number of each cell: the surface, with what lies loose on it.
    loose: mat3x3f,  // The second: the depth of that.
}

fn neighbourhood(grid: Grid) -> Neighbourhood {
    let west = column_of(grid, -1);
    let middle = column_of(grid, 0);
    let east = column_of(grid, 1);
    return Neighbourhood(mat3x3f(west[0], middle[0], east[0]), mat3x3f(west[1], middle[1], east[1]));
}

fn column_of(grid: Grid, x: i32) -> mat2x3f {
    return transpose(mat3x2f(grid_cell(grid, vec2i(x, -1)).xy, grid_cell(grid, vec2i(x, 0)).xy, grid_cell(grid, vec2i(x, 1)).xy));
}

/// The steepest fall per metre from the cell. Unlike a gradient, it is not 0 on a sharp crest.
fn steepest_fall(around: Neighbourhood) -> f32 {
    let h = around.height;
    let along_axes = max(h[1].y - vec2f(min(h[0].y, h[2].y), min(h[1].x, h[1].z)), vec2f(0.0));
    let along_diagonals = max(h[1].y - vec2f(min(h[0].x, h[2].z), min(h[0].z, h[2].x)), vec2f(0.0));
    return 0.5 * (length(along_axes) + length(along_diagonals) / sqrt(2.0)) / surface.footprint;
}

/// The metres that the cell gains in one step. Slopes above `repose`, a rise per metre, avalanche. `creep`, from
/// 0 to 1, also moves material on gentler ones.
fn slid_in(around: Neighbourhood, repose: f32, creep: f32) -> f32 {
    return slid_along(around.height, around.loose, repose, creep)
        + slid_along(transpose(around.height), transpose(around.loose), repose, creep);
}

/// What comes in through the two sides that face along the first index.
fn slid_along(height: mat3x3f, loose: mat3x3f, repose: f32, creep: f32) -> f32 {
    // With a larger share, the surface would ring.
    const MAX_SHARE = 0.2;
    let drop = vec2f(height[0].y, height[2].y) - height[1].y;
    // The whole gradient at each side decides, and not the drop across it alone. Heaps would else become pyramids.
    let sideways = 0.25 * (vec2f(height[0].z - height[0].x, height[2].z - height[2].x) + (height[1].z - height[1].x));
    let steepness = sqrt(drop * drop + sideways * sideways) / surface.footprint;
    let moved = MAX_SHARE * drop * max(1.0 - repose / max(steepness, vec2f(1e-6)), vec2f(creep));
    // A cell has four sides, and cannot give more than it has.
    let supply = 0.25 * max(select(vec2f(loose[1].y), vec2f(loose[0].y, loose[2].y), drop > vec2f(0.0)), vec2f(0.0));
    let limited = moved * min(supply / max(MAX_SHARE * steepness * surface.footprint, abs(moved) + 1e-12), vec2f(1.0));
    return limited.x + limited.y;
}
