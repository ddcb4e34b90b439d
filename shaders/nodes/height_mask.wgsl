#include "../lib/vectors.wgsl"

/// 0 on low ground and 1 on high ground.
/// @category Mask
/// @bypass 0
/// @unit m: low, high
fn height_mask(
    position: vec3f, // = surface.position
    low: f32,        // = 5 [0, 100] The height, in metres, at which the mask starts to rise.
    high: f32,       // = 25 [0, 100] The height at which it reaches 1.
) -> f32 {
    return ease(low, high, position.y);
}
