/// Maps one range onto another.
/// @category Math
/// @alias map range, inverse lerp
fn remap(
    value: Any,     // = 0 [0, 1]
    from_low: f32,  // = 0 [-1, 1]
    from_high: f32, // = 1 [-1, 1]
    to_low: f32,    // = 0 [-1, 1]
    to_high: f32,   // = 1 [-1, 1]
    clamped: bool,  // = true Keeps the result inside the new range.
) -> Any {
    let span = select(from_high - from_low, 1e-9, from_high == from_low);
    let t = (value - from_low) / span;
    return to_low + (to_high - to_low) * select(t, saturate(t), clamped);
}
