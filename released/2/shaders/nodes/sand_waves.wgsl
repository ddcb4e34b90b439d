#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

struct Waves {
    lift: f32,  // In metres. Wire it into a scene's `lift`.
    crest: f32, // 1 on top of a wave.
}

/// Low waves of sand that the wind rolls across open ground.
/// @category Motion
/// @bypass 0
fn sand_waves(
    height: f32,         // = 0.2 [0, 2] In metres.
    spacing: f32,        // = 12 [1, 80] Metres from one wave to the next.
    speed: f32,          // = 2.5 [0, 15] Metres a second.
    wind_direction: f32, // = 0 [-180, 180] Where the wind blows toward: 0 is +X and 90 is +Z.
    gusts: f32,          // = 0.7 [0, 1] How much the waves bend and break up.
    steepest: f32,       // = 25 [0, 90] They fade out on slopes of this many degrees.
    normal: Direction,   // = surface.normal
    position: vec3f,     // = surface.position
) -> Waves {
    let wind = heading(wind_direction);
    let metres = max(abs(spacing), 1e-3);
    let at = vec2f(dot(position.xz, wind) - speed * surface.time, dot(position.xz, vec2f(-wind.y, wind.x))) / metres;
    let gust = gusts * value_noise4(at * vec2f(0.7, 0.9), 3);

    // A long back, a steep front, and level ground between the waves.
    let phase = fract(at.x + 0.35 * gust.x);
    let back = ease(0.1, 0.85, phase);
    let wave = back * back * ease(1.0, 0.8, phase) * saturate(1.0 - 0.4 * gusts + gust.y);

    let flatness = ease(steepest, 0.4 * steepest, degrees(acos(clamp(normal.y, -1.0, 1.0))));
    let crest = wave * flatness * ease(0.1 * metres, 0.03 * metres, surface.footprint);
    return Waves(height * crest, crest);
}
