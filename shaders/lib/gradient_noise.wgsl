// Perlin's gradient noise, which has no blocky look.

#include "noise.wgsl"

/// Two independent channels in about -1..1, with features about one unit across.
fn perlin_noise2(at: vec2f, seed: i32) -> vec2f {
    let cell = vec2i(floor(at));
    let t = fract(at);
    let eased = t * t * t * (t * (6.0 * t - 15.0) + 10.0);
    let near = mix(perlin_corner(cell, vec2i(0, 0), t, seed), perlin_corner(cell, vec2i(1, 0), t, seed), eased.x);
    let far = mix(perlin_corner(cell, vec2i(0, 1), t, seed), perlin_corner(cell, vec2i(1, 1), t, seed), eased.x);
    return 1.6 * mix(near, far, eased.y);
}

/// Two random slopes through one corner of a cell, measured at `t` within it.
fn perlin_corner(cell: vec2i, corner: vec2i, t: vec2f, seed: i32) -> vec2f {
    let slopes = 2.0 * random4(vec4i(cell + corner, seed, 0)) - 1.0;
    let offset = t - vec2f(corner);
    return slopes.xy * offset.x + slopes.zw * offset.y;
}

/// The place for the next octave: twice as fine, and turned and shifted so that the grids never line up.
fn next_octave(at: vec2f) -> vec2f {
    return mat2x2f(1.6, 1.2, -1.2, 1.6) * at + 17.31;
}

/// From 1 for features of this many metres that a pixel can show, to 0 for those that would flicker.
fn octave_visibility(metres: f32) -> f32 {
    return saturate(0.5 * metres / max(surface.footprint, 1e-9) - 0.5);
}

/// Octaves of `perlin_noise2`, in about -1..1. `size` is the metres across the largest features.
fn perlin_octaves2(position: vec2f, size: f32, octaves: u32, persistence: f32, seed: i32) -> vec2f {
    var metres = max(abs(size), 1e-4);
    var at = position / metres;
    var weight = 1.0;
    var sum = vec2f(0.0);
    var power = 0.0;
    for (var octave = 0u; octave < clamp(octaves, 1u, 12u); octave++) {
        sum += weight * octave_visibility(metres) * perlin_noise2(at, seed * 16 + i32(octave));
        power += weight * weight;
        weight *= persistence;
        metres *= 0.5;
        at = next_octave(at);
    }
    return sum * inverseSqrt(power);
}
