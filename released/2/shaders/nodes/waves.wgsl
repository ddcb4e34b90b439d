#include "../lib/vectors.wgsl"

/// Even stripes between 0 and 1: level strata, bands across the ground, or rings.
/// @category Pattern
/// @alias wave texture, stripes=bands
fn waves(
    position: vec3f,  // = surface.position
    spacing: f32,     // = 4 [0.05, 100] Metres from one stripe to the next.
    direction: vec3f, // = [1, 0, 0] [-1, 1] Across the stripes: [0, 1, 0] gives strata. Rings go around it.
    pattern: u32,     // = bands {bands, rings}
    shape: u32,       // = sine {sine, triangle, saw, square}
    phase: f32,       // = 0 [0, 1] Shifts them, in stripes.
) -> f32 {
    let axis = unit_or(direction, vec3f(1.0, 0.0, 0.0));
    let along = dot(position, axis);
    let metres = max(abs(spacing), 1e-4);
    let t = fract(select(along, length(position - along * axis), pattern == 1u) / metres + phase);
    let triangle = 1.0 - abs(2.0 * t - 1.0);
    let pixel = surface.footprint / metres;
    var wave = 0.5 - 0.5 * cos(6.2831853 * t);
    switch shape {
        case 1u: { wave = triangle; }
        // A gradient makes strata of this, so its mean would be just one of their colours.
        case 2u: { return t; }
        case 3u: { wave = ease(0.5 - pixel, 0.5 + pixel, triangle); }
        default: {}
    }
    // Stripes that are too fine for the pixels fade to their mean.
    return mix(wave, 0.5, ease(0.25, 0.6, pixel));
}
