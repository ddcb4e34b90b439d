// The input types `Gradient` and `Curve`, which the inspector has editors for. Both are read at any position,
// and hold their first and last value beyond their ends.

/// A row of stops. Each texel is a colour and its position.
alias Gradient = texture_2d<f32>;
/// A row of points. Each texel is a value, its slope, nothing, and its position.
alias Curve = texture_2d<f32>;

/// The stops on either side of a position, and how far it is from the one to the other.
struct RampSegment {
    low: vec4f,
    high: vec4f,
    fraction: f32,
}

fn ramp_segment(stops: texture_2d<f32>, position: f32) -> RampSegment {
    let last = textureDimensions(stops).x - 1u;
    var index = 0u;
    var end = last + 1u;
    while index + 1u < end {
        let middle = (index + end) / 2u;
        let is_before = textureLoad(stops, vec2u(middle, 0u), 0).w <= position;
        index = select(index, middle, is_before);
        end = select(middle, end, is_before);
    }
    let low = textureLoad(stops, vec2u(index, 0u), 0);
    let high = textureLoad(stops, vec2u(min(index + 1u, last), 0u), 0);
    return RampSegment(low, high, saturate((position - low.w) / max(high.w - low.w, 1e-20)));
}

fn gradient_at(gradient: Gradient, position: f32) -> Color {
    let segment = ramp_segment(gradient, position);
    return mix(segment.low.rgb, segment.high.rgb, segment.fraction);
}

/// A cubic through the points, which never overshoots them.
fn curve_at(curve: Curve, position: f32) -> f32 {
    let segment = ramp_segment(curve, position);
    let t = segment.fraction;
    let bend = (segment.high.w - segment.low.w) * t * (1.0 - t) * mix(segment.low.y, -segment.high.y, t);
    return mix(segment.low.x, segment.high.x, t * t * (3.0 - 2.0 * t)) + bend;
}
