// Works out what a `displace` node adds to each point of a terrain's grid. `added_height` and `incoming_height` are
// generated. `frame.size` is the grid, and `frame.spread` is half its extent in metres.

#include "../lib/frame.wgsl"
#include "../lib/screen.wgsl"

const STRAIGHT_UP = vec3f(0.0, 1.0, 0.0);

/// The incoming terrain's rise per metre along one axis of the grid.
fn rise_along(axis: vec2i, point: vec2i, cell: f32) -> f32 {
    let before = max(point - axis, vec2i(0));
    let after = min(point + axis, vec2i(frame.size) - 1);
    return (incoming_height(after) - incoming_height(before)) / (cell * distance(vec2f(after), vec2f(before)));
}

@fragment
fn paint(pixel: Pixel) -> @location(0) vec4f {
    let point = vec2i(pixel.at.xy);
    let cell = 2.0 * frame.spread.x / (frame.size.x - 1.0);
    let at = (pixel.at.xy - 0.5 * frame.size) * cell;
    let normal = normalize(vec3f(-rise_along(vec2i(1, 0), point, cell), 1.0, -rise_along(vec2i(0, 1), point, cell)));
    // A terrain does not depend on the camera, the sun or the time.
    return vec4f(added_height(Surface(
        vec3f(at.x, incoming_height(point), at.y), normal, STRAIGHT_UP, STRAIGHT_UP,
        1.0, cell, 1.0, 1.0, 0.0, pixel.uv, cell,
    )));
}
