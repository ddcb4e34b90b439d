#include "../lib/vectors.wgsl"

/// The direction of a vector. One with no length points up.
/// @category Vector
/// @bypass vector
fn normalize(
    vector: vec3f, // = [0, 1, 0] [-1, 1]
) -> Direction {
    return unit_or(vector, vec3f(0.0, 1.0, 0.0));
}
