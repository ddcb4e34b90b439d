#include "../lib/ramps.wgsl"

/// Maps a number to a colour, through any number of stops.
/// @category Color
/// @alias color ramp, sample gradient
/// @bypass value
fn gradient(
    value: f32,         // = 0.5 [0, 1]
    stops: Gradient,    // = [[0, "#8A4F48"], [0.5, "#E2A88B"], [1, "#FFEEC9"]]
    interpolation: u32, // = linear {linear, smooth, step} With `step`, each colour holds until the next stop.
    repeats: bool,      // = false Starts over at each whole number, as strata do.
) -> Color {
    let segment = ramp_segment(stops, select(value, fract(value), repeats));
    let t = segment.fraction;
    let amount = select(select(t, smoothstep(0.0, 1.0, t), interpolation == 1u), 0.0, interpolation == 2u);
    return mix(segment.low.rgb, segment.high.rgb, amount);
}
