#include "../lib/ground.wgsl"

/// A terrain's height under the point being shaded, in metres, for use as a mask.
/// @category Mask
fn terrain_value(
    terrain: Terrain,
    position: vec3f, // = surface.position
) -> f32 {
    return terrain_height(terrain, position.xz);
}
