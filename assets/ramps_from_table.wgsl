// Replaces the same declarations of `lib/ramps.wgsl`. A ramp is its first row in the table, and its number of rows.
// That number is a constant and a power of two up to 1,024, and the last stop repeats up to it. The binary search is
// written out, since lavapipe would not unroll it. A driver drops the steps whose stride is 0.

alias Gradient = vec2u;
alias Curve = vec2u;

fn ramp_segment(stops: vec2u, position: f32) -> RampSegment {
    var index = 0u;
    index += select(0u, stops.y >> 1u, dunelab_table_row(stops.x + index + (stops.y >> 1u)).w <= position);
    index += select(0u, stops.y >> 2u, dunelab_table_row(stops.x + index + (stops.y >> 2u)).w <= position);
    index += select(0u, stops.y >> 3u, dunelab_table_row(stops.x + index + (stops.y >> 3u)).w <= position);
    index += select(0u, stops.y >> 4u, dunelab_table_row(stops.x + index + (stops.y >> 4u)).w <= position);
    index += select(0u, stops.y >> 5u, dunelab_table_row(stops.x + index + (stops.y >> 5u)).w <= position);
    index += select(0u, stops.y >> 6u, dunelab_table_row(stops.x + index + (stops.y >> 6u)).w <= position);
    index += select(0u, stops.y >> 7u, dunelab_table_row(stops.x + index + (stops.y >> 7u)).w <= position);
    index += select(0u, stops.y >> 8u, dunelab_table_row(stops.x + index + (stops.y >> 8u)).w <= position);
    index += select(0u, stops.y >> 9u, dunelab_table_row(stops.x + index + (stops.y >> 9u)).w <= position);
    index += select(0u, stops.y >> 10u, dunelab_table_row(stops.x + index + (stops.y >> 10u)).w <= position);
    let low = dunelab_table_row(stops.x + index);
    let high = dunelab_table_row(stops.x + min(index + 1u, stops.y - 1u));
    return RampSegment(low, high, saturate((position - low.w) / max(high.w - low.w, 1e-20)));
}
