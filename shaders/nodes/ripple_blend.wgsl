#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

/// Wind ripples. Four patterns are blended by how steep the ground is and which way it faces.
///
/// Wire a normal map (x along +X, y along +Z, z up) into any of the four to replace it.
/// @category Normal
fn ripple_blend(
    normal: Direction,    // = surface.normal
    strength: f32,        // = 0.5 [0, 1]
    steepness_power: f32, // = 8 [0.5, 64] Higher brings the steep ripples onto gentler slopes.
    direction_power: f32, // = 2 [0.2, 8] Higher switches more sharply between X and Z ripples.
    wavelength: f32,      // = 0.8 [0.05, 8] Metres between shallow crests. Steep ones are twice that.
    angle: f32,           // = 0 [-90, 90] Turns the patterns, in degrees.
    shallow_x: Direction, // For level ground, with crests along X. Zero means the built-in pattern.
    shallow_z: Direction, // For level ground, with crests along Z.
    steep_x: Direction,   // For slopes, with crests along X.
    steep_z: Direction,   // For slopes, with crests along Z.
    position: vec3f,      // = surface.position
) -> Direction {
    let steepness = 1.0 - safe_pow(saturate(normal.y), steepness_power);
    let x = saturate(2.0 * abs(normal.x)) * 2.0 - 1.0;
    let xness = 0.5 + 0.5 * sign(x) * safe_pow(abs(x), 1.0 / max(direction_power, 1e-3));

    let across_z = heading(angle);
    let across_x = vec2f(-across_z.y, across_z.x);
    let shallow = nlerp(
        unit_or(shallow_z, ripples(position.xz, across_z, wavelength, 0.2)),
        unit_or(shallow_x, ripples(position.xz, across_x, wavelength, 0.2)),
        xness,
    );
    let steep = nlerp(
        unit_or(steep_z, ripples(position.xz, across_z, 2.0 * wavelength, 0.5)),
        unit_or(steep_x, ripples(position.xz, across_x, 2.0 * wavelength, 0.5)),
        xness,
    );
    return nlerp(normal, onto_ground(nlerp(shallow, steep, steepness), normal), strength);
}

/// The normal map of ripples that follow one another along `across`.
fn ripples(at: vec2f, across: vec2f, spacing: f32, slope: f32) -> vec3f {
    let metres = max(abs(spacing), 1e-4);
    let waves = vec2f(dot(at, across), dot(at, vec2f(-across.y, across.x))) / metres;
    // Noise turns and scales the wave, like a complex number: where it turns the crests wander,
    // and where it passes through zero they fork.
    let drift = value_noise4(waves * vec2f(0.35, 0.14), i32(slope * 10.0)).xy * 1.3;
    let phase = 6.2831853 * waves.x;
    let wave = drift.x * vec2f(cos(phase), sin(phase)) + drift.y * vec2f(-sin(phase), cos(phase));
    // The second harmonic makes the windward side long and gentle, and the lee short and steep.
    let harmonic = (wave.x * wave.x - wave.y * wave.y) / max(length(wave), 0.1);

    // Waves finer than a few pixels would show as moire, so they fade out first.
    let toward_eye = dot(across, surface.view.xz);
    let per_pixel = surface.footprint * length(vec2f(1.0, toward_eye * surface.stretch)) / metres;
    let rise = wave.x * ease(0.45, 0.1, per_pixel) + 0.35 * harmonic * ease(0.22, 0.05, per_pixel);
    return normalize(vec3f(slope * rise * across, 1.0));
}
