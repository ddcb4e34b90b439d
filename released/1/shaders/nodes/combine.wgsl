/// Joins two lights or colours.
/// @category Math
fn combine(
    a: Any,    // = 0 [0, 1]
    b: Any,    // = 0 [0, 1]
    mode: u32, // = max {max, add, multiply} `max` keeps two highlights from piling up.
) -> Any {
    return select(select(max(a, b), a + b, mode == 1u), a * b, mode == 2u);
}
