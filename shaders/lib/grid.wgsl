// Reads the `Grid` of a simulation.

#include "steps.wgsl"

/// Cells on the ground, each with four numbers. Columns run along +X, and rows along +Z.
alias Grid = texture_2d<f32>;

const GRID_EDGES_ZERO = 0.0;
const GRID_EDGES_CLAMP = 1.0;
const GRID_EDGES_WRAP = 2.0;

/// The column and the row of the cell that a step is working out.
var<private> current_cell: vec2i;

fn grid_index() -> vec2i {
    return current_cell;
}

/// The cell that is `offset` columns and rows from the one at `surface.position`.
fn grid_cell(grid: Grid, offset: vec2i) -> vec4f {
    let placement = grid_placement(grid);
    let cell = floor((surface.position.xz - placement.corner) * placement.cells_per_metre);
    return grid_texel(grid, placement, cell + vec2f(offset));
}

/// Whether that cell exists. Past the edges, only a grid that wraps has any.
fn grid_has(grid: Grid, offset: vec2i) -> bool {
    let placement = grid_placement(grid);
    let cell = floor((surface.position.xz - placement.corner) * placement.cells_per_metre) + vec2f(offset);
    return placement.edges == GRID_EDGES_WRAP || all(cell == clamp(cell, vec2f(0.0), placement.cells - 1.0));
}

/// The grid at a world XZ, interpolated between the four nearest cells.
fn grid_at(grid: Grid, at: vec2f) -> vec4f {
    let placement = grid_placement(grid);
    let exact = (at - placement.corner) * placement.cells_per_metre - 0.5;
    let cell = floor(exact);
    let t = exact - cell;
    let near = mix(grid_texel(grid, placement, cell), grid_texel(grid, placement, cell + vec2f(1.0, 0.0)), t.x);
    let far = mix(grid_texel(grid, placement, cell + vec2f(0.0, 1.0)), grid_texel(grid, placement, cell + 1.0), t.x);
    return mix(near, far, t.y);
}

/// Where a grid lies. It is all zeros until the first step, apart from `cells`.
struct GridPlacement {
    corner: vec2f, // The lowest X and Z that it covers.
    cells_per_metre: f32,
    edges: f32,
    cells: vec2f,  // Columns and rows.
}

fn grid_placement(grid: Grid) -> GridPlacement {
    // An extra last row holds it.
    let cells = textureDimensions(grid) - vec2u(0u, 1u);
    let stored = textureLoad(grid, vec2u(0u, cells.y), 0);
    return GridPlacement(stored.xy, stored.z, stored.w, vec2f(cells));
}

/// The cell at a column and a row, which may be past the edges.
fn grid_texel(grid: Grid, placement: GridPlacement, cell: vec2f) -> vec4f {
    let copies = floor((cell + 0.5) / placement.cells) * f32(placement.edges == GRID_EDGES_WRAP);
    let inside = clamp(cell - copies * placement.cells, vec2f(0.0), placement.cells - 1.0);
    let is_zero = placement.edges == GRID_EDGES_ZERO && any(inside != cell);
    return textureLoad(grid, vec2i(inside), 0) * f32(!is_zero);
}
