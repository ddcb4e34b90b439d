// Reads a `WholeImage`, in a post node. A `uv` is a place in the picture, as `surface.screen` is.

#include "frame.wgsl"

@group(0) @binding(14) var image_sampler: sampler;
@group(0) @binding(15) var distance_buffer: texture_2d<f32>;

/// The light at `uv`, interpolated between pixels. Outside the picture, its edge continues.
fn image_at(image: WholeImage, uv: vec2f) -> Image {
    return textureSampleLevel(image, image_sampler, uv, 0.0).rgb;
}

/// The light at `uv` after a blur that is close to a Gaussian one. Any width costs the same.
///
/// `width` is a share of the picture's height: a thin line spreads to that width at half its brightness.
fn image_blurred(image: WholeImage, uv: vec2f, width: f32) -> Image {
    // In pixels squared. A spline through mip level n has the variance 7/12 4^n - 1/4.
    let height = f32(textureDimensions(image).y);
    let sigma = min(abs(width), 4.0) * height / 2.355;
    let spread = (sigma * sigma + 0.25) * 12.0 / 7.0;
    if spread < 1.0 {
        let sharp = textureSampleLevel(image, image_sampler, uv, 0.0).rgb;
        return mix(sharp, image_spline(image, uv, 0.0), 3.0 * sigma * sigma);
    }
    let last = floor(log2(height + 0.5));
    let level = clamp(floor(0.5 * log2(spread)), 0.0, last);
    let coarser_share = saturate((spread / exp2(2.0 * level) - 1.0) / 3.0);
    return mix(image_spline(image, uv, level), image_spline(image, uv, min(level + 1.0, last)), coarser_share);
}

/// A cubic B-spline through one mip level, from four bilinear taps (Sigg and Hadwiger, 2005).
fn image_spline(image: WholeImage, uv: vec2f, level: f32) -> vec3f {
    let size = vec2f(max(textureDimensions(image) >> vec2u(u32(level)), vec2u(1u)));
    let texel = floor(uv * size - 0.5);
    let t = uv * size - 0.5 - texel;
    let first = (1.0 - t) * (1.0 - t) * (1.0 - t) / 6.0;
    let low_pair = first + 2.0 / 3.0 + t * t * (0.5 * t - 1.0);
    let low = (texel + 0.5 - first / low_pair) / size;
    let high = (texel + 1.5 + t * t * t / (6.0 - 6.0 * low_pair)) / size;
    let top_left = textureSampleLevel(image, image_sampler, low, level);
    let top_right = textureSampleLevel(image, image_sampler, vec2f(high.x, low.y), level);
    let bottom_left = textureSampleLevel(image, image_sampler, vec2f(low.x, high.y), level);
    let bottom_right = textureSampleLevel(image, image_sampler, high, level);
    return mix(mix(bottom_right, bottom_left, low_pair.x), mix(top_right, top_left, low_pair.x), low_pair.y).rgb;
}

/// The metres from the eye to what is seen at `uv`. The sky is at `SKY_DISTANCE`.
fn distance_at(uv: vec2f) -> f32 {
    let size = vec2f(textureDimensions(distance_buffer));
    return textureLoad(distance_buffer, vec2u(clamp(uv * size, vec2f(0.0), size - 1.0)), 0).x;
}

/// In pixels. It is that of the finished picture, whatever the node's `@scale`.
fn picture_size() -> vec2f {
    return frame.size;
}

/// Turns an offset in shares of the picture's height into one in `uv`, so that a circle stays round.
fn uv_offset(offset: vec2f) -> vec2f {
    return offset * vec2f(frame.size.y / frame.size.x, 1.0);
}

/// The `uv` at which a direction from the eye is seen. `z` is above 0 if that is in front of the eye.
fn uv_toward(direction: vec3f) -> vec3f {
    let ahead = dot(direction, frame.forward);
    let across = vec2f(dot(direction, frame.right), -dot(direction, frame.up));
    return vec3f(0.5 + 0.5 * across / (frame.spread * max(ahead, 1e-3)), ahead);
}

/// Turns NaN and infinity into 0, so that one bad pixel does not spread.
fn finite_light(light: vec3f) -> vec3f {
    let exponent = bitcast<vec3u>(light) & vec3u(0x7F800000u);
    return select(light, vec3f(0.0), exponent == vec3u(0x7F800000u));
}
