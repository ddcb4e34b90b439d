#include "../lib/mapping.wgsl"
#include "../lib/noise.wgsl"

/// Soft patches between 0 and 1, mapped onto the surface.
/// @category Pattern
/// @alias noise texture, simple noise, fbm
fn noise(
    position: vec3f,  // = surface.position
    size: f32,        // = 10 [0.1, 100] Metres across the largest patches.
    octaves: u32,     // = 3 [1, 8] Layers of ever finer detail, at most 12.
    persistence: f32, // = 0.5 [0, 1] Each layer's strength, as a fraction of the one before.
    seed: i32,        // = 0 [0, 100]
) -> f32 {
    var at = on_surface(position) / max(abs(size), 1e-4);
    var weight = 1.0;
    var sum = 0.0;
    var total = 0.0;
    for (var octave = 0u; octave < clamp(octaves, 1u, 12u); octave++) {
        sum += weight * value_noise(at, seed * 16 + i32(octave));
        total += abs(weight);
        weight *= persistence;
        // Each layer is twice as fine, and rotated so that the grids never line up.
        at = mat2x2f(1.6, 1.2, -1.2, 1.6) * at;
    }
    return 0.5 + 0.5 * sum / total;
}
