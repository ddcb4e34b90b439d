#include "../lib/vectors.wgsl"

/// Darkens the picture toward its corners.
/// @category Image
fn vignette(
    image: Image,
    strength: f32, // = 0.5 [0, 1]
    start: f32,    // = 0.35 [0, 1] Where it begins, from 0 at the centre to 1 in a corner.
    end: f32,      // = 1.1 [0, 1.5] Where it is full.
    color: Color,  // = #000000 What the corners are multiplied by.
) -> Image {
    let from_centre = distance(surface.screen, vec2f(0.5)) * sqrt(2.0);
    return image * mix(vec3f(1.0), color, strength * ease(start, end, from_centre));
}
