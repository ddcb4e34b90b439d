/// A function of one number, or of each component of a vector or a colour.
///
/// Angles are in radians. Where a function has no value, as for the root of a negative number, it gives 0.
/// @category Math
/// @alias absolute=abs, invert=one_minus, frac=fract, fraction=fract, ceiling=ceil, square root=sqrt, exponential=exp
/// @alias logarithm=log, sine=sin, cosine=cos, tangent=tan, arcsine=asin, arccosine=acos, arctangent=atan
fn math(
    value: Any,     // = 0 [-2, 2]
    operation: u32, // = abs {abs, floor, ceil, round, fract, sign, negate, one_minus, reciprocal, square, sqrt, exp, log, sin, cos, tan, asin, acos, atan, radians, degrees}
) -> Any {
    let zero = Any(0.0);
    let one = Any(1.0);
    switch operation {
        case 1u: { return floor(value); }
        case 2u: { return ceil(value); }
        case 3u: { return floor(value + 0.5); }
        case 4u: { return fract(value); }
        case 5u: { return sign(value); }
        case 6u: { return -value; }
        case 7u: { return one - value; }
        case 8u: { return select(one / value, zero, value == zero); }
        case 9u: { return value * value; }
        case 10u: { return sqrt(max(value, zero)); }
        case 11u: { return exp(min(value, Any(80.0))); }
        case 12u: { return select(log(value), zero, value <= zero); }
        case 13u: { return sin(value); }
        case 14u: { return cos(value); }
        case 15u: { return tan(value); }
        case 16u: { return select(asin(value), zero, abs(value) > one); }
        case 17u: { return select(acos(value), zero, abs(value) > one); }
        case 18u: { return atan(value); }
        case 19u: { return radians(value); }
        case 20u: { return degrees(value); }
        default: { return abs(value); }
    }
}
