// After Jorge Jimenez (2014): the bright light is halved again and again, and the levels are summed on the way back up.

#include "../lib/image.wgsl"

/// The width of the finest glow, as log2 of its fraction of the picture's height: two pixels at 720p.
const FINEST_OCTAVE = -8.5;

/// Makes bright light glow, as it does in a lens.
/// @category Image
/// @alias glare, glow
/// @prepass glow extract downsample upsample
fn bloom(
    image: Image,        // The picture, in unclipped light.
    threshold: f32,      // = 1.0 [0, 4] Only light above this glows.
    knee: f32,           // = 0.5 [0, 1] Softens the threshold, by this share of it.
    intensity: f32,      // = 1.0 [0, 4] How much of the glow is added.
    radius: f32,         // = 0.6 [0, 1] The glow's reach: 0 is tight, 1 spans much of the picture.
    firefly_filter: f32, // = 0.0 [0, 1] Damps lone bright pixels. At 1 it takes the glow off glitter.
    glow: WholeImage,
) -> Image {
    return image + intensity * image_at(glow, surface.screen);
}

/// The part of a texel's light that is over the threshold, eased in across the knee. It is multiplied by its weight in
/// an average, which is in alpha.
fn excess(image: WholeImage, texel: vec2u, threshold: f32, knee: f32, firefly_filter: f32) -> vec4f {
    // One NaN would otherwise spread through the levels into a black block.
    let light = max(finite_light(textureLoad(image, texel, 0).rgb), vec3f(0.0));
    let brightness = max(light.r, max(light.g, light.b));
    let width = max(threshold * knee, 1e-5);
    let eased = clamp(brightness - threshold + width, 0.0, 2.0 * width);
    let over = max(brightness - threshold, eased * eased * (0.25 / width));
    return vec4f(light * (over / max(brightness, 1e-5)), 1.0) * (1.0 / (1.0 + max(firefly_filter, 0.0) * over));
}

/// Halves the picture. The threshold is applied to each pixel before averaging, so one bright pixel counts.
fn extract(image: WholeImage, threshold: f32, knee: f32, firefly_filter: f32) -> Image {
    let size = textureDimensions(image);
    let first = 2u * vec2u(surface.screen * vec2f((size + 1u) / 2u));
    let last = min(first + 1u, size - 1u);
    let sum = excess(image, first, threshold, knee, firefly_filter)
        + excess(image, vec2u(last.x, first.y), threshold, knee, firefly_filter)
        + excess(image, vec2u(first.x, last.y), threshold, knee, firefly_filter)
        + excess(image, last, threshold, knee, firefly_filter);
    return sum.rgb / sum.a;
}

/// The mean of an image at `offset` from this pixel and at its three rotations by a right angle, in texels.
fn ring(image: WholeImage, offset: vec2f) -> vec3f {
    let texel = 1.0 / vec2f(textureDimensions(image));
    let a = offset * texel;
    let b = vec2f(-offset.y, offset.x) * texel;
    let uv = surface.screen;
    return 0.25 * (image_at(image, uv + a) + image_at(image, uv - a) + image_at(image, uv + b) + image_at(image, uv - b));
}

/// The 13-tap filter.
fn downsample(finer: WholeImage) -> Image {
    let outer = 0.25 * ring(finer, vec2f(2.0, 0.0)) + 0.125 * ring(finer, vec2f(2.0));
    return 0.125 * image_at(finer, surface.screen) + 0.5 * ring(finer, vec2f(1.0)) + outer;
}

/// The share of the glow that lies in this level and the coarser ones.
///
/// The glow is spread evenly over a band of octaves. The band is measured against the picture's
/// height and not in pixels, so the radius is the same at any resolution.
fn glow_from(level: u32, radius: f32) -> f32 {
    let octave = f32(level) + 1.0 - log2(picture_size().y);
    let in_finer_levels = saturate((octave - FINEST_OCTAVE) / (1.0 + 6.5 * max(radius, 0.0)));
    return select(1.0 - in_finer_levels, 1.0, level == 0u);
}

/// Mixes one level with all the coarser ones, which four bilinear taps enlarge as a 3 by 3 tent.
fn upsample(finer: WholeImage, coarser: WholeImage, level: u32, radius: f32) -> Image {
    let coarser_share = glow_from(level + 1u, radius) / max(glow_from(level, radius), 1e-6);
    return mix(image_at(finer, surface.screen), ring(coarser, vec2f(0.5)), coarser_share);
}
