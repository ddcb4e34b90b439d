// Sparks of graded brightness, whose mean is exactly what is asked for, at any distance and resolution.
//
// Each grain has a lattice of directions in which it flashes, with a random offset. Over all offsets its mean light
// depends only on how wide the flashes are. After the ideas of Zirr and Kaplanyan (2016) and Deliot and Belcour (2023).

#include "grains.wgsl"
#include "noise.wgsl"

/// Flashes that touch their neighbours in the lattice give this mean.
const MAX_GLINT_MEAN = 0.2618;

/// The light of the grain at `at`, which is `metres` wide. Over many grains it is `mean`, up to `MAX_GLINT_MEAN`.
/// `aim` is a direction in units of the lattice: as it changes, each grain brightens and fades where it lies.
fn glint_at(at: vec2f, metres: f32, aim: vec2f, mean: f32) -> f32 {
    // The sparks of one level shrink away while those of the next grow, so none pops.
    let levels = grain_levels(metres);
    let fine = grain_glint(grain_key(at, levels.fine, 3), aim, mean * (1.0 - levels.coarse));
    return fine + grain_glint(grain_key(at, levels.fine + 1, 3), aim, mean * levels.coarse);
}

fn grain_glint(grain: vec4i, aim: vec2f, mean: f32) -> f32 {
    let dice = random4(grain);
    let miss = 2.0 * fract(aim + dice.xy) - 1.0;
    let flash = saturate(1.0 - dot(miss, miss) * MAX_GLINT_MEAN / max(mean, 1e-12));
    // Most facets are small, and a few are large. Their mean area is 1.
    let area = 0.55 * inverseSqrt(dice.z + 0.0091);
    return flash * flash * area;
}
