#include "../lib/image.wgsl"
#include "../lib/noise.wgsl"

/// Hot air over the ground, which makes the distance shimmer.
/// @category Image
/// @unit m: distance
/// @unit °: height
fn heat_haze(
    image: WholeImage,
    strength: f32, // = 0.003 [0, 0.02] How far the picture is bent, as a share of its height.
    size: f32,     // = 0.015 [0.003, 0.1] The height of one ripple, likewise.
    speed: f32,    // = 2 [0, 10] Ripples that rise past a point in a second.
    distance: f32, // = 80 [1, 1000] Metres of air after which most of the effect is reached.
    height: f32,   // = 8 [1, 90] Degrees above the horizon at which it has faded to a third.
) -> Image {
    let at = surface.screen / uv_offset(vec2f(2.5, 1.0) * max(size, 1e-4));
    let risen = vec2f(0.0, speed * surface.time);
    let ripple = value_noise4(at + risen, 0).xy + 0.5 * value_noise4(2.1 * at + 1.3 * risen, 1).xy;

    let through_air = 1.0 - exp(-surface.distance / max(distance, 1e-3));
    let near_ground = exp(-degrees(asin(saturate(-surface.view.y))) / max(height, 1e-3));
    return image_at(image, surface.screen + uv_offset(strength * through_air * near_ground * ripple));
}
