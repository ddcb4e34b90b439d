// Runs post nodes on every pixel. `apply_node` is generated from those that share a pass.

#include "../lib/frame.wgsl"
#include "../lib/screen.wgsl"

@group(0) @binding(2) var geometry_buffer: texture_2d<f32>;
@group(0) @binding(3) var post_sampler: sampler;

/// The surface behind a place in the picture, which is given in pixels.
fn surface_behind(place: vec2f) -> Surface {
    let centre = place - frame.tile_origin;
    let texel = clamp(vec2i(centre), vec2i(0), vec2i(textureDimensions(geometry_buffer)) - 1);
    return surface_at(centre, textureLoad(geometry_buffer, texel, 0));
}

/// For nodes that read one pixel of one image, at full size.
@fragment
fn paint(pixel: Pixel) -> @location(0) vec4f {
    let light = textureLoad(source, vec2u(pixel.at.xy), 0).rgb;
    return vec4f(storable(apply_node(surface_behind(pixel.at.xy), light)), 1.0);
}

/// For all others. `apply_node` reads their images itself, with the two functions below.
@fragment
fn paint_from_images(pixel: Pixel) -> @location(0) vec4f {
    var point = surface_behind(pixel.uv * frame.size);
    // The same place, but nodes that read nothing else now need no part of the frame.
    point.screen = pixel.uv;
    return vec4f(storable(apply_node(point, vec3f(0.0))), 1.0);
}

fn load_pixel(image: texture_2d<f32>, uv: vec2f) -> vec3f {
    return textureLoad(image, vec2u(uv * vec2f(textureDimensions(image))), 0).rgb;
}

/// For an image of another size than the target.
fn resample_pixel(image: texture_2d<f32>, uv: vec2f) -> vec3f {
    return textureSampleLevel(image, post_sampler, uv, 0.0).rgb;
}
