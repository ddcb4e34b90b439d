// Poses a vertex by its morph targets and its joints, between two frames of a clip. src/model/animation.rs makes the
// frames, and src/model/rig.rs the skin. Where they are blank, nothing moves.

@group(0) @binding(27) var dunelab_skin: texture_2d<f32>;
@group(0) @binding(28) var dunelab_clip: texture_2d<f32>;
/// The clip's seconds at time 0, for each second and for each metre, and 1 if it loops.
@group(0) @binding(29) var dunelab_playback: texture_2d<f32>;

/// The first texel of the two frames around a moment, and the share of the second.
struct DunelabMoment {
    starts: vec2u,
    share: f32,
}

/// The position and the normal of a vertex, which are `stored` if it is not animated.
fn dunelab_posed(index: u32, stored: mat2x3f, time: f32, metres_walked: f32) -> mat2x3f {
    // The number of frames, the texels of each, the number of joints, and the seconds.
    let header = dunelab_texel(dunelab_clip, 0u);
    if header.x == 0.0 {
        return stored;
    }
    let playback = dunelab_texel(dunelab_playback, 0u);
    let cycles = dot(playback.xyz, vec3f(1.0, time, metres_walked)) / header.w;
    let exact = (header.x - 1.0) * select(saturate(cycles), fract(cycles), playback.w > 0.0);
    let moment = DunelabMoment(1u + vec2u(vec2f(exact, min(exact + 1.0, header.x - 1.0))) * u32(header.y), fract(exact));

    // The fourth numbers of these two are the vertex's first delta, and how many it has.
    var position = dunelab_texel(dunelab_skin, 1u + 4u * index);
    var normal = dunelab_texel(dunelab_skin, 2u + 4u * index);
    let first_delta = 1u + 4u * u32(dunelab_texel(dunelab_skin, 0u).x) + 2u * u32(position.w);
    for (var delta = 0u; delta < u32(normal.w); delta++) {
        let moved = dunelab_texel(dunelab_skin, first_delta + 2u * delta);
        let weight = dunelab_animated(moment, 3u * u32(header.z) + u32(moved.w) / 4u)[u32(moved.w) % 4u];
        position += vec4f(weight * moved.xyz, 0.0);
        normal += vec4f(weight * dunelab_texel(dunelab_skin, first_delta + 2u * delta + 1u).xyz, 0.0);
    }

    let joints = 3u * vec4u(dunelab_texel(dunelab_skin, 3u + 4u * index));
    let weights = dunelab_texel(dunelab_skin, 4u + 4u * index);
    var rows: mat3x4f;
    for (var slot = 0u; slot < 4u && weights[slot] > 0.0; slot++) {
        let first = joints[slot];
        rows += weights[slot] * mat3x4f(dunelab_animated(moment, first), dunelab_animated(moment, first + 1u), dunelab_animated(moment, first + 2u));
    }
    // The cofactors turn a normal as the inverse transpose does. Their size depends on the file's unit.
    let turned = normal.xyz * mat3x3f(cross(rows[1].xyz, rows[2].xyz), cross(rows[2].xyz, rows[0].xyz), cross(rows[0].xyz, rows[1].xyz));
    return mat2x3f(vec4f(position.xyz, 1.0) * rows, turned * inverseSqrt(max(dot(turned, turned), 1e-36)));
}

fn dunelab_animated(moment: DunelabMoment, texel: u32) -> vec4f {
    return mix(dunelab_texel(dunelab_clip, moment.starts.x + texel), dunelab_texel(dunelab_clip, moment.starts.y + texel), moment.share);
}

fn dunelab_texel(list: texture_2d<f32>, index: u32) -> vec4f {
    let width = textureDimensions(list).x;
    return textureLoad(list, vec2u(index % width, index / width), 0);
}
