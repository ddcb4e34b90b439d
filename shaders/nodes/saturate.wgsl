/// Clamps a value between 0 and 1.
/// @category Math
/// @alias clamp
fn saturate(
    value: Any, // = 0 [-1, 2]
) -> Any {
    return clamp(value, Any(0.0), Any(1.0));
}
