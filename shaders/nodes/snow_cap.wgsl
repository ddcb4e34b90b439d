#include "../lib/noise.wgsl"
#include "../lib/vectors.wgsl"

struct SnowCap {
    mask: f32,     // 1 on the snow. Use it to `mix` the snow's colour into the model's.
    offset: vec3f, // Wire it into the model's `offset`.
}

/// A thick layer of snow on the faces of a model that look up. It needs a smooth mesh with many vertices, such as a
/// boulder.
/// @category Model
/// @alias snow cover, thickness
/// @bypass 0
/// @unit m: thickness, size
/// @unit °: max_slope
fn snow_cap(
    thickness: f32,    // = 0.25 [0, 2] In metres.
    max_slope: f32,    // = 42 [0, 90] Degrees. It slides off steeper faces.
    patchiness: f32,   // = 0.5 [0, 1]
    size: f32,         // = 0.8 [0.05, 10] Metres across a patch.
    normal: Direction, // = surface.normal
    position: vec3f,   // = surface.position
) -> SnowCap {
    // With the height in it, the pattern is not drawn out into stripes down a wall.
    let at = (position.xz + position.y * vec2f(0.8, -0.6)) / max(abs(size), 1e-4);
    let patches = 0.65 * value_noise(at, 51) + 0.25 * value_noise(3.1 * at, 52) + 0.1 * value_noise(11.0 * at, 53);
    let spare = max_slope - degrees(acos(clamp(normal.y, -1.0, 1.0))) + 20.0 * patchiness * patches;
    // It is full well inside the mask's edge, so that its steep rim is snow too.
    let depth = thickness * ease(0.0, 14.0, spare) * (1.0 + 0.3 * patchiness * patches);
    return SnowCap(ease(-3.0, 1.0, spare), depth * unit_or(normal + vec3f(0.0, 1.0, 0.0), normal));
}
