/// Joins two lights or colours.
/// @category Math
fn combine(
    a: Any,    // = 0 [0, 1]
    b: Any,    // = 0 [0, 1]
    mode: u32, // = max {max, add, multiply} `max` keeps two highlights from piling up.
) -> Any {
    switch mode {
        case 1u: { return a + b; }
        case 2u: { return a * b; }
        default: { return max(a, b); }
    }
}
