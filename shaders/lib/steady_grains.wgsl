// Grains that do not flicker as the camera moves.
//
// A square cell is less than a pixel high where the ground is seen at a slant, and one sample of it aliases. These cells
// are longer toward the eye, and neighbours blend smoothly. They come in lattices that are fixed to the ground,
// each with a size, an elongation and a direction. A pixel mixes the four lattices nearest to what it needs (after
// Deliot and Belcour, 2023).

#include "mapping.wgsl"
#include "noise.wgsl"

/// Smaller grains than this many pixels would flicker.
const STEADY_SCALE = 1.9;
/// A grain's height on screen over its width, where the ground is seen at a slant.
const ASPECT = 0.5;
const MAX_ELONGATION = 16.0;
/// In half a turn.
const LATTICE_DIRECTIONS = 16.0;

/// The four lattices whose cells are about `pixels` across, on the surface that is being shaded. Each column has the
/// cells' width in half octaves, their elongation in octaves, the number of their direction, and the lattice's share.
fn nearest_lattices(pixels: f32) -> mat4x4f {
    let slanted = on_surface(surface.view - surface.normal * dot(surface.view, surface.normal));
    let direction = atan2(slanted.y, slanted.x + 1e-9) * LATTICE_DIRECTIONS / 3.14159265;
    let width = clamp(surface.speck * pixels, 1e-5, 1e5);
    let wanted = vec3f(2.0 * log2(width), log2(clamp(ASPECT * surface.stretch, 1.0, MAX_ELONGATION)), direction);

    // The corners of the tetrahedron around it, in a cube of lattices.
    let first = floor(wanted);
    let t = wanted - first;
    let is_greater = vec3f(vec3(t.x >= t.y, t.y >= t.z, t.z > t.x));
    let second = min(is_greater, 1.0 - is_greater.zxy);
    let third = max(is_greater, 1.0 - is_greater.zxy);
    let sorted = vec3f(dot(t, second), dot(t, third - second), dot(t, 1.0 - third));
    let shares = vec4f(1.0, sorted) - vec4f(sorted, 0.0);
    return mat4x4f(vec4f(first, shares.x), vec4f(first + second, shares.y), vec4f(first + third, shares.z), vec4f(first + 1.0, shares.w));
}

/// The four grains of one lattice around a point.
struct NearGrains {
    dice: mat4x4f,  // Four columns of random numbers in 0..1, with a row for each grain.
    weights: vec4f, // They add up to 1.
}

fn near_grains(at: vec2f, lattice: vec3f, seed: i32) -> NearGrains {
    // Square cells need no direction, and opposite directions are the same.
    let direction = (i32(lattice.z) & (i32(LATTICE_DIRECTIONS) - 1)) * i32(lattice.y > 0.0);
    let angle = f32(direction) * 3.14159265 / LATTICE_DIRECTIONS;
    let along = vec2f(cos(angle), sin(angle));
    let place = vec2f(dot(at, along), dot(at, vec2f(-along.y, along.x))) * exp2(-0.5 * lattice.x - vec2f(lattice.y, 0.0));

    let words = corner_words(vec2i(floor(place)), ((seed * 128 + i32(lattice.x)) * 8 + i32(lattice.y)) * 32 + direction);
    let dice = mat4x4f(byte_of(words, 0u), byte_of(words, 8u), byte_of(words, 16u), byte_of(words, 24u));

    let t = smoothstep(vec2f(0.0), vec2f(1.0), fract(place));
    return NearGrains(dice, vec4f(1.0 - t.x, t.x, 1.0 - t.x, t.x) * vec4f(vec2f(1.0 - t.y), t.yy));
}

fn byte_of(words: vec4u, shift: u32) -> vec4f {
    return (vec4f(vec4i((words >> vec4u(shift)) & vec4u(255u))) + 0.5) / 256.0;
}

/// Three random numbers with a mean of 0 and a variance of 1, in grains that are `pixels` across.
fn steady_noise(at: vec2f, pixels: f32) -> vec3f {
    let lattices = nearest_lattices(pixels);
    var sum = vec3f(0.0);
    var variance = 0.0;
    for (var index = 0; index < 4; index++) {
        let grains = near_grains(at, lattices[index].xyz, 0);
        let weights = lattices[index].w * grains.weights;
        sum += (weights * grains.dice).xyz;
        variance += dot(weights, weights) / 12.0;
    }
    return (sum - 0.5) * inverseSqrt(variance);
}
