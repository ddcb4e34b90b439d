#include "../lib/grains.wgsl"
#include "../lib/mapping.wgsl"
#include "../lib/noise.wgsl"
#include "../lib/steady_grains.wgsl"
#include "../lib/vectors.wgsl"

/// Tilts the normal a little for each grain of sand. Grain stays crisp at any distance.
/// @category Normal
/// @section Pattern: distribution, cells, offset, map
/// @section Inputs: normal, position
/// @unit m: reach, offset
/// @unit px: scale
fn grain_normal(
    normal: Direction, // = surface.normal
    strength: f32,     // = 0.1 [0, 1] How far the normal turns toward the grain's normal.
    scale: f32,        // = 1 [0.5, 8] A grain's width in pixels, at 720 lines or fewer.
    distribution: u32, // = gaussian {gaussian, uniform} Grains face around the normal, or in any direction.
    spread: f32,       // = 1 [0, 2] The width of the Gaussian.
    reach: f32,        // = 0 [0, 500] Metres from the eye at which the grain is half as strong. At 0 it never fades.
    offset: vec2f,     // = 0 [-1, 1] Shifts the grains over the ground, in metres.
    map: Direction,    // Your own grain, from a normal map. Zero means the built-in one.
    position: vec3f,   // = surface.position
    cells: u32,        // = square {square, steady} Steady grains are round, and do not flicker as the camera moves.
) -> Direction {
    let at = on_surface(position) + offset;
    var tilt: vec3f;
    if cells == 1u {
        tilt = steady_noise(at, STEADY_SCALE * scale);
    } else {
        tilt = square_noise(at, scale);
    }
    let random = select(normal + spread * tilt, tilt, distribution == 1u);
    let grain = select(random, onto_surface(map, normal), any(map != vec3f(0.0)));
    let far = select(0.0, surface.distance / reach, reach > 0.0);
    return nlerp(normal, unit_or(grain, normal), strength / (1.0 + far * far));
}

fn square_noise(at: vec2f, pixels: f32) -> vec3f {
    // At a grazing angle, grains are made larger, or many would share one pixel.
    let levels = grain_levels(surface.speck * pixels * sqrt(min(surface.stretch, 6.0)));
    let fine = gaussian3(random4(grain_key(at, levels.fine, 0)));
    let coarse = gaussian3(random4(grain_key(at, levels.fine + 1, 0)));
    // With square roots as weights the blend has the same variance as either level, so no band shows.
    return sqrt(1.0 - levels.coarse) * fine + sqrt(levels.coarse) * coarse;
}
