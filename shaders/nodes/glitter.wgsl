#include "../lib/glints.wgsl"
#include "../lib/grains.wgsl"
#include "../lib/mapping.wgsl"
#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

/// How often a graded grain flashes while the halfway vector turns by a radian.
const FLASHES = 1.5;

/// Sparkles from grains that happen to reflect the sun into the eye.
///
/// They are brighter than white, so that bloom makes them glow.
/// @category Light
/// @alias sparkle
/// @bypass 0
/// @section Grains: scale, spread, strays, brightness, cells
/// @section Fading: reach, max_stretch
/// @section Inputs: normal, light, view, position
/// @unit m: reach
/// @unit px: scale
/// @label Stray grains: strays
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
    brightness: u32,   // = equal {equal, graded} With `graded`, most are faint, and they merge into a sheen where they would fade.
    position: vec3f,   // = surface.position
    cells: u32,        // = square {square, steady} Steady sparkles do not flicker as the camera moves. They are always graded.
) -> Color {
    if brightness == 1u || cells == 1u {
        let halfway = unit_or(view + light, normal);
        let mean = share_aimed(dot(normal, halfway), threshold, spread, strays);
        // The more grains share a pixel, the less one of them stands out.
        let distinct = ease(max_stretch, 0.0, surface.stretch - 1.0) * ease(reach, 0.0, surface.distance);
        let in_sparks = min(mean * distinct, MAX_GLINT_MEAN);
        var sparks: f32;
        if cells == 1u {
            sparks = steady_glint_at(on_surface(position), STEADY_SCALE * scale, FLASHES * halfway.xz, in_sparks);
        } else {
            let metres = surface.speck * scale * sqrt(min(surface.stretch, 6.0));
            sparks = glint_at(on_surface(position), metres, FLASHES * halfway.xz, in_sparks);
        }
        return color * strength * (mean - in_sparks + sparks);
    }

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

/// The share of the grains that reflect the sun into the eye. `facing` is the cosine from the normal to the halfway vector.
fn share_aimed(facing: f32, threshold: f32, spread: f32, strays: f32) -> f32 {
    let tolerance = 0.5 * max(1.0 - threshold, 1e-9);
    let widths = vec2f(2.0, 200.0) * spread * spread + tolerance;
    let tilt = 1.0 / max(facing * facing, 1e-6) - 1.0;
    let shares = tolerance / widths * exp(-tilt / widths);
    return select(0.0, mix(shares.x, shares.y, saturate(strays)), facing > 0.0);
}
