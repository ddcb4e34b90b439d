// Bloom's passes, after Jorge Jimenez (2014): extract, downsample, weigh, upsample, add.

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

struct BloomLevel {
    index: f32, // 0 is half the picture's size.
    radius: f32,
}

@group(0) @binding(10) var<uniform> bloom_level: BloomLevel;

/// The width of the finest glow, as log2 of its fraction of the picture's height: two pixels at 720p.
const FINEST_OCTAVE = -8.5;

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

/// Halves the picture. The threshold is applied to each pixel before averaging, so one bright pixel counts.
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

/// The mean of the source at `across` and at its three rotations by a right angle, in texels.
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

/// The share of the glow that lies in this level and the finer ones.
///
/// The glow is spread evenly over a band of octaves. The band is measured against the picture's
/// height and not in pixels, so the radius is the same at any resolution.
fn glow_up_to(level: f32) -> f32 {
    let height = textureDimensions(source).y;
    let octave = level + 1.0 - log2(f32(height));
    let share = saturate((octave + 1.0 - FINEST_OCTAVE) / (1.0 + 6.5 * bloom_level.radius));
    let is_one_pixel_high = height <= 1u << u32(level + 1.0);
    return select(select(share, 1.0, is_one_pixel_high), 0.0, level < 0.0);
}

/// A level's weight in the glow, by which it is multiplied. The weights add up to 1.
@fragment
fn weigh(pixel: Pixel) -> @location(0) vec4f {
    return vec4f(glow_up_to(bloom_level.index) - glow_up_to(bloom_level.index - 1.0));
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
