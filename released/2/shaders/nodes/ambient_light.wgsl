#include "../lib/vectors.wgsl"

/// Keeps form, ripples and grain visible where the diffuse light is even: in shade, and with the sun behind the eye.
/// @category Light
/// @alias bounce, indirect, backscatter, ambient occlusion
fn ambient_light(
    color: Color,        // = #E2A88B The ground, with its direct light.
    normal: Direction,   // = surface.normal With ripples and grain.
    relief: f32,         // = 0.8 [0, 3] The sky is brightest toward the sun, and so is that side of each ripple and grain.
    sky_color: Color,    // = #D8FFF4 The tint of that light.
    bounce_color: Color, // = #FFB080 What sunlit slopes reflect onto those that face them.
    bounce: f32,         // = 0.1 [0, 1]
    occlusion: f32,      // = 1 [0, 1] 1 on open ground. Wire an `ambient_occlusion` in here.
    hollow_color: Color, // = #DCC0C0 The ground is multiplied by this where `occlusion` is 0.
    backscatter: f32,    // = 0.3 [0, 1] Sand scatters most light back toward the sun and on from it. Seen sideways, it is this much darker.
    light: Direction,    // = surface.light
    view: Direction,     // = surface.view
) -> Color {
    let toward_sun = unit_or(vec3f(light.x, 0.0, light.z), vec3f(1.0, 0.0, 0.0));
    let tilt = relief * dot(normal - surface.normal, toward_sun);
    let alignment = dot(view, light) * dot(view, light);
    let sideways = backscatter * (1.0 - mix(alignment, safe_pow(alignment, 5.0), 0.45));
    let bounced = bounce_color * bounce * saturate(-dot(surface.normal, toward_sun));
    return (color + bounced) * max(1.0 + sky_color * (tilt - sideways), Color(0.0)) * mix(hollow_color, Color(1.0), occlusion);
}
