#include "../lib/vectors.wgsl"

/// A sky: a gradient from the horizon up, the sun's disc and the halo around it.
///
/// Wire it into a scene's `sky`.
/// @category Air
/// @alias sky texture, background
fn sky(
    horizon_color: Color, // = #F1DDBA
    zenith_color: Color,  // = #DCDDBF
    height: f32,          // = 25 [1, 90] Degrees above the horizon at which the gradient has mostly reached `zenith_color`.
    sun_color: Color,     // = #FFF3D6
    sun_size: f32,        // = 1.5 [0, 10] The disc's width in degrees.
    sun_strength: f32,    // = 8 [0, 40]
    halo_size: f32,       // = 12 [1, 90] Degrees from the sun at which the halo has faded to a third.
    halo_strength: f32,   // = 0.3 [0, 2]
    disc_over_land: bool, // = true Switch it off to use the sky as a `fog_color`, which leaves no line at the horizon.
    view: Direction,      // = surface.view
    light: Direction,     // = surface.light
) -> Color {
    let elevation = degrees(asin(saturate(-view.y)));
    let gradient = mix(zenith_color, horizon_color, exp(-2.0 * elevation / max(height, 1e-3)));

    // The chord is accurate close to the sun, where `acos` of a dot product is not.
    let from_sun = degrees(2.0 * asin(saturate(0.5 * distance(-view, light))));
    let is_shown = sun_size > 0.0 && (disc_over_land || surface.distance > 99000.0);
    let disc = ease(0.55 * sun_size, 0.45 * sun_size, from_sun) * f32(is_shown);
    let halo = exp(-from_sun / max(halo_size, 1e-3));
    return gradient + sun_color * (disc * sun_strength + halo * halo_strength);
}
