struct Parts {
    x: f32, // Or red.
    y: f32, // Or green.
    z: f32, // Or blue.
}

/// The three components of a vector or a colour.
/// @category Vector
/// @alias separate xyz, separate color
fn split(
    vector: vec3f, // = 0 [-1, 1]
) -> Parts {
    return Parts(vector.x, vector.y, vector.z);
}
