// Copies one tile of a large picture to its place in the whole.

#include "../lib/frame.wgsl"
#include "../lib/screen.wgsl"

@fragment
fn paint(pixel: Pixel) -> @location(0) vec4f {
    return textureLoad(source, vec2u(pixel.at.xy - frame.tile_origin), 0);
}
