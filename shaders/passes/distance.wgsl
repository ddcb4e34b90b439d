// Stores each pixel's distance for `distance_at`. Unlike the geometry buffer, this is kept whole for a tiled picture.

#include "../lib/frame.wgsl"
#include "../lib/screen.wgsl"

@fragment
fn paint(pixel: Pixel) -> @location(0) vec4f {
    let centre = pixel.at.xy - frame.tile_origin;
    let geometry = textureLoad(source, vec2u(centre), 0);
    return vec4f(select(SKY_DISTANCE, surface_at(centre, geometry).distance, is_ground(geometry)));
}
