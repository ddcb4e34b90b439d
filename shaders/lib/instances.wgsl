// The vertices, copies and texture of a mesh, as src/model lays them out.

@group(3) @binding(0) var base_color_sampler: sampler;
@group(3) @binding(1) var base_color_texture: texture_2d<f32>;
@group(3) @binding(2) var normal_map: texture_2d<f32>;

struct ModelVertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f, // Zero where the face is flat.
    @location(2) uv: vec2f,
    @location(3) color: vec4f,
}

struct Instance {
    @location(4) position: vec3f,
    @location(5) surface: u32,
    @location(6) rotation: vec4f, // A quaternion.
    @location(7) scale: vec3f,
}

fn rotate_by(quaternion: vec4f, vector: vec3f) -> vec3f {
    return vector + 2.0 * cross(quaternion.xyz, cross(quaternion.xyz, vector) + quaternion.w * vector);
}

/// The vertex's offset from `origin`. Near that, it is precise however far both are from the world's.
fn offset_from(origin: vec3f, vertex: ModelVertex, instance: Instance) -> vec3f {
    return (instance.position - origin) + rotate_by(instance.rotation, instance.scale * vertex.position);
}

/// `color` is the vertex's. Its alpha is scaled for a cutoff of 0.5, and negative if nothing is cut out.
fn is_cut_out(color: vec4f, texel: vec4f) -> bool {
    return color.a >= 0.0 && color.a * texel.a < 0.5;
}

/// The same where a pixel spans `uv_footprint`. Once that is several texels, the alpha is the share that is covered, and
/// `noise` from 0 to 1 keeps that share of the samples.
fn is_cut_out_from_afar(color: vec4f, texel: vec4f, uv_footprint: f32, noise: f32) -> bool {
    let texels = uv_footprint * f32(textureDimensions(base_color_texture).x);
    let far = smoothstep(2.0, 4.0, texels) * f32(color.a >= 0.5);
    return color.a >= 0.0 && mix(color.a * texel.a - 0.5, texel.a - 0.01 - 0.98 * noise, far) < 0.0;
}
