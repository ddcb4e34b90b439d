#include "../lib/cells.wgsl"
#include "../lib/gradient_noise.wgsl"
#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

struct SaltCrust {
    normal: Direction,
    color: Color,
    mirror: f32,              // How much of the sky the brine reflects. It is 0 on dry salt.
    mirrored_view: Direction, // Wire it into the `view` of a sky, for that reflection.
}

/// A salt flat: polygons with raised, crumbly rims, and shallow pools of brine.
/// @category Pattern
/// @section Colours: salt_color, plate_color, brine_color
/// @section Pools: flooded, pool_size
/// @section Inputs: normal, position
/// @unit m: size, pool_size
fn salt_crust(
    normal: Direction,  // = surface.normal
    size: f32,          // = 2 [0.2, 20] Metres across a polygon.
    rim_width: f32,     // = 0.05 [0.01, 0.3] As a fraction of that.
    rim_slope: f32,     // = 0.45 [0, 2]
    salt_color: Color,  // = #FFFDF8 Of the rims.
    plate_color: Color, // = #F2EFEA Of the flat salt between them.
    brine_color: Color, // = #A8C4C4
    flooded: f32,       // = 0.3 [0, 1] About the share of the flat that is under brine.
    pool_size: f32,     // = 40 [2, 400] Metres across a pool.
    seed: i32,          // = 0 [0, 100]
    position: vec3f,    // = surface.position
) -> SaltCrust {
    let metres = max(abs(size), 1e-3);
    let at = position.xz / metres;
    let pixel = surface.footprint * sqrt(surface.stretch) / metres;
    let bends = value_noise4(2.3 * at, seed);
    let crumbs = value_noise4(mat2x2f(37.0, 23.0, -23.0, 37.0) * at, seed + 1) * ease(0.03, 0.005, pixel);
    let cell = cell_at(at + 0.035 * bends.xy + 0.006 * crumbs.xy, 0.75, seed);

    // A rim that is thinner than a pixel is drawn as wide as one, and lower.
    let own_width = max(rim_width * (1.0 + 0.4 * bends.z), 1e-4);
    let width = max(own_width, 1.5 * pixel);
    let rim = saturate(1.0 - cell.to_edge / width) * own_width / width;
    let slope = rim_slope * sqrt(rim) * cell.outward * ease(0.0, pixel, cell.to_edge) + (0.03 + 0.55 * rim) * crumbs.zw;

    // Brine fills the low parts of level ground, and the rims stand out of it.
    let rise = 0.5 + 0.5 * perlin_octaves2(position.xz, 8.0 * pool_size, 5u, 0.75, seed).x;
    let plates = (0.5 * cell.random + 0.25 * bends.w - 0.25) * ease(0.6, 0.2, pixel);
    let depth = mix(0.1, 0.9, flooded) - rise - 0.04 * plates - 0.3 * rim;
    // At a grazing angle, the rims hide the brine between them.
    let wet = ease(0.0, 0.02, depth) * ease(0.999, 0.9999, normal.y) * ease(0.0, 0.14, surface.view.y);

    let dry = mix(plate_color * (1.0 + 0.12 * plates), salt_color, ease(0.0, 0.6, rim));
    let color = mix(dry, brine_color, 0.35 * ease(-0.1, 0.0, depth) * ease(0.99, 0.9999, normal.y) + 0.5 * wet);
    let fresnel = 0.25 + 0.75 * safe_pow(1.0 - saturate(surface.view.y), 2.0);
    let bumped = onto_ground(normalize(vec3f(-slope * (1.0 - wet), 1.0)), normal);
    return SaltCrust(bumped, color, wet * fresnel, surface.view * vec3f(1.0, -1.0, 1.0));
}
