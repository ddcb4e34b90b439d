// Shows the local variables of a particle node, in the next step of its first particle.

#include "locals.wgsl"
#include "particle_point.wgsl"

fn apply_node(point: Surface, pixel: vec3f) -> vec3f {
    dunelab_begin_step();
    let last = dunelab_particle(max(dunelab_step.traced, 1u) - 1u);
    _ = dunelab_next_particle(dunelab_particle_point(last.position), last);
    return pixel;
}
