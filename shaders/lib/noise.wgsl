// Randomness from integer hashes, which are the same on every GPU.

/// Four random words from four integers (PCG4D: Jarzynski and Olano, 2020).
fn hash4(key: vec4i) -> vec4u {
    var v = bitcast<vec4u>(key) * 1664525u + 1013904223u;
    v = stir(v);
    return stir(v ^ (v >> vec4u(16u)));
}

fn stir(words: vec4u) -> vec4u {
    var v = words;
    v.x += v.y * v.w;
    v.y += v.z * v.x;
    v.z += v.x * v.y;
    v.w += v.y * v.z;
    return v;
}

/// Four random numbers in 0..1.
fn random4(key: vec4i) -> vec4f {
    return (vec4f(hash4(key) >> vec4u(9u)) + 0.5) / 8388608.0;
}

/// Three normally distributed numbers from four uniform ones (Box and Muller, 1958).
fn gaussian3(dice: vec4f) -> vec3f {
    let radii = sqrt(max(-2.0 * log(dice.xy), vec2f()));
    let turns = 6.2831853 * dice.zw;
    return vec3f(radii.x * cos(turns.x), radii.x * sin(turns.x), radii.y * cos(turns.y));
}

/// Four separate smooth noises in -1..1, with features about one unit across.
fn value_noise4(at: vec2f, seed: i32) -> vec4f {
    let key = vec4i(vec2i(floor(at)), seed, 0);
    let t = fract(at);
    let eased = t * t * t * (t * (6.0 * t - 15.0) + 10.0);
    let near = mix(random4(key), random4(key + vec4i(1, 0, 0, 0)), eased.x);
    let far = mix(random4(key + vec4i(0, 1, 0, 0)), random4(key + vec4i(1, 1, 0, 0)), eased.x);
    return 2.0 * mix(near, far, eased.y) - 1.0;
}

/// Smooth noise in -1..1, with features about one unit across.
fn value_noise(at: vec2f, seed: i32) -> f32 {
    return value_noise4(at, seed).x;
}
