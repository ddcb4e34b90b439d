#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

/// A moon over a sky, in a place of its own. It casts no light.
/// @category Air
/// @alias planet
/// @section Place: azimuth, elevation, size
/// @section Inputs: sky, view
/// @unit °: azimuth, elevation, size
fn moon(
    sky: Color,      // = #6F9490 The colour behind it.
    color: Color,    // = #DDE8DC
    opacity: f32,    // = 0.8 [0, 1] Lower it for a moon in mist.
    azimuth: f32,    // = -15 [-180, 180] Its compass direction: 0 is +X and 90 is +Z.
    elevation: f32,  // = 10 [0, 90] Degrees above the horizon.
    size: f32,       // = 5 [0.5, 30] Its width in degrees.
    phase: f32,      // = 0 [-180, 180] At 0 it is full, and at 90 half lit.
    seas: f32,       // = 0.35 [0, 1] How dark its patches are.
    halo: f32,       // = 0.12 [0, 1]
    view: Direction, // = surface.view
) -> Color {
    let level = heading(azimuth);
    let tilt = heading(elevation);
    let toward = vec3f(level.x * tilt.x, tilt.y, level.y * tilt.x);
    let right = vec3f(-level.y, 0.0, level.x);
    // These are in radii of its disc.
    let radius = sin(radians(0.5 * clamp(size, 1e-3, 180.0)));
    let at = vec2f(dot(-view, right), dot(-view, cross(right, toward))) / radius;
    let away = select(2.0 / radius - length(at), length(at), dot(-view, toward) > 0.0);
    let pixel = surface.footprint / (surface.distance * radius);

    let normal = vec3f(at, sqrt(saturate(1.0 - away * away)));
    let lit = ease(-0.12, 0.12, dot(normal.zx, heading(phase)) + 0.12 * heading(phase).x);
    // The patches crowd toward the rim, as on a ball.
    let on_ball = at / (1.0 + normal.z);
    let patches = value_noise(3.1 * on_ball + 0.4, 5) + 0.5 * value_noise(7.0 * on_ball, 6) + 0.25 * value_noise(17.0 * on_ball, 7);
    let ground = color * (1.0 - seas * ease(-0.25, 0.45, patches));

    let around = sky + color * halo * opacity * exp(-0.8 * max(away - 1.0, 0.0));
    return mix(around, ground, opacity * lit * ease(1.0 + pixel, 1.0 - pixel, away));
}
