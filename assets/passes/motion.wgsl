// Looks up a walker's pose by the time, in the table that `Motion::texture` in src/model/motion makes. In a blank
// table the walker stands on the origin.

const DUNELAB_POSES_PER_ROW = 64u;
const DUNELAB_TEXELS_PER_POSE = 5u;
const DUNELAB_POSE_RATE = 30.0;
const DUNELAB_JUMP_SPEED = 300.0;

struct DunelabPose {
    position: vec3f,
    travelled: f32,
    rotation: vec4f,
    velocity: vec3f,
    slide: f32,
    gradient: vec2f,
    smoothed_speed: f32,
    sink: f32,
    radius: f32,
}

/// The outputs of a `walker`.
struct DunelabWalker {
    position: vec3f,
    velocity: vec3f,
    ground: vec2f,
    slide: f32,
}

fn dunelab_pose_at(table: texture_2d<f32>, time: f32) -> DunelabPose {
    // The start, the number of poses, the sink and the radius take the place of a first pose.
    let header = textureLoad(table, vec2u(0u), 0);
    let exact = dunelab_pose_index(header, time);
    let before = dunelab_stored_pose(table, u32(exact));
    let after = dunelab_stored_pose(table, u32(min(exact + 1.0, header.y)));
    let is_jump = distance(before[0].xz, after[0].xz) * DUNELAB_POSE_RATE > DUNELAB_JUMP_SPEED;
    let pose = before + (after - before) * select(fract(exact), 0.0, is_jump);
    let rotation = pose[1] * inverseSqrt(max(dot(pose[1], pose[1]), 1e-12));
    return DunelabPose(pose[0].xyz, pose[0].w, rotation, pose[2].xyz, pose[2].w, pose[3].xy, pose[3].z, header.z, header.w);
}

fn dunelab_pose_index(header: vec4f, time: f32) -> f32 {
    return clamp(1.0 + (time - header.x) * DUNELAB_POSE_RATE, min(1.0, header.y), header.y);
}

/// The metres that the walker has covered without sliding.
fn dunelab_walked_at(table: texture_2d<f32>, time: f32) -> f32 {
    let header = textureLoad(table, vec2u(0u), 0);
    let exact = dunelab_pose_index(header, time);
    let poses = vec2u(vec2f(exact, min(exact + 1.0, header.y)));
    let columns = min((poses % DUNELAB_POSES_PER_ROW + 1u) * DUNELAB_TEXELS_PER_POSE, textureDimensions(table).xx) - 1u;
    let rows = poses / DUNELAB_POSES_PER_ROW;
    return mix(textureLoad(table, vec2u(columns.x, rows.x), 0).z, textureLoad(table, vec2u(columns.y, rows.y), 0).z, fract(exact));
}

fn dunelab_stored_pose(table: texture_2d<f32>, index: u32) -> mat4x4f {
    let first = vec2u(index % DUNELAB_POSES_PER_ROW * DUNELAB_TEXELS_PER_POSE, index / DUNELAB_POSES_PER_ROW);
    let columns = min(first.x + vec4u(0u, 1u, 2u, 3u), vec4u(textureDimensions(table).x - 1u));
    return mat4x4f(
        textureLoad(table, vec2u(columns.x, first.y), 0), textureLoad(table, vec2u(columns.y, first.y), 0),
        textureLoad(table, vec2u(columns.z, first.y), 0), textureLoad(table, vec2u(columns.w, first.y), 0),
    );
}

fn dunelab_walker(table: texture_2d<f32>) -> DunelabWalker {
    let pose = dunelab_pose_at(table, surface.time);
    return DunelabWalker(pose.position, pose.velocity, pose.position.xz, pose.slide);
}
