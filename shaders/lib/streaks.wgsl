// Long, soft streaks in several sizes, which bend, fork and fade.

#include "noise.wgsl"

/// Slopes across the streaks, each in about -1..1.
struct Streaks {
    fine: f32,
    middle: f32,
    broad: f32,
    swell: f32,     // Of low humps that are many streaks wide.
    patches: vec2f, // From -1 to 1, in spots of that size and in smaller ones.
}

/// `at` is across the streaks and along them, in wavelengths of the middle size. `pixel` is a pixel's width, likewise.
fn streaks_at(at: vec2f, pixel: f32) -> Streaks {
    // Each size is bent by those above it.
    let swell = value_noise4(staggered(at.x, at.y, 0.12, 0.085), 7);
    let broad_across = at.x + 0.9 * swell.x;
    let broad = value_noise4(staggered(broad_across, at.y, 0.45, 0.09), 3);
    let middle_across = broad_across + 0.5 * broad.y;
    let middle = value_noise4(staggered(middle_across, at.y, 1.1, 0.14), 5);
    let fine_across = middle_across + 0.16 * middle.z + 0.25 * at.y;
    let fine = value_noise4(staggered(fine_across, at.y, 3.4, 1.1), 2);

    // Streaks that are finer than a few pixels would flicker, so they fade out first.
    let visible = saturate(1.5 - 2.5 * pixel * vec4f(24.0, 6.0, 1.7, 0.5));
    return Streaks(
        1.3 * visible.x * forking_wave(9.7 * fine_across, fine.zw) + visible.y * forking_wave(3.7 * fine_across, fine.xy),
        visible.z * forking_wave(0.8 * middle_across, middle.xy),
        visible.w * broad.x,
        saturate(1.5 - 0.25 * pixel) * swell.y,
        vec2f(swell.z, broad.z),
    );
}

/// Stretches the noise's grid, and shears it, so that neighbouring streaks do not end side by side.
fn staggered(across: f32, along: f32, across_frequency: f32, along_frequency: f32) -> vec2f {
    return vec2f(1.0, 0.38) * across * across_frequency + vec2f(0.0, along * along_frequency);
}

/// Noise sets the wave's height and phase. Where its height passes through zero, the crests fork.
fn forking_wave(turns: f32, noise: vec2f) -> f32 {
    // Smoothed triangle waves pass for a sine and a cosine, and cost much less.
    let triangles = abs(2.0 * fract(turns + vec2f(0.0, 0.75)) - 1.0);
    return dot(noise, 2.0 * triangles * triangles * (3.0 - 2.0 * triangles) - 1.0);
}
