// Gives surface nodes the place of a particle.

#include "../lib/particles.wgsl"
#include "step_point.wgsl"

@group(0) @binding(22) var<storage> dunelab_particles: array<Particle>;

fn dunelab_particle(index: u32) -> Particle {
    var particle = dunelab_particles[index];
    particle.index = index;
    return particle;
}

/// The point at a particle's position, with the normal and the sunlight of the ground below.
fn dunelab_particle_point(position: vec3f) -> Surface {
    const FOOTPRINT = 0.05;
    let ground = dunelab_ground_point(position.xz, FOOTPRINT, vec2f(0.5));
    let distance = max(length(frame.eye - position), 1e-6);
    var point = ground;
    point.position = position;
    point.view = (frame.eye - position) / distance;
    point.distance = distance;
    return point;
}
