/// Arithmetic on numbers, or on each component of vectors and colours.
///
/// Dividing by zero, or raising a negative number to a power, gives 0.
/// @category Math
/// @alias multiply=multiply, add=add, pow=power, minimum=min, maximum=max, mod=modulo, vector math
fn arithmetic(
    a: Any,         // = 0 [-2, 2]
    b: Any,         // = 1 [-2, 2]
    operation: u32, // = add {add, subtract, multiply, divide, power, min, max, difference, modulo, sine}
) -> Any {
    let zero = Any(0.0);
    switch operation {
        case 1u: { return a - b; }
        case 2u: { return a * b; }
        case 3u: { return select(a / b, zero, b == zero); }
        case 4u: { return select(pow(a, b), zero, a <= zero); }
        case 5u: { return min(a, b); }
        case 6u: { return max(a, b); }
        case 7u: { return abs(a - b); }
        case 8u: { return select(a - b * floor(a / b), zero, b == zero); }
        case 9u: { return sin(a * b); }
        default: { return a + b; }
    }
}
