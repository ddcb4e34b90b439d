/// The soft shadows that hills cast on one another.
/// @category Light
fn sun_shadow(
    color: Color,        // = #E7AF92 The ground in the sun.
    shadow_color: Color, // = #B0736A The ground where a hill hides the sun.
    strength: f32,       // = 1 [0, 1]
    sharpness: f32,      // = 0 [0, 1] Narrows the soft edge.
    shadow: f32,         // = surface.shadow
) -> Color {
    let narrowed = saturate(0.5 + (shadow - 0.5) / max(1.0 - sharpness, 1e-3));
    return mix(color, shadow_color, strength * (1.0 - select(shadow, narrowed, sharpness > 0.0)));
}
