#include "../lib/hsv.wgsl"

struct Hsv {
    hue: f32, // From 0 to 1.
    saturation: f32,
    value: f32,
}

/// A colour's hue, saturation and value.
/// @category Color
/// @alias separate hsv, rgb to hsv
fn split_hsv(
    color: Color, // = #E2A88B
) -> Hsv {
    let parts = to_hsv(color);
    return Hsv(parts.x, parts.y, parts.z);
}
