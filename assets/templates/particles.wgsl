// This runs once for each particle and step. `last` is its own result of the step before.
// Wire it into the scene's `particles`, and press Play.

#include "../lib/particles.wgsl"

/// Fireflies that wander just above the ground.
/// @category Custom
/// @state last
/// @default particle_count 4000
/// @default warm_up 60
fn new_node(
    last: Particle,
    color: Color,  // = [6, 4, 0.8]
    center: vec2f, // = [0, 0] [-200, 200] The X and Z of the swarm.
    radius: f32,   // = 160 [1, 300] In metres.
    speed: f32,    // = 1 [0, 10]
    size: f32,     // = 0.15 [0.01, 1] Metres across.
) -> Particle {
    let own = particle_random(last, 0);
    let home = center + radius * sqrt(own.x) * vec2f(cos(6.2832 * own.y), sin(6.2832 * own.y));
    let hover = vec3f(home.x, ground_height(last.position.xz) + 0.5 + 2.0 * own.z, home.y);

    var next = last;
    if step_index() == 0u {
        next.position = vec3f(home.x, ground_height(home) + 1.0, home.y);
        return next;
    }
    let kick = speed * gaussian3(step_random(last, 0)) * sqrt(step_seconds());
    next.velocity += kick + (0.2 * (hover - last.position) - 0.5 * last.velocity) * step_seconds();
    next.position += next.velocity * step_seconds();
    next.age += step_seconds();
    next.size = size;
    next.color = color;
    next.opacity = 0.55 + 0.45 * sin(2.0 * next.age + 6.2832 * own.w);
    next.glow = 1.0;
    return next;
}
