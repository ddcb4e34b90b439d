#include "../lib/hsv.wgsl"

/// Changes a colour's hue, saturation and value.
/// @category Color
/// @alias hue saturation value
fn hsv(
    color: Color,    // = #E2A88B
    hue: f32,        // = 0 [-180, 180] Degrees around the colour wheel.
    saturation: f32, // = 1 [0, 2] A factor.
    value: f32,      // = 1 [0, 2] A factor.
) -> Color {
    let old = to_hsv(color);
    return from_hsv(vec3f(old.x + hue / 360.0, saturate(old.y * saturation), old.z * value));
}
