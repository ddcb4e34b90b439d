#include "../lib/vectors.wgsl"

/// Haze that thickens with distance and in the valleys, so that ridges fade in layers.
/// @category Air
/// @alias mist, atmosphere
/// @fog color
/// @section Toward the sun: sun_color, sun_glow, sun_power
/// @unit m: distance, start, thickness
fn fog(
    color: Color,     // = #E2A88B The ground as it looks from close by.
    fog_color: Color, // = #E8D0B5
    distance: f32,    // = 600 [10, 5000] Metres through which, at height 0, two thirds of the ground's colour is lost.
    start: f32,       // = 0 [0, 500] Metres of clear air in front of the eye.
    thickness: f32,   // = 200 [1, 1000] The height, in metres, at which the haze has thinned to a third.
    opacity: f32,     // = 1 [0, 1] Below 1, even the furthest terrain shows a little.
    sun_color: Color, // = #FFE9C2 Added to the haze in the direction of the sun.
    sun_glow: f32,    // = 0.1 [0, 1]
    sun_power: f32,   // = 16 [1, 128] Higher keeps the glow nearer to the sun.
) -> Color {
    // The haze thins exponentially upward; this is its mean density along the line of sight.
    let path = max(surface.distance - start, 0.0);
    let ends = (surface.position.y + vec2f(0.0, path * surface.view.y)) / max(thickness, 1e-3);
    let rise = max(abs(ends.y - ends.x), 1e-2);
    let density = exp(-max(min(ends.x, ends.y), -20.0)) * (1.0 - exp(-rise)) / rise;
    let amount = opacity * (1.0 - exp(-path * density / max(distance, 1e-3)));

    let glow = sun_glow * safe_pow(dot(-surface.view, surface.light), sun_power);
    return mix(color, fog_color + sun_color * glow, amount);
}
