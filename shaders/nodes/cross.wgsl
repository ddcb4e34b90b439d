/// The cross product: a vector at a right angle to two others.
/// @category Vector
/// @alias cross product
fn cross(
    a: vec3f, // = surface.normal
    b: vec3f, // = [1, 0, 0] [-1, 1]
) -> vec3f {
    return a.yzx * b.zxy - a.zxy * b.yzx;
}
