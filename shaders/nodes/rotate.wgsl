#include "../lib/vectors.wgsl"

/// Turns a vector around an axis through the origin. Turn a position to turn or tilt a pattern.
/// @category Vector
/// @alias vector rotate, rotate about axis
/// @unit °: angle
fn rotate(
    vector: vec3f, // = surface.position
    axis: vec3f,   // = [0, 1, 0] [-1, 1]
    angle: f32,    // = 0 [-180, 180] Degrees anticlockwise, seen from the axis's tip.
) -> vec3f {
    let unit = unit_or(axis, vec3f(0.0, 1.0, 0.0));
    let along = unit * dot(vector, unit);
    return along + (vector - along) * cos(radians(angle)) + cross(unit, vector) * sin(radians(angle));
}
