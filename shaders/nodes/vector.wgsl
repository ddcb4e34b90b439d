/// One vector, to share between inputs.
/// @category Input
/// @alias vector 3, constant
fn vector(
    value: vec3f, // = [0, 1, 0] [-1, 1]
) -> vec3f {
    return value;
}
