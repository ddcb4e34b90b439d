// Shades the scene. `shade` and `shade_sky` are generated from the graph.

#include "../lib/frame.wgsl"
#include "../lib/screen.wgsl"

@fragment
fn paint(pixel: Pixel) -> @location(0) vec4f {
    let geometry = textureLoad(source, vec2u(pixel.at.xy), 0);
    let point = surface_at(pixel.at.xy, geometry);
    var light: Color;
    if is_ground(geometry) {
        light = shade(point);
    } else {
        light = shade_sky(point);
    }
    return vec4f(storable(light), 1.0) * frame.weight;
}
