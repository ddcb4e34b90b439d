// What all full-screen passes share.
//
// @supports tiles: a large picture is drawn in tiles, where `pixel.at` and `pixel.uv` count from the tile's corner.
// Remove the line above if your copy takes them for places in the whole picture.

@group(0) @binding(1) var source: texture_2d<f32>;

struct Pixel {
    @builtin(position) at: vec4f,
    @location(0) uv: vec2f,
}

/// One triangle, large enough to cover the picture.
@vertex
fn cover_screen(@builtin(vertex_index) corner: u32) -> Pixel {
    let uv = 2.0 * vec2f(f32(corner & 1u), f32(corner >> 1u));
    return Pixel(vec4f(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0), uv);
}

/// The largest value that the render targets can hold.
const BRIGHTEST = 65000.0;

/// Turns NaN and infinity into 0. It reads the bits, since compilers may assume that `x == x`.
fn finite(light: vec3f) -> vec3f {
    let exponent = bitcast<vec3u>(light) & vec3u(0x7F800000u);
    return select(light, vec3f(), exponent == vec3u(0x7F800000u));
}

/// Clamps bright light so that it does not overflow to infinity. NaN is kept, so that it can be detected.
fn storable(light: vec3f) -> vec3f {
    let bits = bitcast<vec3u>(light);
    let size = bits & vec3u(0x7FFFFFFFu);
    let limit = bitcast<vec3u>(vec3f(BRIGHTEST));
    let is_too_bright = (size > limit) & (size <= vec3u(0x7F800000u));
    return bitcast<vec3f>(select(bits, (bits ^ size) | limit, is_too_bright));
}
