struct Projection {
    along: vec3f,
    across: vec3f,
}

/// Splits a vector into its part along another, and the rest.
/// @category Vector
/// @alias projection
fn project(
    vector: vec3f, // = surface.light
    onto: vec3f,   // = surface.normal
) -> Projection {
    let along = onto * dot(vector, onto) / max(dot(onto, onto), 1e-20);
    return Projection(along, vector - along);
}
