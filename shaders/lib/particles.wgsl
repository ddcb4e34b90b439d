// What a particle node works with.

#include "heights.wgsl"
#include "noise.wgsl"
#include "steps.wgsl"

/// It starts as zeros, apart from its index. Nothing but the node's own function moves it or ages it.
struct Particle {
    position: vec3f,
    age: f32,
    velocity: vec3f, // In metres a second.
    size: f32,       // Metres across.
    color: Color,    // In full sun.
    opacity: f32,
    custom: vec4f,   // For whatever else the node needs to remember.
    index: u32,      // From 0 to `particle_count` - 1.
    stretch: f32,    // It is drawn as a streak, over the path of this many seconds.
    glow: f32,       // At 1 it has its colour in the shade too.
}

/// The ground's height at a world XZ, before any lift.
fn ground_height(at: vec2f) -> f32 {
    return ground_at(at, 0.0).height;
}

/// Four random numbers in 0..1 that belong to one particle. Each `seed` gives others.
fn particle_random(particle: Particle, seed: i32) -> vec4f {
    return random4(vec4i(i32(particle.index), seed, 0, 0));
}

/// The same, but new at every step.
fn step_random(particle: Particle, seed: i32) -> vec4f {
    return random4(vec4i(i32(particle.index), seed, i32(step_index()), 1));
}

struct Camera {
    position: vec3f,
    forward: Direction,
}

/// The camera of the picture that is being drawn. Only a `@draw` function has it: in a step it is zeros.
var<private> camera: Camera;

/// Of a position that repeats every `period` metres along each axis, the copy that is nearest to `centre`.
fn nearest_copy(position: vec3f, period: f32, centre: vec3f) -> vec3f {
    return position - period * round((position - centre) / period);
}
