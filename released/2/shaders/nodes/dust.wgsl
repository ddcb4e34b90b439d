#include "../lib/ground.wgsl"
#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

const STEPS = 16;

/// Dust or spindrift that blows along the ground and off the crests. Put it before `bloom`.
/// @category Motion
fn dust(
    image: Image,
    terrain: Terrain,    // The same terrain as the scene's.
    color: Color,        // = #F3D2AE
    density: f32,        // = 0.1 [0, 1] The opacity of one metre of the thickest dust.
    height: f32,         // = 0.5 [0.05, 5] Metres above the ground at which it has thinned to a third.
    crests: f32,         // = 0.8 [0, 1] At 0 it blows everywhere, and at 1 only off crests.
    plume: f32,          // = 6 [0, 40] Metres that it is carried past a crest.
    size: f32,           // = 2 [0.2, 20] Metres across a wisp.
    wind_direction: f32, // = 0 [-180, 180] Where the wind blows toward: 0 is +X and 90 is +Z.
    speed: f32,          // = 6 [0, 30] Metres a second.
    reach: f32,          // = 200 [10, 1000] Metres from the eye within which it is drawn.
    sun_glow: f32,       // = 0.5 [0, 3] How much brighter it is against the sun.
) -> Image {
    let wind = heading(wind_direction);
    let eye = surface.position + surface.view * surface.distance;
    let scale_height = max(height, 1e-3);

    // Ray marches in growing steps, which are counted back from the ground. So they shift smoothly from pixel to pixel,
    // and need no jitter against banding.
    let end = min(surface.distance, reach);
    var optical_depth = 0.0;
    var near = 0.0;
    var before = dust_floor(terrain, eye, wind * plume);
    for (var index = 1; index <= STEPS; index++) {
        let far = end * exp2(0.24 * f32(index - STEPS));
        let after = dust_floor(terrain, eye - surface.view * far, wind * plume);
        // The layer may be far thinner than a step, so its mean over the step is integrated analytically.
        let ends = max(vec2f(before.x, after.x), vec2f(0.0)) / scale_height;
        let rise = max(abs(ends.y - ends.x), 1e-2);
        let layer = exp(-min(ends.x, ends.y)) * (1.0 - exp(-rise)) / rise;
        let thickest = 0.5 + 0.5 * (ends.x - ends.y) / (rise + 3.0);

        let at = eye - surface.view * mix(near, far, thickest);
        let downwind = vec2f(dot(at.xz, wind) - speed * surface.time, dot(at.xz, vec2f(-wind.y, wind.x)));
        let flow = downwind + at.y * vec2f(3.0, 1.0);
        let coverage = mix(1.0, mix(before.y, after.y, thickest), crests) * ease(reach, 0.5 * reach, near);
        // A long step passes through many wisps, which average out.
        let metres = max(abs(size), 1e-3);
        let wisp = mix(0.4, wisps(flow / metres), inverseSqrt(1.0 + (far - near) / metres));
        optical_depth += (far - near) * layer * coverage * wisp;
        near = far;
        before = after;
    }
    let lit = color * (1.0 + sun_glow * safe_pow(dot(-surface.view, surface.light), 6.0));
    return mix(lit, image, exp(-max(density, 0.0) * optical_depth));
}

/// The height of `at` above the base of the dust, in metres, and a mask that is 1 over a crest.
fn dust_floor(terrain: Terrain, at: vec3f, flight: vec2f) -> vec2f {
    let here = terrain_height(terrain, at.xz);
    let behind = terrain_height(terrain, at.xz - 0.5 * flight);
    let further = terrain_height(terrain, at.xz - flight);
    let bulge = (2.0 * behind - here - further) / max(length(flight), 1e-3);
    return vec2f(at.y - max(here, mix(here, behind, 0.7)), ease(0.0, 0.25, bulge));
}

/// From 0 to 1, in streaks along x.
fn wisps(at: vec2f) -> f32 {
    let streaks = value_noise(at * vec2f(0.25, 1.0), 11) + 0.5 * value_noise(at * vec2f(0.6, 3.1), 12);
    return ease(-0.4, 1.1, streaks);
}
