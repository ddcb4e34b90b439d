#include "../lib/gradient_noise.wgsl"
#include "../lib/mapping.wgsl"

/// Perlin noise between 0 and 1, mapped onto the surface. It is more even than `noise`.
/// @category Pattern
/// @alias perlin, noise texture
/// @unit m: size
fn gradient_noise(
    position: vec3f,  // = surface.position
    size: f32,        // = 10 [0.1, 100] Metres across the largest features.
    octaves: u32,     // = 4 [1, 8] Layers of ever finer detail, at most 12.
    persistence: f32, // = 0.5 [0, 1] Each layer's strength, as a fraction of the one before.
    seed: i32,        // = 0 [0, 100]
) -> f32 {
    return saturate(0.5 + 0.5 * perlin_octaves2(on_surface(position), size, octaves, persistence, seed).x);
}
