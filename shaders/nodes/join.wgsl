/// A vector or a colour from three numbers.
/// @category Vector
/// @alias combine xyz, combine color, append
fn join(
    x: f32, // = 0 [-1, 1] Or red.
    y: f32, // = 0 [-1, 1] Or green.
    z: f32, // = 0 [-1, 1] Or blue.
) -> vec3f {
    return vec3f(x, y, z);
}
