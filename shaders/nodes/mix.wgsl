/// Blends from one value to another.
/// @category Math
/// @alias lerp, interpolate
fn mix(
    a: Any,      // = 0 [0, 1]
    b: Any,      // = 1 [0, 1]
    amount: f32, // = 0.5 [0, 1] 0 gives `a` and 1 gives `b`.
) -> Any {
    return a * (1.0 - amount) + b * amount;
}
