// Voronoi cells: the ground is divided among scattered points, about one to the unit.

#include "noise.wgsl"

struct Cell {
    random: f32,    // From 0 to 1, for the whole cell.
    distance: f32,  // To its point.
    to_edge: f32,   // To the nearest line between two cells.
    outward: vec2f, // The direction of that.
}

/// At `randomness` 0 the cells are squares.
fn cell_at(at: vec2f, randomness: f32, seed: i32) -> Cell {
    var nearest = vec3f(9.0);
    var nearest_square = vec2i(0);
    for (var index = 0; index < 9; index++) {
        let square = vec2i(floor(at)) + vec2i(index % 3, index / 3) - 1;
        let point = cell_point(square, at, randomness, seed);
        if dot(point.xy, point.xy) < dot(nearest.xy, nearest.xy) {
            nearest = point;
            nearest_square = square;
        }
    }
    // Each line lies halfway between the nearest point and a neighbour's.
    var cell = Cell(nearest.z, length(nearest.xy), 9.0, vec2f(0.0));
    for (var index = 0; index < 9; index++) {
        let other = cell_point(nearest_square + vec2i(index % 3, index / 3) - 1, at, randomness, seed).xy;
        let outward = (other - nearest.xy) / max(distance(other, nearest.xy), 1e-6);
        let to_line = max(dot(0.5 * (other + nearest.xy), outward), 0.0);
        if index != 4 && to_line < cell.to_edge {
            cell.to_edge = to_line;
            cell.outward = outward;
        }
    }
    return cell;
}

/// The offset from `at` to the point in one square of the grid, and its random number.
fn cell_point(square: vec2i, at: vec2f, randomness: f32, seed: i32) -> vec3f {
    let dice = random4(vec4i(square, seed, 7));
    return vec3f(vec2f(square) - at + 0.5 + saturate(randomness) * (dice.xy - 0.5), dice.z);
}
