#include "../lib/vectors.wgsl"

/// Subsurface scattering in snow: light that comes out past the edge of shade, and through thin crests.
/// @category Light
/// @alias subsurface, translucent
/// @bypass 0
fn translucency(
    normal: Direction, // = surface.normal
    light: Direction,  // = surface.light
    view: Direction,   // = surface.view
    color: Color,      // = #8FD4FF The colour of the light after it has passed through.
    wrap: f32,         // = 0.4 [0, 1] How far past the edge of shade the light reaches.
    through: f32,      // = 0.5 [0, 2] The glow of crests that are seen against the sun.
    power: f32,        // = 4 [1, 32] Higher keeps that glow nearer to the sun.
    strength: f32,     // = 0.5 [0, 2]
) -> Color {
    let facing = dot(normal, light);
    let wrapped = saturate((facing + wrap) / (1.0 + abs(wrap))) - saturate(facing);
    // Where the view grazes the ground, little snow is between the eye and the sun.
    let thinness = safe_pow(1.0 - saturate(dot(normal, view)), 4.0);
    return color * strength * (max(wrapped, 0.0) + through * thinness * safe_pow(dot(view, -light), power));
}
