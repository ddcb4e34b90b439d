/// The soft shadows that hills cast on one another.
/// @category Light
fn sun_shadow(
    color: Color,        // = #E7AF92 The ground in the sun.
    shadow_color: Color, // = #B0736A The ground where a hill hides the sun.
    strength: f32,       // = 1 [0, 1]
    shadow: f32,         // = surface.shadow
) -> Color {
    return mix(color, shadow_color, strength * (1.0 - shadow));
}
