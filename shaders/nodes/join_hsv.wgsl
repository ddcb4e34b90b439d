#include "../lib/hsv.wgsl"

/// A colour from its hue, saturation and value.
/// @category Color
/// @alias combine hsv, hsv to rgb
fn join_hsv(
    hue: f32,        // = 0.05 [0, 1] 0 is red, 1/3 green and 2/3 blue.
    saturation: f32, // = 0.6 [0, 1]
    value: f32,      // = 0.8 [0, 1]
) -> Color {
    return from_hsv(vec3f(hue, saturation, value));
}
