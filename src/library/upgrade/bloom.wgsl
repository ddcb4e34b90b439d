// Stands in for `nodes/bloom.wgsl` while the project has an edited `passes/bloom.wgsl` from release 1.

#include "../lib/image.wgsl"
#include "../passes/bloom.wgsl"

/// Makes bright light glow, as it does in a lens. It is drawn with your `passes/bloom.wgsl`.
/// @category Image
/// @prepass glow first_level level_down level_up
fn bloom(
    image: WholeImage,
    threshold: f32,      // = 1.0 [0, 4] Only light above this glows.
    knee: f32,           // = 0.5 [0, 1] Softens the threshold, by this share of it.
    intensity: f32,      // = 1.0 [0, 4] How much of the glow is added.
    radius: f32,         // = 0.6 [0, 1] The glow's reach: 0 is tight, 1 spans much of the picture.
    firefly_filter: f32, // = 0.0 [0, 1] Damps lone bright pixels. At 1 it takes the glow off glitter.
    glow: WholeImage,
) -> Image {
    set_bloom(threshold, knee, firefly_filter, intensity);
    return add_glow(image, glow, pixel_of(textureDimensions(image))).rgb;
}

fn pixel_of(size: vec2u) -> Pixel {
    return Pixel(vec4f(floor(surface.screen * vec2f(size)) + 0.5, 0.0, 1.0), surface.screen);
}

fn first_level(image: WholeImage, threshold: f32, knee: f32, firefly_filter: f32) -> Image {
    set_bloom(threshold, knee, firefly_filter, 1.0);
    return extract(image, image, pixel_of((textureDimensions(image) + 1u) / 2u)).rgb;
}

fn level_down(finer: WholeImage, threshold: f32, knee: f32, firefly_filter: f32) -> Image {
    set_bloom(threshold, knee, firefly_filter, 1.0);
    return downsample(finer, finer, pixel_of((textureDimensions(finer) + 1u) / 2u)).rgb;
}

fn level_up(finer: WholeImage, coarser: WholeImage, level: u32, threshold: f32, knee: f32, firefly_filter: f32, radius: f32) -> Image {
    set_bloom(threshold, knee, firefly_filter, 1.0);
    let octave = f32(level) + 10.5 - log2(picture_size().y);
    let up_to = saturate((octave - vec2f(1.0, 0.0)) / (1.0 + 6.5 * max(radius, 0.0))) * vec2f(f32(level > 0u), 1.0);
    let wider = upsample(coarser, coarser, pixel_of(textureDimensions(finer))).rgb;
    return mix(image_at(finer, surface.screen), wider, (1.0 - up_to.y) / max(1.0 - up_to.x, 1e-6));
}
