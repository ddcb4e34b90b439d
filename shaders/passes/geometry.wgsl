// Draws the ground's mesh into the geometry buffer, which is kept until the camera or terrain changes.

#include "../lib/frame.wgsl"

const NEAREST = 0.002;

struct Corner {
    @builtin(position) clip: vec4f,
    @location(0) gradient: vec2f,
    @location(1) sunlight: f32,
}

@vertex
fn project(@location(0) offset: vec3f, @location(1) gradient: vec2f, @location(2) sunlight: f32) -> Corner {
    let depth = dot(offset, frame.forward);
    let across = vec2f(dot(offset, frame.right), dot(offset, frame.up)) / frame.spread;
    let shift = vec2f(-2.0, 2.0) * frame.jitter / frame.size;
    return Corner(vec4f(across + shift * depth, NEAREST, depth), gradient, sunlight);
}

@fragment
fn record(corner: Corner) -> @location(0) vec4f {
    // The jitter decides only which hill a sample hits. The depth is taken at the pixel's centre,
    // so all samples on one hill meet the same grain, and anti-aliasing does not wash it out.
    let nearness = corner.clip.w;
    let centred = nearness - dot(vec2f(dpdx(nearness), dpdy(nearness)), frame.jitter);
    return vec4f(corner.gradient, 1.0 / clamp(centred, 0.5 * nearness, 2.0 * nearness), corner.sunlight);
}
