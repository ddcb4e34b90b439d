/// Rises smoothly from 0 to 1 between two edges. They may be equal, or swapped.
/// @category Math
fn smoothstep(
    value: Any, // = 0.5 [0, 1]
    low: f32,   // = 0 [0, 1] Up to here it gives 0.
    high: f32,  // = 1 [0, 1] From here it gives 1.
) -> Any {
    let t = saturate((value - low) / select(high - low, 1e-9, high == low));
    return t * t * (3.0 - 2.0 * t);
}
