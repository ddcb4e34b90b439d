// Runs post nodes on every pixel. `apply_node` is generated from those that follow one another.

#include "../lib/frame.wgsl"
#include "../lib/screen.wgsl"

@group(0) @binding(2) var geometry_buffer: texture_2d<f32>;

@fragment
fn paint(pixel: Pixel) -> @location(0) vec4f {
    let light = textureLoad(source, vec2u(pixel.at.xy), 0).rgb;
    let point = surface_at(pixel.at.xy, textureLoad(geometry_buffer, vec2u(pixel.at.xy), 0));
    return vec4f(storable(apply_node(point, light)), 1.0);
}
