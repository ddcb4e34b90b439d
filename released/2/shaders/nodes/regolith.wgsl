#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

struct Regolith {
    color: Color,
    normal: Direction,
}

/// The ground of Mars: red dust with streaks of dark sand, pebbles, and layered rock on the cliffs.
/// @category Pattern
fn regolith(
    normal: Direction,   // = surface.normal
    dust_color: Color,   // = #C98452
    sand_color: Color,   // = #84645A Dark basalt, where the wind has swept the dust away.
    rock_color: Color,   // = #DDAE80 Of the pale layers in a cliff.
    swept: f32,          // = 0.35 [0, 1] About the share of the ground that is dark.
    wind_direction: f32, // = 0 [-180, 180] Along the streaks: 0 is +X and 90 is +Z.
    streak_width: f32,   // = 30 [1, 300] In metres.
    layer_height: f32,   // = 1.6 [0.1, 20] In metres.
    pebbles: f32,        // = 0.3 [0, 1] How many there are.
    pebble_size: f32,    // = 0.12 [0.02, 1] Metres across the largest.
    position: vec3f,     // = surface.position
) -> Regolith {
    let wind = heading(wind_direction);
    let at = vec2f(0.25 * dot(position.xz, wind), dot(position.xz, vec2f(-wind.y, wind.x))) / max(abs(streak_width), 1e-3);
    let broad = value_noise4(0.17 * at, 1);
    let streaks = value_noise4(at + 0.6 * broad.yz, 2);
    let mottle = value_noise4(at * vec2f(19.0, 7.0) + streaks.yz, 3);
    let dark = ease(-0.45, 0.45, 0.6 * broad.x + 0.5 * streaks.x + 0.2 * mottle.x + 2.0 * swept - 1.0);
    let level_ground = mix(dust_color, sand_color, dark) * (1.0 + 0.08 * mottle.y);

    // Layers that are finer than a few pixels would flicker, so they fade out first.
    let metres = max(abs(layer_height), 1e-3);
    let layers = value_noise4(vec2f(position.y / metres + 0.8 * streaks.w + 0.25 * mottle.z, 3.0 * at.y), 4)
        * ease(0.7, 0.2, surface.footprint / metres);
    let cliff = ease(0.8, 0.66, normal.y);
    let color = mix(level_ground, mix(0.6 * dust_color, rock_color, 0.5 + 0.5 * layers.x), cliff);
    let ledges = unit_or(normal + vec3f(0.0, 0.6 * cliff * layers.y, 0.0), normal);

    let pebble = pebble_at(position.xz, max(abs(pebble_size), 1e-3), pebbles * (1.0 + streaks.z) * (1.0 - cliff));
    let rounded = onto_ground(normalize(vec3f(pebble.xy, 1.0)), ledges);
    return Regolith(mix(color, sand_color, 0.7 * pebble.z), rounded);
}

/// A pebble's slope, and 1 where there is one. Each square of a grid holds one at most.
fn pebble_at(position: vec2f, size: f32, chance: f32) -> vec3f {
    let at = mat2x2f(0.4, 0.3, -0.3, 0.4) * position / size;
    let dice = random4(vec4i(vec2i(floor(at)), 0, 9));
    let radius = 0.06 + 0.19 * dice.z * dice.z;
    let outward = (fract(at) - 0.25 - 0.5 * dice.xy) / radius;
    let pixel = 0.5 * surface.footprint * sqrt(surface.stretch) / (size * radius);
    let cover = f32(dice.w < chance) * ease(1.0, 1.0 - pixel, length(outward)) * ease(1.5, 0.5, pixel);
    return cover * vec3f(outward * mat2x2f(0.8, 0.6, -0.6, 0.8), 1.0);
}
