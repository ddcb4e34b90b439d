#include "../lib/mapping.wgsl"
#include "../lib/noise.wgsl"

/// A mask of the sand that lies on a model: on faces that look up, and most of all near the ground.
///
/// Use it to `mix` the ground's colour into a model's.
/// @category Model
/// @alias snow cover, ledges, top projection
/// @bypass 0
/// @unit m: reach, foot, size
/// @unit °: max_slope
fn dusting(
    normal: Direction, // = surface.normal
    amount: f32,       // = 1 [0, 1]
    max_slope: f32,    // = 45 [0, 90] Degrees. Sand slides off steeper faces.
    reach: f32,        // = 12 [0.1, 50] Metres above the ground by which no sand is left.
    foot: f32,         // = 0.25 [0, 3] Metres up to which it clings even to walls.
    patchiness: f32,   // = 0.5 [0, 1]
    size: f32,         // = 0.4 [0.02, 5] Metres across a patch.
    above_ground: f32, // = surface.above_ground
    position: vec3f,   // = surface.position
) -> f32 {
    let at = position / max(abs(size), 1e-4);
    let patches = patchiness * (0.7 * solid_noise(at, 31) + 0.3 * solid_noise(3.1 * at, 32));
    let slope = degrees(acos(clamp(normal.y, -1.0, 1.0)));
    let on_ledge = ease(max_slope + 6.0, max_slope - 6.0, slope + 20.0 * patches);
    let height = above_ground * (1.0 + patches);
    let at_foot = select(0.0, ease(foot, 0.2 * foot, height), foot > 0.0);
    return amount * max(on_ledge * ease(reach, 0.4 * reach, height), at_foot);
}

/// A model is cut out of noise that fills space. A flat pattern would be hatched where two of its planes meet.
fn solid_noise(at: vec3f, seed: i32) -> f32 {
    let height = select(0.0, at.y, is_on_model());
    let layer = seed + 2 * i32(floor(height));
    return mix(value_noise(at.xz, layer), value_noise(at.xz, layer + 2), smoothstep(0.0, 1.0, fract(height)));
}
