/// Lights a colour with the sun, the sky and what the ground reflects. It suits models, whose faces look every way.
/// @category Model
/// @alias lit, principled bsdf, ambient, hemisphere light
fn sun_and_sky(
    color: Color,        // = surface.base_color
    normal: Direction,   // = surface.normal
    sun_color: Color,    // = #FFE2B8
    sun_strength: f32,   // = 0.9 [0, 4]
    sky_color: Color,    // = #C4BCC0 The light on a face that looks up.
    ground_color: Color, // = #BE9480 The light on one that looks down.
    light: Direction,    // = surface.light
    shadow: f32,         // = surface.shadow
) -> Color {
    // Sky and sand are both brighter toward the sun, which gives the shaded side its form.
    let ambient = mix(ground_color, sky_color, 0.5 + 0.5 * normal.y) * (1.0 + 0.3 * dot(normal, light));
    return color * (ambient + sun_color * sun_strength * saturate(dot(normal, light)) * shadow);
}
