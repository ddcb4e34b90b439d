// Runs the functions that a post node names with `@prepass`. `prepass_first`, `_down` and `_up` are generated.

#include "../lib/frame.wgsl"
#include "../lib/screen.wgsl"

@group(0) @binding(2) var coarser_level: texture_2d<f32>;
@group(0) @binding(10) var<uniform> pyramid_level: u32;

/// A prepass has no geometry, so each of its pixels is given the surface of the sky.
fn sky_behind(pixel: Pixel) -> Surface {
    var point = surface_at(pixel.uv * frame.size, vec4f(0.0));
    // The same place, but a function that reads nothing else now needs no part of the frame.
    point.screen = pixel.uv;
    return point;
}

@fragment
fn paint_first(pixel: Pixel) -> @location(0) vec4f {
    return vec4f(storable(prepass_first(sky_behind(pixel))), 1.0);
}

@fragment
fn paint_down(pixel: Pixel) -> @location(0) vec4f {
    return vec4f(storable(prepass_down(sky_behind(pixel), source)), 1.0);
}

@fragment
fn paint_up(pixel: Pixel) -> @location(0) vec4f {
    return vec4f(storable(prepass_up(sky_behind(pixel), source, coarser_level, pyramid_level)), 1.0);
}
