// What the steps of grids and of particles share.

#include "../lib/frame.wgsl"
#include "../lib/horizon.wgsl"
#include "../lib/steps.wgsl"

/// As `step_inputs` in src/compile/passes/state.rs writes it.
struct DunelabStep {
    index: u32,
    time: f32,
    traced: u32, // The cell or the particle whose locals are wanted, counted from 1. With 0, the probe picks it.
    seconds: f32,
    size: vec2u, // The columns and rows of a grid, or the number of particles twice.
    count: u32,  // The number of steps that a terrain node takes.
}

@group(0) @binding(20) var<uniform> dunelab_step: DunelabStep;

var<private> dunelab_time: f32;

/// A pass that only draws does not call this, and so needs no `dunelab_step`.
fn dunelab_begin_step() {
    current_step = Step(dunelab_step.seconds, dunelab_step.index, dunelab_step.count);
    dunelab_time = dunelab_step.time;
}

/// The ground at a world XZ. A driver leaves out whatever no node reads.
fn dunelab_ground_point(at: vec2f, footprint: f32, screen: vec2f) -> Surface {
    let terrain = elevation_at(ground_shape.terrain, terrain_heights, at, 0.0);
    let backdrop = elevation_at(ground_shape.backdrop, backdrop_heights, at, 0.0);
    let position = vec3f(at.x, terrain.height + backdrop.height, at.y);
    let gradient = terrain.gradient + backdrop.gradient;
    let distance = max(length(frame.eye - position), 1e-6);
    return Surface(
        position, normalize(vec3f(-gradient.x, 1.0, -gradient.y)), (frame.eye - position) / distance, frame.sun,
        distance, footprint, 1.0, sunlight_at(at, terrain, backdrop, frame.sun, 0.0), dunelab_time, screen, footprint,
    );
}
