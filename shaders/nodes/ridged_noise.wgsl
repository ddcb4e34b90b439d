#include "../lib/gradient_noise.wgsl"
#include "../lib/mapping.wgsl"

/// About the mean of one octave, which stands in for those that are too fine to show.
const MEAN_RIDGE = 0.6;

/// Sharp ridges between 0 and 1, for mountains, veins and gullies (Musgrave's ridged multifractal).
/// @category Pattern
/// @alias musgrave
/// @unit m: size
fn ridged_noise(
    position: vec3f,  // = surface.position
    size: f32,        // = 40 [0.1, 400] Metres from one of the largest ridges to the next.
    octaves: u32,     // = 5 [1, 8] Layers of ever finer detail, at most 12.
    persistence: f32, // = 0.45 [0, 1] Each layer's strength, as a fraction of the one before.
    seed: i32,        // = 0 [0, 100]
) -> f32 {
    var metres = max(abs(size), 1e-4);
    var at = on_surface(position) / metres;
    var weight = 1.0;
    var ridge = 1.0;
    var sum = 0.0;
    var total = 0.0;
    for (var octave = 0u; octave < clamp(octaves, 1u, 12u); octave++) {
        let crest = saturate(1.0 - abs(perlin_noise2(at, seed * 16 + i32(octave)).x));
        // Each layer is weighed by the one before, so valleys stay smooth.
        ridge = saturate(1.5 * ridge) * mix(MEAN_RIDGE, crest * crest, octave_visibility(metres));
        sum += weight * ridge;
        total += weight;
        weight *= abs(persistence);
        metres *= 0.5;
        at = next_octave(at);
    }
    return sum / total;
}
