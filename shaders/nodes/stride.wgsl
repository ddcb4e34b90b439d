#include "../lib/vectors.wgsl"
#include "../lib/vertex.wgsl"

/// The share of its time for which a foot is on the ground.
const STANCE = 0.55;

/// Makes an upright figure stride as its walker moves it, and crouch as it slides. Wire it into the model's `offset`.
///
/// It needs no skeleton: whatever is below the hips swings with the leg on its side. A foot stays where it is put down.
/// @category Model
/// @alias walk cycle, legs, gait
/// @bypass 0
/// @unit m: step_length, hip_height, foot_lift, bounce, crouch
fn stride(
    step_length: f32, // = 0.62 [0.2, 1.5] Metres from one footprint to the next.
    hip_height: f32,  // = 0.85 [0.2, 2] In metres.
    foot_lift: f32,   // = 0.16 [0, 0.5] Metres by which a foot rises as it swings ahead.
    bounce: f32,      // = 0.025 [0, 0.1] Metres by which the body dips and sways at each step.
    crouch: f32,      // = 0.2 [0, 0.5] Metres by which it sinks while it slides.
) -> vec3f {
    let at = own_vertex.position;
    let hip = max(hip_height, 1e-3);
    let walking = ease(0.0, 0.7, own_vertex.speed) * (1.0 - own_vertex.slide);
    let cycle = own_vertex.travelled / max(2.0 * step_length, 1e-3);
    // From 0 at the hips to 1 at the ankles. It sets in softly, or a robe would have a crease there.
    let lower = max(1.2 - at.y / hip, 0.0);
    let leg = min(lower * lower / (0.2 + 0.87 * lower), 1.0);
    // A robe passes smoothly from one leg to the other, and what hangs far behind it stays with the body.
    let right_share = ease(-1.0, 1.0, at.z / (0.02 * hip + ease(0.9, 0.7, leg) * max(abs(at.x) - 0.08 * hip, 0.0)));
    let on_legs = ease(0.5 * hip, 0.4 * hip, abs(at.x));

    let foot = walking * mix(foot_at(cycle), foot_at(cycle + 0.5), right_share) * vec2f(2.0 * step_length, foot_lift);
    let staggered = own_vertex.slide * 0.25 * hip * (1.0 - 2.0 * right_share);
    let dip = walking * bounce * (1.0 + cos(12.566 * cycle)) + own_vertex.slide * crouch;
    let knee = (foot.y + dip) * sin(3.1416 * leg);
    let stoop = own_vertex.slide * crouch * max(at.y / hip - 1.0, 0.0);
    let sway = -walking * bounce * sin(6.2832 * cycle) * (1.0 - leg);

    // The feet move over the slope, however the body leans.
    let ahead = unit_or(own_vertex.axes[0] * vec3f(1.0, 0.0, 1.0), vec3f(0.0));
    let step = on_legs * ((foot.x + staggered) * leg + 0.6 * knee) * ahead;
    let sole = own_vertex.axes * vec3f(at.x, 0.0, at.z);
    let rise = dot(own_vertex.gradient, step.xz + leg * sole.xz) + leg * (foot.y - sole.y);
    return step + vec3f(0.0, on_legs * rise, 0.0) + own_vertex.axes * vec3f(stoop, -dip * (1.0 - on_legs * leg), sway);
}

/// How far ahead of the body a foot is, in cycles of two steps, and how high, from 0 to 1. It lands at each whole `cycle`.
fn foot_at(cycle: f32) -> vec2f {
    let phase = fract(cycle);
    let swing = saturate((phase - STANCE) / (1.0 - STANCE));
    return vec2f(0.5 * STANCE - phase + smoothstep(0.0, 1.0, swing), sqrt(max(sin(3.1416 * swing), 0.0)));
}
