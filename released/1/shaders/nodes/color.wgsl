/// One colour, to share between inputs.
/// @category Input
fn color(
    value: Color, // = #E2A88B
) -> Color {
    return value;
}
