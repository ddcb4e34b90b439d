// Vector sums that give no NaN, whatever they are fed.

/// `normalize`, with `fallback` for a vector that has no length.
fn unit_or(vector: vec3f, fallback: vec3f) -> vec3f {
    let squared = dot(vector, vector);
    return select(fallback, vector * inverseSqrt(squared), squared > 1e-12);
}

/// Blends two directions and restores the length.
fn nlerp(a: vec3f, b: vec3f, amount: f32) -> vec3f {
    return unit_or(mix(a, b, amount), a);
}

/// `pow` for a base that may be zero or negative: WGSL leaves both undefined.
fn safe_pow(base: f32, exponent: f32) -> f32 {
    let raised = exp2(min(exponent * log2(max(base, 1e-30)), 60.0));
    return select(f32(exponent == 0.0), raised, base > 0.0);
}

/// Turns a normal map's vector (x along +X, y along +Z, z up) to lie on ground that faces `normal`.
fn onto_ground(mapped: vec3f, normal: vec3f) -> vec3f {
    let along_x = unit_or(vec3f(normal.y, -normal.x, 0.0), vec3f(1.0, 0.0, 0.0));
    return mapped.x * along_x + mapped.y * cross(along_x, normal) + mapped.z * normal;
}

/// The unit vector of a compass direction in degrees, as (x, z): 0 is +X and 90 is +Z.
fn heading(compass: f32) -> vec2f {
    return vec2f(cos(radians(compass)), sin(radians(compass)));
}

/// `smoothstep` that also allows equal or swapped ends.
fn ease(start: f32, end: f32, x: f32) -> f32 {
    let span = select(end - start, 1e-9, end == start);
    return smoothstep(0.0, 1.0, (x - start) / span);
}
