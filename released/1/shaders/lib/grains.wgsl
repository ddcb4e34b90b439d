// Grains that keep their size on screen and their place on the ground.
//
// The ground is ruled into squares, in levels whose sizes are powers of two. A pixel uses the two
// levels that lie either side of the size it wants, so it neither blurs nor crawls as the eye moves.

struct GrainLevels {
    fine: i32,   // The squares of this level are 2^fine metres wide.
    coarse: f32, // From 0 to 1: how near the wanted size is to the next level's.
}

fn grain_levels(metres: f32) -> GrainLevels {
    let level = log2(clamp(metres, 1e-5, 1e5));
    return GrainLevels(i32(floor(level)), fract(level));
}

/// Names the square of `level` that holds `at`, as a key for `random4`.
fn grain_key(at: vec2f, level: i32, seed: i32) -> vec4i {
    return vec4i(vec2i(floor(at * exp2(-f32(level)))), level, seed);
}
