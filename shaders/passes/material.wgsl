// Reads the material buffer that `models.wgsl` fills. In a graph with models, generated code calls this before the nodes.

#include "../lib/model_surface.wgsl"
#include "../lib/pixel_noise.wgsl"
#include "../lib/srgb.wgsl"

/// X and Y hold the bits of the UV. Z has three bytes of sRGB, a bit for a face that looks down, and the UV's footprint.
/// W has the height above the ground, and the index. Footprint and height are logarithms.
@group(0) @binding(13) var material_buffer: texture_2d<u32>;

/// Fills in `model_surface`, and completes `surface`.
fn dunelab_read_material() {
    let pixel = surface.screen * frame.size - frame.tile_origin;
    let texel = textureLoad(material_buffer, clamp(vec2i(pixel), vec2i(0), vec2i(textureDimensions(material_buffer)) - 1), 0);
    model_surface.index = texel.w >> 16u;
    model_surface.uv = bitcast<vec2f>(texel.xy);
    model_surface.base_color = from_srgb(unpack4x8unorm(texel.z).rgb);
    model_surface.above_ground = (exp2(f32(texel.w & 0xFFFFu) / 2900.0) - 1.0) / 64.0;
    model_surface.uv_footprint = exp2(0.25 * f32(texel.z >> 25u) - 24.0);

    // The geometry buffer holds a gradient, which cannot tell up from down.
    if (texel.z & 0x1000000u) != 0u {
        surface.normal.y = -abs(surface.normal.y);
        surface.stretch = 1.0 / max(dot(surface.normal, surface.view), 0.01);
    }

    // Triplanar mapping that runs a pattern only once: each sample picks one plane, by the weights of the blend.
    let weights = pow(abs(surface.normal) + 1e-3, vec3f(24.0));
    let pick = pixel_noise(pixel) * (weights.x + weights.y + weights.z);
    let side = select(vec3f(1.0), vec3f(-1.0), surface.normal < vec3f(0.0));
    let is_level = pick < weights.y;
    let along_wall = select(vec3f(side.z, 0.0, 0.0), vec3f(0.0, 0.0, -side.x), pick < weights.y + weights.x);
    model_surface.right = select(along_wall, vec3f(1.0, 0.0, 0.0), is_level);
    model_surface.down = select(vec3f(0.0, -1.0, 0.0), vec3f(0.0, 0.0, side.y), is_level);
}

fn dunelab_model_index() -> u32 {
    return model_surface.index;
}
