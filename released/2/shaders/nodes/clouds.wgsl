#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

/// Soft clouds over a sky. They flatten and crowd together toward the horizon.
/// @category Air
fn clouds(
    sky: Color,          // = #E8DEBF The colour behind them.
    color: Color,        // = #F6EEDC
    cover: f32,          // = 0.3 [0, 1] The fraction of the sky that they fill, roughly.
    softness: f32,       // = 0.15 [0.01, 0.6]
    opacity: f32,        // = 0.7 [0, 1]
    size: f32,           // = 0.2 [0.02, 2] A cloud's width, as a fraction of its height above the ground.
    wind_direction: f32, // = 0 [-180, 180] Where the wind blows toward: 0 is +X and 90 is +Z.
    speed: f32,          // = 0 [0, 1] Cloud widths a second.
    seed: i32,           // = 0 [0, 100]
    shape: u32,          // = sheet {sheet, cumulus} Cumulus clouds have round, lit tops and shaded bases.
    shade_color: Color,  // = #DDCDBE Of those bases.
    view: Direction,     // = surface.view
) -> Color {
    // The clouds are on a low dome. On a plane, the far ones would be thinner than a pixel.
    let on_dome = -view.xz / (max(-view.y, 0.0) + 0.4);
    var at = on_dome / max(abs(size), 1e-3) - heading(wind_direction) * speed * surface.time;
    let threshold = mix(0.9, 0.1, cover);
    if shape == 1u {
        let upward = unit_or(vec3f(-on_dome, 0.0), vec3f(0.0)).xy * saturate(length(on_dome));
        let cloud = cumulus(at, upward, seed);
        let amount = ease(threshold - 0.5 * softness, threshold + 0.5 * softness, cloud.x) * ease(0.0, 0.07, -view.y);
        return mix(sky, mix(shade_color, color, cloud.y), opacity * amount);
    }
    var density = 0.5;
    var weight = 0.28;
    for (var octave = 0; octave < 4; octave++) {
        at = mat2x2f(0.8, 0.6, -0.6, 0.8) * at;
        density += weight * value_noise(at, seed * 4 + octave);
        at *= 2.2;
        weight *= 0.45;
    }
    return mix(sky, color, opacity * ease(threshold - 0.5 * softness, threshold + 0.5 * softness, density));
}

/// The density, and how much light arrives from above. `upward` points toward the top of the sky.
fn cumulus(at: vec2f, upward: vec2f, seed: i32) -> vec2f {
    const TURN = mat2x2f(0.8, 0.6, -0.6, 0.8);
    let body = value_noise4(TURN * at, seed * 4);
    let above = value_noise4(TURN * (at + 0.25 * upward), seed * 4);
    let top = saturate(0.5 + 1.6 * (body.x - above.x));
    // The length of two channels has round hills between sharp creases.
    let lobes = length(value_noise4(at * 2.9 + 0.4 * body.yz, seed * 4 + 1).xy) - 0.55;
    let puffs = length(value_noise4(TURN * at * 7.3, seed * 4 + 2).xy) - 0.55;
    let billows = lobes + 0.35 * puffs;
    return vec2f(0.5 + 0.33 * body.x + 0.13 * billows * (0.3 + top), saturate(top + 0.1 + 0.45 * billows));
}
