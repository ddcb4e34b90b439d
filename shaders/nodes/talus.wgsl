#include "../lib/sliding.wgsl"
#include "../lib/vectors.wgsl"

struct Talus {
    height: f32,
    scree: f32, // Metres of broken rock.
}

/// Breaks rock off the cliffs, and heaps it below them as scree.
/// @category Terrain
/// @alias scree, thermal erosion, weathering
/// @state last
/// @terrain height
/// @default steps 400
/// @unit °: cliff_angle, scree_angle
fn talus(
    last: Grid,
    cliff_angle: f32, // = 18 [5, 80] Degrees. Only rock that is steeper than this breaks.
    scree_angle: f32, // = 15 [5, 45] Degrees at which the scree comes to rest.
    weathering: f32,  // = 2.5 [0, 20] Metres that a bare cliff loses in all.
) -> Talus {
    if step_index() == 0u {
        return Talus(surface.position.y, 0.0);
    }
    let around = neighbourhood(last);
    let scree = around.loose[1].y;
    let steepness = ease(-5.0, 12.0, degrees(atan(steepest_fall(around))) - cliff_angle);
    // Scree shields the rock under it. The last steps only let it come to rest.
    let is_weathering = 4u * step_index() < 3u * step_count();
    let broken = max(weathering, 0.0) * steepness * exp(-scree / 0.5) * f32(is_weathering) / (0.75 * f32(step_count()));
    let gained = slid_in(around, tan(radians(clamp(scree_angle, 0.0, 89.0))), 0.0);
    return Talus(around.height[1].y + gained, scree + broken + gained);
}
