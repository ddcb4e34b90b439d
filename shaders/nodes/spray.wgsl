#include "../lib/particles.wgsl"

const GRAVITY = vec3f(0.0, -9.81, 0.0);

/// Grains that are thrown up from the ground wherever a mask says, and fall back.
/// @category Particles
/// @alias splash, fountain
/// @state last
/// @default particle_count 20000
/// @default shadow_color #D0B8B4
/// @section Source: mask, center, extent, rate, source
/// @section Motion: velocity, spread, drag
/// @unit m: extent, size
/// @unit m/s: velocity
/// @unit s: stretch
fn spray(
    last: Particle,
    mask: f32,       // = 1 [0, 1] Where it is thrown from, and how much.
    color: Color,    // = #F4C8A4
    center: vec2f,   // = [0, 0] [-100, 100] The X and Z of the square in which the mask is looked at.
    extent: f32,     // = 16 [0.1, 200] Metres along a side of that square.
    rate: f32,       // = 4 [0, 60] How often a second each waiting grain is thrown, where the mask is 1.
    velocity: vec3f, // = [0, 3.5, 0] [-10, 10] Of the fastest grains, in metres a second.
    source: vec3f,   // = 0 [-10, 10] The velocity of what throws them, such as a walker. They keep part of it.
    spread: f32,     // = 0.8 [0, 5] A random speed in any direction.
    drag: f32,       // = 1.2 [0, 10] The rate at which the air slows a grain.
    size: f32,       // = 0.022 [0.002, 0.5] Metres across.
    stretch: f32,    // = 0.015 [0, 0.1] Seconds of a grain's path that are drawn as a streak.
) -> Particle {
    let dice = step_random(last, 0);
    var next = last;
    if last.age > 0.0 {
        next.velocity = (last.velocity + GRAVITY * step_seconds()) * exp(-drag * step_seconds());
        next.position += next.velocity * step_seconds();
        let has_landed = next.velocity.y < 0.0 && next.position.y < ground_height(next.position.xz) - last.size;
        next.age = select(last.age + step_seconds(), 0.0, has_landed);
    } else if step_index() > 0u && dice.x < mask * rate * step_seconds() {
        // `mask` was worked out where the grain is waiting.
        next.velocity = (velocity + 0.8 * source) * (0.3 + 0.7 * dice.y) + spread * gaussian3(step_random(last, 1));
        // It left at some moment of the step, or the grains would fly in rows.
        next.position += (next.velocity - source) * step_seconds() * dice.z;
        next.age = step_seconds();
    }
    if next.age == 0.0 {
        let at = center + extent * (dice.zw - 0.5);
        next.position = vec3f(at.x, ground_height(at), at.y);
    }
    let own = particle_random(last, 0);
    next.size = size * (0.4 + 1.4 * own.x * own.x);
    next.color = color * (0.85 + 0.3 * own.y);
    next.opacity = 0.8 * f32(next.age > 0.0);
    next.stretch = stretch;
    return next;
}
