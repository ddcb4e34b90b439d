/// The diffuse light of a rough surface, which looks flatter and glows back toward the sun.
///
/// After Michael Oren and Shree Nayar (1994). At `roughness` 0 it is Lambert's law.
/// @category Light
fn oren_nayar(
    normal: Direction,   // = surface.normal
    light: Direction,    // = surface.light
    view: Direction,     // = surface.view
    lit_color: Color,    // = #E7AF92 Where the ground faces the sun.
    shadow_color: Color, // = #B0736A Where it faces away.
    roughness: f32,      // = 0.5 [0, 1.5] The spread of the tiny facets' slopes, in radians.
    gain: f32,           // = 1 [0, 8] How quickly shade turns to light.
) -> Color {
    let variance = roughness * roughness;
    let base = 1.0 - 0.5 * variance / (variance + 0.33);
    let backscatter = 0.45 * variance / (variance + 0.09);

    // The paper's cos(azimuth) * sin(alpha) * tan(beta), without its angles.
    let to_sun = dot(normal, light);
    let to_eye = dot(normal, view);
    let alignment = max(dot(light, view) - to_sun * to_eye, 0.0) / max(max(to_sun, to_eye), 1e-4);
    return mix(shadow_color, lit_color, saturate(gain * to_sun * (base + backscatter * alignment)));
}
