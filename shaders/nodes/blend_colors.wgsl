#include "../lib/blend_modes.wgsl"

/// Lays one colour over another, with a blend mode.
/// @category Color
/// @alias mix color, mix rgb
fn blend_colors(
    a: Color,    // = #E2A88B The colour underneath.
    b: Color,    // = #8A4F48 The one on top.
    amount: f32, // = 1 [0, 1] At 0 the result is `a`. Wire a mask in here.
    mode: u32,   // = normal {normal, add, subtract, multiply, screen, overlay, soft_light, hard_light, darken, lighten, difference, dodge, burn}
) -> Color {
    return mix(a, blend_mode(a, b, mode), amount);
}
