/// One vector, to share between inputs.
/// @category Input
fn vector(
    value: vec3f, // = [0, 1, 0] [-1, 1]
) -> vec3f {
    return value;
}
