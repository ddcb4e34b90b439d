#include "../lib/mapping.wgsl"
#include "../lib/textures.wgsl"
#include "../lib/vectors.wgsl"

struct Sampled {
    out: Color, // For a normal map: x along +X, y along +Z and z up.
    value: f32, // The red channel.
    alpha: f32,
}

/// A picture mapped onto the ground, with its right toward +X and its bottom toward +Z. On a wall it is upright.
///
/// In an OpenGL normal map green points to the picture's top, and in a DirectX one to its bottom.
/// Wire a normal map into `ripple_blend`, or into the `map` of `grain_normal`.
/// @category Pattern
/// @alias image texture, sample texture 2d, normal map=normal_opengl
fn texture(
    path: Texture,   // A picture file, such as a PNG, TIFF, OpenEXR or DDS.
    kind: u32,       // = color {color, data, normal_opengl, normal_directx} Only `color` is decoded from sRGB, or by its ICC profile.
    size: f32,       // = 4 [0.1, 200] Metres across one copy.
    tiling: vec2f,   // = 1 [0, 8] Copies within that size, across and down.
    offset: vec2f,   // = 0 [-1, 1] Shifts the picture, in copies.
    angle: f32,      // = 0 [-180, 180] The compass direction of its right side.
    sharpness: f32,  // = 0.5 [0, 1] Higher keeps it crisper in the distance, and may shimmer.
    position: vec3f, // = surface.position
    mapping: u32,    // = projected {projected, uv} With `uv` a model uses its own UVs, and not `size` or `position`.
) -> Sampled {
    let right = heading(angle);
    let rotation = mat2x2f(right, vec2f(-right.y, right.x));
    let uses_uv = mapping == 1u && is_on_model();
    let copies_per_metre = tiling / select(max(abs(size), 1e-4), 1.0, uses_uv);
    let footprint = select(surface.footprint, model_surface.uv_footprint, uses_uv);
    let stretch = select(surface.stretch, 1.0, uses_uv);
    let uv = select(on_surface(position), model_surface.uv, uses_uv) * rotation * copies_per_metre - offset;

    // At a grazing angle the pixel covers a long strip of ground. Four taps along it stay sharper than one.
    let strip = unit_or(vec3f(on_surface(surface.view), 0.0), vec3f(0.0)).xy * footprint * stretch;
    let metres = footprint * max(0.25 * stretch, 1.0) * exp2(-2.0 * sharpness);
    let blur = metres * max(abs(copies_per_metre.x), abs(copies_per_metre.y));
    var texel = vec4f(0.0);
    for (var tap = -1.5; tap < 2.0; tap += 1.0) {
        let tap_offset = strip * rotation * copies_per_metre * 0.25 * tap * exp2(-2.0 * sharpness);
        texel += 0.25 * sample_picture(path, uv + tap_offset, blur);
    }

    let tilt = (2.0 * texel.xy - 1.0) * vec2f(1.0, select(1.0, -1.0, kind == 2u)) * sign(tiling);
    let normal = unit_or(vec3f(rotation * tilt, 2.0 * texel.z - 1.0), vec3f(0.0, 0.0, 1.0));
    return Sampled(select(texel.rgb, normal, kind >= 2u), texel.r, texel.a);
}
