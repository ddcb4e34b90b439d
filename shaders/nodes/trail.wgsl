#include "../lib/ground.wgsl"
#include "../lib/vectors.wgsl"

struct Trail {
    lift: f32, // In metres. Wire it into a scene's `lift`.
    mask: f32, // 1 where the ground is pressed down the most.
}

/// Footprints or a surf track along a path that you draw. The edges rise, and the wind fills it in.
/// @category Motion
/// @bypass 0
/// @section Timing: start, speed, fill_time
/// @unit m: width, depth, stride
/// @unit m/s: speed
/// @unit s: start, fill_time
fn trail(
    path: Track,     // The path that it follows.
    style: u32,      // = footprints {footprints, surf}
    width: f32,      // = 0.45 [0.1, 4] Metres across both feet, or across the furrow.
    depth: f32,      // = 0.07 [0, 0.5] In metres.
    edges: f32,      // = 0.25 [0, 1] The height of the raised edges, as a fraction of the depth.
    stride: f32,     // = 0.65 [0.2, 3] Metres from one footprint to the next.
    start: f32,      // = 0 [-60, 60] The time at which the walk begins.
    speed: f32,      // = 0 [0, 12] Metres a second. At 0 the whole trail appears at once.
    fill_time: f32,  // = 60 [0, 300] Seconds until the sand has filled it in. At 0 it stays.
    position: vec3f, // = surface.position
) -> Trail {
    let metres = max(abs(width), 1e-3);
    let nearest = on_track(path, position.xz, 1.3 * metres);
    let age = surface.time - start - select(0.0, nearest.along / speed, speed > 0.0);
    let pressed = select(f32(age >= 0.0), ease(0.0, 0.5 * metres, age * speed), speed > 0.0);
    let remains = pressed * select(1.0, ease(fill_time, 0.0, age), fill_time > 0.0);

    var shape = dent(nearest.distance / (0.5 * metres), edges);
    var detail = 0.5 * metres;
    if style == 0u {
        // Each foot lands on every second stride.
        let period = 2.0 * max(abs(stride), 1e-3);
        let ahead = period * (fract(nearest.along / period + vec2f(0.0, 0.5)) - 0.5);
        let aside = nearest.across + vec2f(-0.27, 0.27) * metres;
        let out = sqrt(0.22 * ahead * ahead + aside * aside) / (0.2 * metres);
        let is_on_track = abs(nearest.along - ahead - 0.5 * nearest.length) <= vec2f(0.5 * nearest.length + 0.01);
        shape = dot(vec2f(dent(out.x, edges), dent(out.y, edges)), vec2f(is_on_track));
        detail = 0.2 * metres;
    }
    // What is too small to draw would flicker, so it fades.
    let fade = remains * ease(1.2 * detail, 0.3 * detail, surface.footprint) * ease(1.3 * metres, metres, nearest.distance);
    return Trail(depth * shape * fade, saturate(-shape) * fade);
}

/// From -1 in a dent's centre, over its raised edge just past `out` = 1, to 0 on open ground.
fn dent(out: f32, edges: f32) -> f32 {
    return edges * ease(0.7, 1.25, out) * ease(2.1, 1.25, out) - ease(1.1, 0.2, out);
}
