// One copy of a mesh, as a compute shader reads it.

/// `Instance` in src/model/set.rs.
struct DunelabInstance {
    position: vec3f,
    surface: u32,
    rotation: vec4f,
    scale: vec3f,
    delay: f32,
}
