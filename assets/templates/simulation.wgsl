// This runs once for each cell and step. `last` is its own result of the step before.
// Wire it into any surface node, such as a gradient, and press Play.

#include "../lib/grid.wgsl"
#include "../lib/noise.wgsl"

/// Each member is an output, and one of the four numbers of a cell.
struct Chemicals {
    pattern: f32,
    food: f32,
}

/// Two chemicals that react and spread, and grow a pattern like coral (Gray and Scott).
/// @category Custom
/// @state last
/// @default grid_size 40
/// @default grid_resolution 128
/// @default grid_edges wrap
/// @default step_rate 300
/// @default warm_up 300
fn new_node(
    last: Grid,
    feed: f32, // = 0.055 [0.01, 0.08]
    kill: f32, // = 0.062 [0.045, 0.07]
) -> Chemicals {
    if step_index() == 0u {
        let is_seed = random4(vec4i(grid_index() / 4, 0, 0)).x < 0.06;
        return Chemicals(0.5 * f32(is_seed), 1.0 - 0.5 * f32(is_seed));
    }
    let here = grid_cell(last, vec2i(0)).xy;
    let sides = grid_cell(last, vec2i(1, 0)) + grid_cell(last, vec2i(-1, 0))
        + grid_cell(last, vec2i(0, 1)) + grid_cell(last, vec2i(0, -1));
    let spread = vec2f(0.08, 0.16) * (sides.xy - 4.0 * here);
    let eaten = here.y * here.x * here.x;
    let next = here + spread + vec2f(eaten - (feed + kill) * here.x, feed * (1.0 - here.y) - eaten);
    return Chemicals(next.x, next.y);
}
