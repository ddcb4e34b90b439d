// This runs once for each cell and step. `last` is its own result of the step before.
// Wire it into any surface node, such as a color_ramp, and press Play.

#include "../lib/grid.wgsl"
#include "../lib/noise.wgsl"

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
) -> vec4f {
    // X is the pattern, and Y the food that it lives on.
    if step_index() == 0u {
        let is_seed = random4(vec4i(grid_index() / 4, 0, 0)).x < 0.06;
        return vec4f(0.5 * f32(is_seed), 1.0 - 0.5 * f32(is_seed), 0.0, 0.0);
    }
    let here = grid_cell(last, vec2i(0)).xy;
    let sides = grid_cell(last, vec2i(1, 0)) + grid_cell(last, vec2i(-1, 0))
        + grid_cell(last, vec2i(0, 1)) + grid_cell(last, vec2i(0, -1));
    let spread = vec2f(0.08, 0.16) * (sides.xy - 4.0 * here);
    let eaten = here.y * here.x * here.x;
    let change = vec2f(eaten - (feed + kill) * here.x, feed * (1.0 - here.y) - eaten);
    return vec4f(here + spread + change, 0.0, 0.0);
}
