/// One number, to share between inputs.
/// @category Input
fn number(
    value: f32, // = 0.5 [0, 1]
) -> f32 {
    return value;
}
