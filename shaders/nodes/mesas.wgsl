#include "../lib/gradient_noise.wgsl"
#include "../lib/vectors.wgsl"

struct Mesas {
    height: f32, // In metres. Wire it into the `height` of a `displace`.
    top: f32,    // 1 on a mesa's top.
}

/// Flat-topped hills, with cliffs above slopes of rubble.
/// @category Terrain
/// @bypass 0
/// @unit m: size, height
fn mesas(
    position: vec3f, // = surface.position
    size: f32,       // = 140 [10, 1000] Metres from one mesa to the next.
    height: f32,     // = 30 [1, 200] In metres.
    coverage: f32,   // = 0.3 [0, 1] About the share of the land that they and their slopes take.
    cliff: f32,      // = 0.55 [0, 1] The share of the height that is cliff.
    roughness: f32,  // = 0.45 [0, 0.7] How ragged their outlines are.
    seed: i32,       // = 0 [0, 100]
) -> Mesas {
    // Above 0 within the cliffs. The rubble follows a smoother outline than they do.
    let level = 0.9 - 1.8 * coverage;
    let ragged = perlin_octaves2(position.xz, size, 5u, roughness, seed).x - level;
    let smooth_outline = perlin_octaves2(position.xz, size, 2u, roughness, seed).x - level;
    let rubble = saturate(1.0 + mix(smooth_outline, ragged, 0.6) / 0.45);
    let top = ease(-0.03, 0.07, ragged);
    return Mesas(height * mix(rubble * rubble, top, cliff), top);
}
