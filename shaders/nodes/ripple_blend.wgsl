#include "../lib/mapping.wgsl"
#include "../lib/noise.wgsl"
#include "../lib/streaks.wgsl"
#include "../lib/vectors.wgsl"

/// Normal maps.
struct RipplePatterns {
    shallow_z: vec3f,
    shallow_x: vec3f,
    steep_z: vec3f,
    steep_x: vec3f,
}

/// Wind ripples. Four patterns are blended by how steep the ground is and which way it faces.
///
/// Wire a normal map (x along +X, y along +Z, z up) into any of the four to replace it.
/// @category Normal
/// @section Blending: steepness_power, direction_power, level_ground, patchiness, fine_streaks, reach
/// @section Motion: wind_direction, drift, slide
/// @section Normal maps: shallow_x, shallow_z, steep_x, steep_z
/// @section Inputs: normal, position
/// @unit m: wavelength, reach
/// @unit m/s: drift, slide
/// @unit °: angle, crossing, wind_direction
fn ripple_blend(
    normal: Direction,    // = surface.normal
    strength: f32,        // = 0.5 [0, 1]
    steepness_power: f32, // = 8 [0.5, 64] Higher brings the steep ripples onto gentler slopes.
    direction_power: f32, // = 2 [0.2, 8] Higher switches more sharply between X and Z ripples.
    wavelength: f32,      // = 0.5 [0.05, 8] Metres between shallow crests. Steep ones are twice that.
    angle: f32,           // = 0 [-90, 90] Rotates the patterns, in degrees.
    crossing: f32,        // = 90 [-90, 90] Degrees from the Z pattern to the X one. Near 0 they merge in streaks.
    level_ground: f32,    // = 0.4 [0, 1] The depth of shallow ripples, as a fraction of the steep ones'.
    patchiness: f32,      // = 0.6 [0, 1] How much of the ground is left smooth.
    reach: f32,           // = 0 [0, 500] Metres from the eye at which they are half as deep. At 0 they never fade.
    wind_direction: f32,  // = 0 [-180, 180] Where the wind blows toward: 0 is +X and 90 is +Z.
    drift: f32,           // = 0 [0, 1] Metres a second at which shallow ripples move with the wind.
    slide: f32,           // = 0 [0, 2] Metres a second at which steep ripples move downhill.
    pattern: u32,         // = waves {waves, streaks} Streaks are long, soft and of many sizes, and follow the slope.
    shallow_x: Direction, // For level ground, with crests along X. Zero means the built-in pattern.
    shallow_z: Direction, // For level ground, with crests along Z.
    steep_x: Direction,   // For slopes, with crests along X.
    steep_z: Direction,   // For slopes, with crests along Z.
    position: vec3f,      // = surface.position
    fine_streaks: f32,    // = 1 [0, 1] The depth of the finest streaks, which lie on level ground too.
) -> Direction {
    let steepness = 1.0 - safe_pow(saturate(normal.y), steepness_power);
    let x = saturate(2.0 * abs(normal.x)) * 2.0 - 1.0;
    let x_weight = 0.5 + 0.5 * sign(x) * safe_pow(abs(x), 1.0 / max(direction_power, 1e-3));

    let at = on_surface(position);
    let metres = max(abs(wavelength), 1e-4);
    let far = select(0.0, surface.distance / reach, reach > 0.0);
    
    let across_z = heading(angle);
    let across_x = heading(angle + crossing);
    let wind = drift * heading(wind_direction);
    var built_in: RipplePatterns;
    if pattern == 1u {
        // Height shifts the streaks sideways, so on a slope they turn toward its contours.
        let height = select(position.y + slide * surface.time, 0.0, is_on_model());
        let moved = at - wind * surface.time + 0.7 * height * across_z;
        built_in = streak_patterns(moved, across_z, across_x, metres, level_ground, patchiness, fine_streaks, 1.0 / (1.0 + far * far));
    } else {
        // Where one pattern is strong the one that crosses it is weak, so that the two never form a grid.
        let spots = value_noise4(mat2x2f(0.8, 0.6, -0.6, 0.8) * at / (12.0 * metres), 7).xy;
        let patches = smoothstep(vec4f(-0.15), vec4f(0.6), spots.xxyy * vec4f(1.0, -1.0, 1.0, -1.0));
        let depths = 0.5 * mix(vec4f(1.0), patches, patchiness) / (1.0 + far * far * far * far);
        built_in = RipplePatterns(
            drifting(at, across_z, metres, level_ground * depths.x, wind),
            drifting(at, across_x, metres, level_ground * depths.y, wind),
            sliding(at, across_z, 2.0 * metres, depths.z, slide, normal.xz),
            sliding(at, across_x, 2.0 * metres, depths.w, slide, normal.xz),
        );
    }
    let shallow = nlerp(unit_or(shallow_z, built_in.shallow_z), unit_or(shallow_x, built_in.shallow_x), x_weight);
    let steep = nlerp(unit_or(steep_z, built_in.steep_z), unit_or(steep_x, built_in.steep_x), x_weight);
    return nlerp(normal, onto_surface(nlerp(shallow, steep, steepness), normal), strength);
}

/// All four share one set of streaks. Its fine ones face `across_x`.
fn streak_patterns(
    at: vec2f, across_z: vec2f, across_x: vec2f, spacing: f32, level_ground: f32, patchiness: f32, fine: f32, fade: f32,
) -> RipplePatterns {
    let along = vec2f(-across_z.y, across_z.x);
    let streaks = streaks_at(vec2f(dot(at, across_z), dot(at, along)) / spacing, pixel_width(across_z) / spacing);
    let depths = 1.0 + patchiness * streaks.patches;
    let slope = (0.26 * depths.x * streaks.middle + 0.55 * streaks.broad) * across_z;
    let anywhere = 0.13 * fine * depths.y * streaks.fine * across_x + 0.33 * streaks.swell * across_z;
    let shallow = normalize(vec3f(fade * (level_ground * slope + anywhere), 1.0));
    let steep = normalize(vec3f(fade * (slope + anywhere), 1.0));
    return RipplePatterns(shallow, shallow, steep, steep);
}

/// The normal map of ripples that the wind carries along.
fn drifting(at: vec2f, across: vec2f, spacing: f32, slope: f32, wind: vec2f) -> vec3f {
    let moved = wave_at(at, across, spacing, dot(wind, across) * surface.time / spacing, 2);
    return normalize(vec3f(slope * rise(moved, across, spacing) * across, 1.0));
}

/// The normal map of ripples that run downhill.
fn sliding(at: vec2f, across: vec2f, spacing: f32, slope: f32, speed: f32, downhill: vec2f) -> vec3f {
    // A speed that varied with the slope would distort the pattern more and more over time. So one wave
    // moves in each direction, and the slope chooses between them.
    let wave = wave_at(at, across, spacing, 0.0, 5);
    let shift = rotor(speed * surface.time / spacing) * vec2f(1.0, 1.0 - 2.0 * ease(-0.1, 0.1, dot(downhill, across)));
    let moved = times(wave, shift);
    return normalize(vec3f(slope * rise(moved, across, spacing) * across, 1.0));
}

/// A wave as a complex number. Noise rotates and scales it: where the phase changes the crests meander,
/// and where the amplitude passes through zero they fork.
fn wave_at(at: vec2f, across: vec2f, spacing: f32, travelled: f32, seed: i32) -> vec2f {
    let waves = vec2f(dot(at, across), dot(at, vec2f(-across.y, across.x))) / spacing;
    return times(1.3 * value_noise4(waves * vec2f(0.9, 0.2), seed).xy, rotor(waves.x - travelled));
}

/// The unit complex number at an angle, which is given in full turns.
fn rotor(turns: f32) -> vec2f {
    return heading(360.0 * fract(turns));
}

/// The product of two complex numbers.
fn times(a: vec2f, b: vec2f) -> vec2f {
    return b.x * a + b.y * vec2f(-a.y, a.x);
}

/// The ripple's slope at this point of its wave.
fn rise(wave: vec2f, across: vec2f, spacing: f32) -> f32 {
    // The second harmonic makes the windward side long and gentle, and the lee short and steep.
    let harmonic = (wave.x * wave.x - wave.y * wave.y) / max(length(wave), 0.1);
    // Waves finer than a few pixels would show as moire, so they fade out first.
    let per_pixel = pixel_width(across) / spacing;
    return wave.x * ease(0.4, 0.1, per_pixel) + 0.35 * harmonic * ease(0.2, 0.05, per_pixel);
}

/// The metres of ground that the pixel covers in a direction.
fn pixel_width(direction: vec2f) -> f32 {
    return surface.footprint * length(vec2f(1.0, dot(direction, on_surface(surface.view)) * surface.stretch));
}
