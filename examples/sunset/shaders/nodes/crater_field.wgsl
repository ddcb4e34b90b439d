#include "../lib/noise.wgsl"

/// The height of a plain with one crater in each cell of a grid.
/// @category Terrain
fn crater_field(
    spacing: f32, // = 100 [20, 400] Metres from one crater to the next.
    depth: f32,   // = 9 [0, 30] In metres, for the largest.
) -> f32 {
    let at = surface.position.xz / spacing;
    let dice = random4(vec4i(vec2i(floor(at)), 0, 0));
    let radius = mix(0.12, 0.3, dice.z);
    let centre = 0.5 + (dice.xy - 0.5) * (1.0 - 3.2 * radius);
    let radii = distance(fract(at), centre) / radius;
    let bowl = 1.5 * radii * radii - 1.0;
    let rim = 0.5 * pow(saturate((1.6 - radii) / 0.6), 2.0);
    return depth * radius / 0.3 * min(bowl, rim);
}
