/// A switch between two values.
/// @category Math
/// @alias branch, switch, if
fn select(
    a: Any,         // = 0 [0, 1]
    b: Any,         // = 1 [0, 1]
    condition: f32, // = 0 [0, 1] Below 0.5 it gives `a`, and otherwise `b`. Wire `compare` in here.
) -> Any {
    if condition < 0.5 {
        return a;
    }
    return b;
}
