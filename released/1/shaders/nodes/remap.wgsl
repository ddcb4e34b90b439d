/// Maps one range onto another.
/// @category Math
fn remap(
    value: Any,     // = 0 [0, 1]
    from_low: f32,  // = 0 [-1, 1]
    from_high: f32, // = 1 [-1, 1]
    to_low: f32,    // = 0 [-1, 1]
    to_high: f32,   // = 1 [-1, 1]
    clamped: bool,  // = true Keeps the result inside the new range.
) -> Any {
    let span = select(from_high - from_low, 1e-9, from_high == from_low);
    let share = (value - from_low) / span;
    return to_low + (to_high - to_low) * select(share, saturate(share), clamped);
}
