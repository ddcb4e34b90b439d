#include "../lib/vectors.wgsl"

/// A broad specular highlight toward the sun, as on water.
/// @category Light
/// @alias specular, glossy, blinn phong
/// @bypass 0
fn ocean(
    normal: Direction, // = surface.normal
    light: Direction,  // = surface.light
    view: Direction,   // = surface.view
    color: Color,      // = #FFE3B0
    power: f32,        // = 64 [1, 512] Higher makes the highlight narrower.
    strength: f32,     // = 0.6 [0, 4]
) -> Color {
    let halfway = unit_or(view + light, vec3f());
    return color * safe_pow(dot(normal, halfway), power) * strength;
}
