// Noise that anti-aliasing averages away.

#include "frame.wgsl"

/// From 0 to 1, for each pixel of the tile and for each sample (Jimenez's interleaved gradient noise, 2014).
fn pixel_noise(pixel: vec2f) -> f32 {
    let place = floor(pixel + frame.tile_origin);
    return fract(52.9829189 * fract(dot(place, vec2f(0.06711056, 0.00583715))) + frame.jitter.x);
}
