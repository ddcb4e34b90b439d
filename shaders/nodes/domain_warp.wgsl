#include "../lib/gradient_noise.wgsl"
#include "../lib/mapping.wgsl"

/// Bends a position with noise. Wire it into a pattern's `position`, and straight lines wander.
/// @category Pattern
/// @alias distortion
/// @unit m: strength, size
fn domain_warp(
    position: vec3f, // = surface.position
    strength: f32,   // = 1 [0, 20] The most metres by which it moves.
    size: f32,       // = 8 [0.1, 200] Metres from one bend to the next.
    octaves: u32,    // = 3 [1, 8] Layers of ever finer bends, at most 12.
    seed: i32,       // = 0 [0, 100]
) -> vec3f {
    let shift = strength * perlin_octaves2(on_surface(position), size, octaves, 0.45, seed + 1000);
    // The height moves too, so that strata bend.
    return position + vec3f(shift.x, 0.5 * (shift.x - shift.y), shift.y);
}
