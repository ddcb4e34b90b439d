// Bloom's passes, after Jorge Jimenez (2014): extract, downsample, upsample, add.

#include "../lib/screen.wgsl"

struct Bloom {
    threshold: f32,
    knee: f32,
    firefly_filter: f32,
    gain: f32,
}

@group(0) @binding(0) var<uniform> bloom: Bloom;
@group(0) @binding(2) var glow: texture_2d<f32>;
@group(0) @binding(3) var bilinear: sampler;

fn brightness(light: vec3f) -> f32 {
    return max(light.r, max(light.g, light.b));
}

/// The part of `light` that is over the threshold, eased in across the knee.
fn excess(light: vec3f) -> vec3f {
    let over = brightness(light) - bloom.threshold;
    let knee = max(bloom.threshold * bloom.knee, 1e-5);
    let eased = clamp(over + knee, 0.0, 2.0 * knee);
    return light * max(over, eased * eased / (4.0 * knee)) / max(brightness(light), 1e-5);
}

/// Halves the picture. Each pixel meets the threshold before it is averaged, so one spark counts.
@fragment
fn extract(pixel: Pixel) -> @location(0) vec4f {
    var sum = vec4f();
    for (var corner = 0u; corner < 4u; corner++) {
        let at = min(2u * vec2u(pixel.at.xy) + vec2u(corner & 1u, corner >> 1u), textureDimensions(source) - 1u);
        // One NaN would otherwise spread through the chain into a black block.
        let light = excess(max(finite(textureLoad(source, at, 0).rgb), vec3f()));
        sum += vec4f(light, 1.0) / (1.0 + bloom.firefly_filter * brightness(light));
    }
    return sum / sum.a;
}

/// The mean of the source at `across` and at its three turns by a right angle, in texels.
fn ring(uv: vec2f, across: vec2f) -> vec4f {
    let texel = 1.0 / vec2f(textureDimensions(source));
    let a = across * texel;
    let b = vec2f(-across.y, across.x) * texel;
    return 0.25 * (tap_at(uv + a) + tap_at(uv - a) + tap_at(uv + b) + tap_at(uv - b));
}

fn tap_at(uv: vec2f) -> vec4f {
    return textureSampleLevel(source, bilinear, uv, 0.0);
}

/// The 13-tap filter.
@fragment
fn downsample(pixel: Pixel) -> @location(0) vec4f {
    let outer = 0.25 * ring(pixel.uv, vec2f(2.0, 0.0)) + 0.125 * ring(pixel.uv, vec2f(2.0));
    return 0.125 * tap_at(pixel.uv) + 0.5 * ring(pixel.uv, vec2f(1.0)) + outer;
}

/// A 3 by 3 tent, which four bilinear taps make.
@fragment
fn upsample(pixel: Pixel) -> @location(0) vec4f {
    return bloom.gain * ring(pixel.uv, vec2f(0.5));
}

@fragment
fn add_glow(pixel: Pixel) -> @location(0) vec4f {
    let light = textureLoad(source, vec2u(pixel.at.xy), 0).rgb;
    return vec4f(storable(light + bloom.gain * textureSampleLevel(glow, bilinear, pixel.uv, 0.0).rgb), 1.0);
}
