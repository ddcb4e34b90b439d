// Draws the models over the ground in the geometry buffer, and fills the material buffer for `material.wgsl`.

#include "../lib/horizon.wgsl"
#include "../lib/instances.wgsl"
#include "../lib/shadow_maps.wgsl"
#include "../lib/srgb.wgsl"
#include "../lib/vectors.wgsl"

/// From `find_shadow_height` in `model_shadows.wgsl`.
@group(0) @binding(12) var shadow_heights: texture_2d<f32>;

/// As in `geometry.wgsl`, since both share the depth buffer.
const NEAREST = 0.002;
/// Models count as this much nearer, so that a floor of their own hides the level ground that it lies on.
const DEPTH_BIAS = 1.0002;

struct ModelPoint {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec3f, // From the eye.
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) color: vec4f,
    @location(4) @interpolate(flat) surface: u32,
}

struct ModelTexels {
    @location(0) geometry: vec4f,
    @location(1) material: vec4u,
}

@vertex
fn place_model(vertex: ModelVertex, instance: Instance) -> ModelPoint {
    let offset = offset_from(frame.eye, vertex, instance);
    let depth = dot(offset, frame.forward);
    let across = vec2f(dot(offset, frame.right), dot(offset, frame.up)) / frame.spread;
    let shift = vec2f(-1.0, 1.0) * ((2.0 * (frame.jitter + frame.tile_origin) + frame.tile_size) / frame.size - 1.0);
    let clip = vec4f((across + shift * depth) * frame.size / frame.tile_size, DEPTH_BIAS * NEAREST, depth);
    let normal = rotate_by(instance.rotation, vertex.normal * (instance.scale.x / instance.scale));
    return ModelPoint(clip, offset, normal, vertex.uv, vertex.color, instance.surface);
}

@fragment
fn store_model(point: ModelPoint) -> ModelTexels {
    return model_texels(point, false);
}

@fragment
fn store_model_with_shadows(point: ModelPoint) -> ModelTexels {
    return model_texels(point, true);
}

fn model_texels(point: ModelPoint, has_shadows: bool) -> ModelTexels {
    let texel = textureSample(base_color_texture, base_color_sampler, point.uv);
    let uv_footprint = max(length(dpdx(point.uv)), length(dpdy(point.uv)));
    // Both sides of a face are drawn, so its normal is turned toward the eye.
    let view = -normalize(point.offset);
    let either_side = unit_or(cross(normalize(dpdx(point.offset)), normalize(dpdy(point.offset))), view);
    let face = faceForward(either_side, -view, either_side);
    let either_normal = unit_or(point.normal, face);
    let smooth_normal = faceForward(either_normal, -face, either_normal);
    let normal = with_normal_map(point, smooth_normal, dot(smooth_normal, either_normal));
    // As for the ground, the depth is that of the pixel's centre, so that all samples get the same grain.
    let depth = dot(point.offset, frame.forward);
    let centred = clamp(depth - dot(vec2f(dpdx(depth), dpdy(depth)), frame.jitter), 0.98 * depth, 1.02 * depth);
    if is_cut_out_from_afar(point.color, texel, uv_footprint, pixel_noise(point.clip.xy)) {
        discard;
    }

    let position = frame.eye + point.offset;
    let terrain = elevation_at(ground_shape.terrain, terrain_heights, position.xz, 0.0);
    let backdrop = elevation_at(ground_shape.backdrop, backdrop_heights, position.xz, 0.0);
    let above_ground = clamp(position.y - terrain.height - backdrop.height, 0.0, 65000.0);
    var sunlight = 1.0;
    if has_shadows {
        let at_foot = sunlight_at(position.xz, terrain, backdrop, frame.sun, 0.0);
        sunlight = mix(at_foot, 1.0, above_hills_shadow(position.xz, above_ground))
            * smoothstep(-PENUMBRA, PENUMBRA, frame.sun.y)
            * smoothstep(0.0, 0.1, dot(normal, frame.sun))
            * sunlight_past_models(position, face, point.clip.xy);
    }

    // The texture of a cut-out is premultiplied.
    let base_color = point.color.rgb * texel.rgb / select(1.0, texel.a, point.color.a >= 0.0);
    let color = pack4x8unorm(vec4f(to_srgb(saturate(base_color)), 0.0));
    let quarter_levels = u32(clamp(4.0 * (log2(uv_footprint + 1e-9) + 24.125), 0.0, 127.0));
    let flags = (quarter_levels << 1u) | u32(normal.y < 0.0);
    let height = u32(2900.0 * log2(1.0 + 64.0 * above_ground) + 0.5);
    return ModelTexels(
        vec4f(-normal.xz / max(abs(normal.y), 1e-4), centred, sunlight),
        vec4u(bitcast<vec2u>(point.uv), color | (flags << 24u), height | (point.surface << 16u)),
    );
}

/// The map's axes are the directions in which U rises and V falls, so the mesh needs no tangents. `side` is -1 on its back.
fn with_normal_map(point: ModelPoint, normal: vec3f, side: f32) -> vec3f {
    let mapped = 2.0 * textureSample(normal_map, base_color_sampler, point.uv).xyz - 1.0;
    let across = mat2x3f(dpdx(point.offset), dpdy(point.offset));
    let right = dpdx(point.uv);
    let down = dpdy(point.uv);
    let winding = sign(right.x * down.y - right.y * down.x);
    let along_u = across * vec2f(down.y, -right.y) * winding;
    let along_v = across * vec2f(-down.x, right.x) * winding;
    let flat_u = along_u - normal * dot(normal, along_u);
    let tangent = flat_u * inverseSqrt(max(dot(flat_u, flat_u), 1e-36));
    let bitangent = cross(normal, tangent) * -sign(dot(cross(normal, tangent), along_v));
    return unit_or(side * (mapped.x * tangent + mapped.y * bitangent) + mapped.z * normal, normal);
}

/// 1 where a point is high enough to see the sun over the hill that shades the ground beneath it.
fn above_hills_shadow(at: vec2f, above_ground: f32) -> f32 {
    let margin = 0.5 / vec2f(textureDimensions(shadow_heights));
    let uv = clamp((at - models.low.xz) / max(models.high.xz - models.low.xz, vec2f(1e-6)), margin, 1.0 - margin);
    let shadow = textureSampleLevel(shadow_heights, horizon_sampler, uv, 0.0);
    return ease(max(shadow.x - PENUMBRA * shadow.y, 0.0), max(shadow.x, 0.0) + PENUMBRA * shadow.y, above_ground);
}
