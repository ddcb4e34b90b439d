#include "../lib/image.wgsl"
#include "../lib/noise.wgsl"

/// The grain of photographic film. It belongs after `tonemap`.
/// @category Image
fn film_grain(
    image: Image,
    strength: f32, // = 0.08 [0, 1]
    size: f32,     // = 0.002 [0.0005, 0.02] One grain, as a share of the picture's height.
    colored: f32,  // = 0.2 [0, 1] How much the red, green and blue grains differ.
    rate: f32,     // = 24 [0, 60] How often in a second the grain changes.
) -> Image {
    let at = surface.screen / uv_offset(vec2f(max(size, 1e-5)));
    // Half a step is added so that rounding cannot give two frames the same grain.
    let seed = 2 * i32(floor(surface.time * rate + 0.5));
    // The second layer is turned, so that no grid shows.
    let noise = value_noise4(at, seed) + value_noise4(mat2x2f(0.8, 0.6, -0.6, 0.8) * at, seed + 1);
    // Grains that are smaller than a pixel average out.
    let visible = saturate(size * picture_size().y);
    return image * max(1.0 + strength * visible * mix(noise.aaa, noise.rgb, colored), vec3f(0.0));
}
