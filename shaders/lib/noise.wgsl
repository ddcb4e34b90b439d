// Random numbers from integer hashes, which are the same on every GPU.

/// Four random words from four integers (PCG4D: Jarzynski and Olano, 2020).
fn hash4(key: vec4i) -> vec4u {
    var v = bitcast<vec4u>(key) * 1664525u + 1013904223u;
    v = stir(v);
    return stir(v ^ (v >> vec4u(16u)));
}

/// The mixing step of `hash4`.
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
    let angles = 6.2831853 * dice.zw;
    return vec3f(radii.x * cos(angles.x), radii.x * sin(angles.x), radii.y * cos(angles.y));
}

/// A random word for each corner of a cell: the cell's own, then +X, then +Y, then both (Wellons's lowbias32).
/// `hash4` for each corner would take a driver several times as long to compile.
fn corner_words(cell: vec2i, seed: i32) -> vec4u {
    const STEPS = vec3u(0x8DA6B343u, 0xD8163841u, 0xCB1AB31Fu);
    var words = dot(bitcast<vec3u>(vec3i(cell, seed)), STEPS) + vec4u(0u, STEPS.x, STEPS.y, STEPS.x + STEPS.y);
    words = (words ^ (words >> vec4u(16u))) * 0x7FEB352Du;
    words = (words ^ (words >> vec4u(15u))) * 0x846CA68Bu;
    return words ^ (words >> vec4u(16u));
}

/// Four independent channels of value noise in -1..1, with features about one unit across.
fn value_noise4(at: vec2f, seed: i32) -> vec4f {
    // Each channel takes one byte of a word.
    let words = corner_words(vec2i(floor(at)), seed);
    let t = fract(at);
    let eased = t * t * t * (t * (6.0 * t - 15.0) + 10.0);
    let near = mix(unpack4x8unorm(words.x), unpack4x8unorm(words.y), eased.x);
    let far = mix(unpack4x8unorm(words.z), unpack4x8unorm(words.w), eased.x);
    return 2.0 * mix(near, far, eased.y) - 1.0;
}

/// Value noise in -1..1, with features about one unit across.
fn value_noise(at: vec2f, seed: i32) -> f32 {
    return value_noise4(at, seed).x;
}
