struct Parts {
    x: f32, // Or red.
    y: f32, // Or green.
    z: f32, // Or blue.
}

/// The three parts of a vector or a colour.
/// @category Vector
fn split(
    vector: vec3f, // = 0 [-1, 1]
) -> Parts {
    return Parts(vector.x, vector.y, vector.z);
}
