/// The length of a vector.
/// @category Vector
/// @alias magnitude
fn length(
    vector: vec3f, // = surface.position
) -> f32 {
    return sqrt(dot(vector, vector));
}
