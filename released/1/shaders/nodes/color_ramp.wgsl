/// Colours a number: `low` at 0, `middle` on the way and `high` at 1.
/// @category Pattern
/// @bypass value
fn color_ramp(
    value: f32,    // = 0.5 [0, 1]
    low: Color,    // = #8A4F48
    middle: Color, // = #E2A88B
    high: Color,   // = #FFEEC9
    midpoint: f32, // = 0.5 [0, 1] The value that gets the middle colour.
) -> Color {
    let pivot = clamp(midpoint, 1e-4, 1.0 - 1e-4);
    let lower = mix(low, middle, saturate(value / pivot));
    return mix(lower, high, saturate((value - pivot) / (1.0 - pivot)));
}
