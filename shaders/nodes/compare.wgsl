/// 1 if a comparison of two numbers holds, and 0 if not.
/// @category Math
/// @alias comparison, step=at_least, greater than=greater, less than=less
fn compare(
    a: f32,         // = 0 [-1, 1]
    b: f32,         // = 0.5 [-1, 1]
    operation: u32, // = greater {greater, less, at_least, at_most, equal, not_equal}
    tolerance: f32, // = 0.001 [0, 0.1] Numbers this close count as equal, for `equal` and `not_equal`.
) -> f32 {
    switch operation {
        case 1u: { return f32(a < b); }
        case 2u: { return f32(a >= b); }
        case 3u: { return f32(a <= b); }
        case 4u: { return f32(abs(a - b) <= tolerance); }
        case 5u: { return f32(abs(a - b) > tolerance); }
        default: { return f32(a > b); }
    }
}
