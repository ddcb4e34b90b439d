#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

/// Soft clouds over a sky. They flatten and crowd together toward the horizon.
/// @category Air
fn clouds(
    sky: Color,          // = #E8DEBF What lies behind them.
    color: Color,        // = #F6EEDC
    cover: f32,          // = 0.3 [0, 1] The share of the sky that they fill, roughly.
    softness: f32,       // = 0.15 [0.01, 0.6]
    opacity: f32,        // = 0.7 [0, 1]
    size: f32,           // = 0.2 [0.02, 2] A cloud's width, as a share of its height above the ground.
    wind_direction: f32, // = 0 [-180, 180] Where the wind blows toward: 0 is +X and 90 is +Z.
    speed: f32,          // = 0 [0, 1] Cloud widths a second.
    seed: i32,           // = 0 [0, 100]
    view: Direction,     // = surface.view
) -> Color {
    // A low dome and not a plane, or the far ones would be thinner than a pixel.
    let on_dome = -view.xz / (max(-view.y, 0.0) + 0.4);
    var at = on_dome / max(abs(size), 1e-3) - heading(wind_direction) * speed * surface.time;
    var density = 0.5;
    var weight = 0.28;
    for (var octave = 0; octave < 4; octave++) {
        at = mat2x2f(0.8, 0.6, -0.6, 0.8) * at;
        density += weight * value_noise(at, seed * 4 + octave);
        at *= 2.2;
        weight *= 0.45;
    }
    let edge = mix(0.9, 0.1, cover);
    return mix(sky, color, opacity * ease(edge - 0.5 * softness, edge + 0.5 * softness, density));
}
