/// Sunlit and shaded sand, with a sharper edge between them than real light gives.
///
/// With `gain` and `y_scale` both at 1 it is Lambert's law.
/// @category Light
/// @alias lambert, diffuse bsdf, light
fn diffuse_contrast(
    normal: Direction,   // = surface.normal
    light: Direction,    // = surface.light
    lit_color: Color,    // = #E7AF92 Where the ground faces the sun.
    shadow_color: Color, // = #B0736A Where it faces away.
    gain: f32,           // = 4 [0, 8] How quickly shade turns to light.
    y_scale: f32,        // = 0.3 [0, 1] Below 1, gentle slopes shade as if they were steep.
) -> Color {
    // The flattened normal is not normalised, on purpose: level ground is then between the colours.
    let facing = dot(normal * vec3f(1.0, y_scale, 1.0), light);
    return mix(shadow_color, lit_color, saturate(gain * facing));
}
