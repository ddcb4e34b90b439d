// Changes an image's size: for the mip levels that `image_blurred` reads, and after a last node with `@scale`.

#include "../lib/screen.wgsl"

@group(0) @binding(3) var bilinear: sampler;

fn source_at(uv: vec2f) -> vec4f {
    return textureSampleLevel(source, bilinear, uv, 0.0);
}

/// Mip level 0. A NaN is left out, or it would spread over the whole of the last level.
@fragment
fn copy(pixel: Pixel) -> @location(0) vec4f {
    return vec4f(finite(textureLoad(source, vec2u(pixel.at.xy), 0).rgb), 1.0);
}

/// The next mip level. Four bilinear taps weigh the texels by 1, 3, 3, 1 along each axis.
@fragment
fn halve(pixel: Pixel) -> @location(0) vec4f {
    let a = 0.75 / vec2f(textureDimensions(source));
    let b = vec2f(-a.x, a.y);
    return 0.25 * (source_at(pixel.uv + a) + source_at(pixel.uv - a) + source_at(pixel.uv + b) + source_at(pixel.uv - b));
}

@fragment
fn enlarge(pixel: Pixel) -> @location(0) vec4f {
    return source_at(pixel.uv);
}
