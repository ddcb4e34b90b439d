// Takes one step of a particle node. `dunelab_next_particle` is generated, and ends with a call of the node.

#include "particle_point.wgsl"
#include "step_failure.wgsl"

@group(0) @binding(23) var<storage, read_write> dunelab_next_particles: array<Particle>;

@compute @workgroup_size(64)
fn take_step(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= dunelab_step.size.x {
        return;
    }
    dunelab_begin_step();
    let last = dunelab_particle(id.x);
    var next = dunelab_next_particle(dunelab_particle_point(last.position), last);
    let is_finite = dunelab_is_finite(vec4f(next.position, next.age)) && dunelab_is_finite(vec4f(next.velocity, next.size))
        && dunelab_is_finite(vec4f(next.color, next.opacity)) && dunelab_is_finite(next.custom)
        && dunelab_is_finite(vec4f(next.stretch, next.glow, 0.0, 0.0));
    if !is_finite {
        dunelab_report_failure(id.x);
        next = Particle();
    }
    dunelab_next_particles[id.x] = next;
}
