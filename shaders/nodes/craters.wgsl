#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

/// What an impact throws out reaches this many of the crater's radii from its centre.
const EJECTA_REACH = 2.0;

struct Craters {
    height: f32, // In metres. Wire it into the `height` of a `displace`.
    inside: f32, // 1 within a crater.
}

/// A field of impact craters: a few large ones, and many small.
/// @category Terrain
/// @bypass 0
/// @unit m: size
fn craters(
    position: vec3f, // = surface.position
    size: f32,       // = 70 [2, 400] Metres across the largest.
    density: f32,    // = 0.5 [0, 1]
    depth: f32,      // = 0.14 [0, 0.4] As a fraction of a crater's width.
    rim: f32,        // = 0.35 [0, 1] The rim's height, as a fraction of the depth.
    layers: u32,     // = 3 [1, 5] Each has craters of less than half the size before, at most 6.
    seed: i32,       // = 0 [0, 100]
) -> Craters {
    var field = Craters(0.0, 0.0);
    var spacing = max(abs(size), 1e-3);
    for (var layer = 0u; layer < clamp(layers, 1u, 6u); layer++) {
        let at = position.xz / spacing;
        for (var index = 0; index < 9; index++) {
            let cell = vec2i(floor(at)) + vec2i(index % 3, index / 3) - 1;
            let dice = random4(vec4i(cell, seed, i32(layer)));
            let radius = mix(0.2, 0.5, dice.z * dice.z);
            let radii = select(EJECTA_REACH, distance(at, vec2f(cell) + dice.xy) / radius, dice.w < density);
            field.height += crater_profile(radii, rim) * depth * 2.0 * radius * spacing;
            field.inside = max(field.inside, ease(1.0, 0.85, radii));
        }
        spacing *= 0.42;
    }
    return field;
}

/// A bowl that is 1 deep, a rounded rim at 1 radius, and ejecta that thin out to nothing.
fn crater_profile(radii: f32, rim: f32) -> f32 {
    let bowl = (1.0 + rim) * radii * radii - 1.0;
    let outward = max((EJECTA_REACH - radii) / (EJECTA_REACH - 1.0), 0.0);
    let ejecta = rim * outward * outward * outward;
    let overlap = max(0.4 - abs(bowl - ejecta), 0.0);
    return min(bowl, ejecta) - overlap * overlap / 1.6;
}
