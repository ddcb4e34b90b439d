#include "../lib/vectors.wgsl"

/// The metres that turn slopes into level steps. Wire it into the `height` of a `displace` that has a terrain.
/// @category Terrain
/// @alias posterize, snap
/// @bypass 0
fn terrace(
    position: vec3f, // = surface.position
    spacing: f32,    // = 5 [0.5, 50] Metres of height from one step to the next.
    riser: f32,      // = 0.35 [0.02, 1] The share of each step that climbs.
    amount: f32,     // = 0.85 [0, 1] Below 1, the steps keep some of their slope.
) -> f32 {
    let metres = max(abs(spacing), 1e-3);
    let within_step = fract(position.y / metres);
    return amount * metres * (ease(0.5 - 0.5 * riser, 0.5 + 0.5 * riser, within_step) - within_step);
}
