#include "../lib/grains.wgsl"
#include "../lib/mapping.wgsl"
#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

/// Sparkles from grains that happen to reflect the sun into the eye.
///
/// They are brighter than white, so that bloom makes them glow.
/// @category Light
/// @alias sparkle
/// @bypass 0
fn glitter(
    normal: Direction, // = surface.normal
    light: Direction,  // = surface.light
    view: Direction,   // = surface.view
    color: Color,      // = #FFE9BE
    threshold: f32,    // = 0.995 [0.9, 1] How exactly a reflection must point at the eye. Higher gives fewer sparkles.
    strength: f32,     // = 3 [0, 12]
    scale: f32,        // = 1 [0.5, 8] A sparkle's width in pixels, at 720 lines or fewer.
    spread: f32,       // = 0.15 [0, 1] How far grains tilt. Lower concentrates the sparkles under the sun.
    strays: f32,       // = 0.1 [0, 1] The fraction of grains that tilt ten times as far, and sparkle anywhere.
    reach: f32,        // = 500 [10, 2000] Metres from the eye by which the sparkles have faded out.
    max_stretch: f32,  // = 30 [1, 100] Sparkles thin out where the view grazes the ground this much.
    position: vec3f,   // = surface.position
) -> Color {
    // A sparkle cannot be blended between levels, so each coarse grain either stays whole or splits in four.
    let levels = grain_levels(surface.speck * scale);
    let stays_whole = random4(grain_key(on_surface(position), levels.fine + 1, 1)).x < levels.coarse;
    let grain = grain_key(on_surface(position), levels.fine + i32(stays_whole), 2);

    let random = random4(grain + vec4i(0, 0, 0, 1));
    let tilt = select(spread, 10.0 * spread, random.x < strays) * gaussian3(random4(grain));
    let facet = unit_or(normal + tilt, normal);
    let alignment = dot(reflect(-light, facet), view);
    let is_smeared = random.y < ease(0.5 * max_stretch, max_stretch, surface.stretch);
    let is_far = random.z < ease(0.5 * reach, reach, surface.distance);
    return select(Color(), color * alignment * strength, alignment >= threshold && !is_smeared && !is_far);
}
