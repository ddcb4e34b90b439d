// Draws the ground's mesh into the geometry buffer, which is kept until the camera or the ground
// changes. `ground_lift` is generated from what is wired into the scene's `lift`.

#include "../lib/frame.wgsl"

const NEAREST = 0.002;
const MAX_LIFT = 8.0;

struct Corner {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec3f,
    @location(1) gradient: vec2f,
    @location(2) sunlight: f32,
}

/// The lift of the ground at `offset` from the eye, with no detail finer than `footprint`.
fn lift_at(offset: vec3f, gradient: vec2f, footprint: f32) -> f32 {
    let normal = normalize(vec3f(-gradient.x, 1.0, -gradient.y));
    let view = -normalize(offset);
    let point = Surface(
        frame.eye + offset, normal, view, frame.sun, length(offset),
        footprint, 1.0, 1.0, frame.time, vec2f(0.5), footprint,
    );
    return clamp(ground_lift(point), -MAX_LIFT, MAX_LIFT);
}

@vertex
fn project(@location(0) offset: vec3f, @location(1) gradient: vec2f, @location(2) sunlight: f32) -> Corner {
    let vertex_spacing = max(0.008 * length(offset), 0.08);
    let lifted = offset + vec3f(0.0, lift_at(offset, gradient, vertex_spacing), 0.0);
    let depth = dot(lifted, frame.forward);
    let across = vec2f(dot(lifted, frame.right), dot(lifted, frame.up)) / frame.spread;
    let shift = vec2f(-2.0, 2.0) * frame.jitter / frame.size;
    return Corner(vec4f(across + shift * depth, NEAREST, depth), offset, gradient, sunlight);
}

@fragment
fn record(corner: Corner) -> @location(0) vec4f {
    // The jitter decides only which hill a sample hits. The depth is taken at the pixel's centre,
    // so all samples on one hill meet the same grain, and anti-aliasing does not wash it out.
    let nearness = corner.clip.w;
    let centred = nearness - dot(vec2f(dpdx(nearness), dpdy(nearness)), frame.jitter);

    // The lift's slope is found for each pixel, so it shows detail that the mesh is too coarse for.
    let span = max(2.0 * frame.spread.y / (frame.size.y * nearness), 0.004);
    let here = lift_at(corner.offset, corner.gradient, span);
    let along_x = lift_at(corner.offset + vec3f(span, span * corner.gradient.x, 0.0), corner.gradient, span);
    let along_z = lift_at(corner.offset + vec3f(0.0, span * corner.gradient.y, span), corner.gradient, span);
    let gradient = corner.gradient + (vec2f(along_x, along_z) - here) / span;
    return vec4f(gradient, 1.0 / clamp(centred, 0.5 * nearness, 2.0 * nearness), corner.sunlight);
}
