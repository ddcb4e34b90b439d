/// The distance between two points.
/// @category Vector
fn distance(
    a: vec3f, // = surface.position
    b: vec3f, // = 0 [-100, 100]
) -> f32 {
    return length(a - b);
}
