#include "../lib/ramps.wgsl"

/// Maps a number to another, along a smooth curve through any number of points.
/// @category Math
/// @alias float curve
fn curve(
    value: f32,    // = 0.5 [0, 1]
    points: Curve, // = [[0, 0], [1, 1]]
) -> f32 {
    return curve_at(points, value);
}
