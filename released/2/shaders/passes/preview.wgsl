// Shows any one value of the graph. `node_value` is generated, and holds every surface node.

#include "../lib/frame.wgsl"
#include "../lib/screen.wgsl"

const NO_TAP = 0xFFFFFFFFu;
const TAPS_PER_ROW = 256u;

@fragment
fn paint(pixel: Pixel) -> @location(0) vec4f {
    let geometry = textureLoad(source, vec2u(pixel.at.xy), 0);
    let tap = select(frame.sky_tap, frame.ground_tap, is_ground(geometry));
    let value = node_value(surface_at(pixel.at.xy, geometry), tap);
    return vec4f(storable(value.rgb), f32(tap != NO_TAP)) * frame.weight;
}

/// Writes every value at one pixel of the picture, each to a separate texel.
@fragment
fn probe(pixel: Pixel) -> @location(0) vec4f {
    let geometry = textureLoad(source, vec2u(frame.probe), 0);
    return node_value(surface_at(frame.probe, geometry), u32(pixel.at.y) * TAPS_PER_ROW + u32(pixel.at.x));
}
