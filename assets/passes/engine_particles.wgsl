// One step of a particle node in a game engine. Three functions are generated: `dunelab_next_particle`, and the two that
// particle_light.wgsl calls.

#include "../lib/particles.wgsl"
#include "engine_point.wgsl"

/// Steps the particle that `kept` and `extra` hold. The third number of `extra` counts the steps.
/// Returns what is drawn: its position and size, its colour and opacity, and the way from its head to its tail.
fn dunelab_step_particle(index: u32, kept: ptr<function, mat4x4f>, extra: ptr<function, vec4f>) -> mat4x4f {
    const FOOTPRINT = 0.05;
    let old = *kept;
    let step = u32((*extra).z);
    let last = Particle(old[0].xyz, old[0].w, old[1].xyz, old[1].w, old[2].xyz, old[2].w, old[3], index, (*extra).x, (*extra).y);
    let next = dunelab_next_particle(dunelab_step_point(step, last.position, FOOTPRINT, vec2f(0.5)), last);
    *kept = mat4x4f(
        dunelab_finite_or_zero(vec4f(next.position, next.age)), dunelab_finite_or_zero(vec4f(next.velocity, next.size)),
        dunelab_finite_or_zero(vec4f(next.color, next.opacity)), dunelab_finite_or_zero(next.custom),
    );
    *extra = vec4f(next.stretch, next.glow, f32(step + 1u), 0.0);

    camera = Camera(dunelab_step.eye, dunelab_step.forward);
    let place = dunelab_drawn_particle(dunelab_step_point(step, next.position, FOOTPRINT, vec2f(0.5)), next).position;
    let point = dunelab_step_point(step, place, FOOTPRINT, vec2f(0.5));
    let drawn = dunelab_drawn_particle(point, next);
    let scattered = 1.0 + 0.6 * pow(saturate(dot(-point.view, point.light)) + 1e-6, 8.0);
    let color = dunelab_particle_color(point, drawn.color * mix(scattered, 1.0, saturate(drawn.glow)), 1.0);
    return mat4x4f(
        vec4f(drawn.position, drawn.size), vec4f(color, saturate(drawn.opacity)), vec4f(-drawn.velocity * drawn.stretch, 0.0), vec4f(0.0),
    );
}
