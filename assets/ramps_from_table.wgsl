// Replaces the same declarations of `lib/ramps.wgsl`. A ramp is its first row in the table, and its number of rows.
// That number is a constant and a power of two, so the search is unrolled. The last stop repeats up to it.

alias Gradient = vec2u;
alias Curve = vec2u;

fn ramp_segment(stops: vec2u, position: f32) -> RampSegment {
    var index = 0u;
    for (var stride = stops.y >> 1u; stride > 0u; stride >>= 1u) {
        index += select(0u, stride, dunelab_table_row(stops.x + index + stride).w <= position);
    }
    let low = dunelab_table_row(stops.x + index);
    let high = dunelab_table_row(stops.x + min(index + 1u, stops.y - 1u));
    return RampSegment(low, high, saturate((position - low.w) / max(high.w - low.w, 1e-20)));
}
