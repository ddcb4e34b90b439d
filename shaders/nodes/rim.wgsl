#include "../lib/vectors.wgsl"

/// A glow where the ground turns away from the eye. It separates each crest from the one behind.
/// @category Light
/// @alias fresnel, layer weight, facing
/// @bypass 0
fn rim(
    normal: Direction, // = surface.normal
    view: Direction,   // = surface.view
    color: Color,      // = #FFD9B0
    power: f32,        // = 8 [0.5, 32] Higher keeps the glow nearer to the edge.
    strength: f32,     // = 0.3 [0, 2]
) -> Color {
    let grazing = 1.0 - saturate(dot(normal, view));
    return color * saturate(safe_pow(grazing, power) * strength);
}
