// Shows one output of a simulation from straight above, with its whole grid in view.

#include "../lib/frame.wgsl"
#include "../lib/grid.wgsl"
#include "../lib/screen.wgsl"

/// Which of a cell's four numbers the output has.
struct Channels {
    first: u32,
    count: u32,
}

@group(0) @binding(10) var<uniform> channels: Channels;

@fragment
fn paint(pixel: Pixel) -> @location(0) vec4f {
    let placement = grid_placement(source);
    let uv = 0.5 + (pixel.uv - 0.5) * frame.size / min(frame.size.x, frame.size.y);
    let cell = grid_texel(source, placement, floor(uv * placement.cells));
    let index = min(channels.first + vec3u(0u, 1u, 2u) * u32(channels.count > 1u), vec3u(3u));
    let color = vec3f(cell[index.x], cell[index.y], cell[index.z] * f32(channels.count != 2u));
    return vec4f(storable(color), 1.0) * f32(all(uv == saturate(uv)));
}
