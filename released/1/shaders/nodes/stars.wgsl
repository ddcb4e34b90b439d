#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

/// Stars over a sky. They fade toward the horizon.
/// @category Air
fn stars(
    sky: Color,      // = #0B1230 What lies behind them.
    color: Color,    // = #DDE8FF
    density: f32,    // = 0.3 [0, 1]
    strength: f32,   // = 2 [0, 10] The brightest star's light.
    seed: i32,       // = 0 [0, 100]
    view: Direction, // = surface.view
) -> Color {
    // Space is ruled into cubes, and the dome of the sky cuts through them. Each may hold a star.
    const CELLS = 90.0;
    let at = -view * CELLS;
    let dice = random4(vec4i(vec3i(floor(at)), seed));
    let star = normalize(floor(at) + 0.3 + 0.4 * dice.xyz) * CELLS;

    // A star is never drawn smaller than a pixel. It dims instead, so its light stays the same.
    let radius = max(0.06, 0.7 * CELLS * surface.footprint / surface.distance);
    let disc = exp(-dot(at - star, at - star) / (radius * radius)) * 0.0036 / (radius * radius);
    let brightness = safe_pow(1.0 - dice.w / max(density, 1e-6), 6.0);
    return sky + color * strength * disc * brightness * ease(0.0, 0.2, -view.y);
}
