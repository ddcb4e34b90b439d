// Runs one post node on every pixel. `apply_node` is generated from that node.

#include "../lib/frame.wgsl"
#include "../lib/screen.wgsl"

@fragment
fn paint(pixel: Pixel) -> @location(0) vec4f {
    let light = textureLoad(source, vec2u(pixel.at.xy), 0).rgb;
    return vec4f(storable(apply_node(surface_at(pixel.at.xy, vec4f()), light)), 1.0);
}
