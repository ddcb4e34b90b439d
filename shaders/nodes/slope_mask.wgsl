#include "../lib/vectors.wgsl"

/// 0 on level ground and 1 on steep ground.
/// @category Mask
/// @bypass 0
/// @unit °: low, high
fn slope_mask(
    normal: Direction, // = surface.normal
    low: f32,          // = 10 [0, 90] The slope, in degrees, at which the mask starts to rise.
    high: f32,         // = 30 [0, 90] The slope at which it reaches 1.
) -> f32 {
    return ease(low, high, degrees(acos(clamp(normal.y, -1.0, 1.0))));
}
