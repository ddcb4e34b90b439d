// Each parameter is an input. The comment after it gives its default,
// its slider's range and its help.

/// Tints a colour in bands that follow the height of the ground.
/// @category Custom
fn new_node(
    color: Color,    // = #E2A88B
    tint: Color,     // = #B0736A The colour of the bands.
    spacing: f32,    // = 1 [0.1, 10] Metres from one band to the next.
    strength: f32,   // = 0.5 [0, 1]
    position: vec3f, // = surface.position
) -> Color {
    let band = 0.5 + 0.5 * sin(6.2832 * position.y / max(spacing, 0.001));
    return mix(color, tint, strength * band);
}
