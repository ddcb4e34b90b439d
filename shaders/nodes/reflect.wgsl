/// Mirrors a vector in the plane that a normal faces away from.
/// @category Vector
/// @alias reflection
fn reflect(
    vector: vec3f,     // = [0, -1, 0] [-1, 1]
    normal: Direction, // = surface.normal
) -> vec3f {
    return vector - 2.0 * dot(vector, normal) * normal;
}
