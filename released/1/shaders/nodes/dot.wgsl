/// The dot product: for two directions, 1 when they agree, 0 at a right angle, -1 when opposed.
/// @category Vector
fn dot(
    a: vec3f, // = surface.normal
    b: vec3f, // = surface.light
) -> f32 {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
