#include "../lib/blend_modes.wgsl"

/// Lays one picture over another.
/// @category Image
fn image_mix(
    a: Image,    // The picture underneath.
    b: Image,    // The one on top.
    amount: f32, // = 0.5 [0, 1] At 0 the result is `a`.
    mode: u32,   // = normal {normal, add, subtract, multiply, screen, overlay, soft_light, hard_light, darken, lighten, difference, dodge, burn}
) -> Image {
    return mix(a, blend_mode(a, b, mode), amount);
}
