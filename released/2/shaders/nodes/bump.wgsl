#include "../lib/slope.wgsl"
#include "../lib/vectors.wgsl"

/// Tilts the normal as if the ground were raised by a height.
/// @category Normal
/// @alias normal from height
fn bump(
    height: Slope,     // = 0 [0, 1] Wire a pattern in here.
    depth: f32,        // = 0.1 [0, 2] The metres that a height of 1 stands for.
    normal: Direction, // = surface.normal
) -> Direction {
    let along_ground = height.gradient - normal * dot(height.gradient, normal);
    return unit_or(normal - depth * along_ground, normal);
}
