// What the steps of grids and of particles share in a game engine.

#include "../lib/heights.wgsl"
#include "../lib/steps.wgsl"

struct DunelabStep {
    placement: vec4f, // Where a grid lies, as its last row holds it.
    eye: vec3f,
    seconds: f32,
    forward: vec3f,
    warm_up: f32,
    sun: vec3f,
    cells: u32,       // The number of cells along a side of a grid.
}

@group(0) @binding(0) var<uniform> dunelab_step: DunelabStep;

/// A point in the step of this index. It has the normal of the ground below it, and is always in the sun.
fn dunelab_step_point(index: u32, position: vec3f, footprint: f32, screen: vec2f) -> Surface {
    current_step = Step(dunelab_step.seconds, index, 0u);
    let gradient = ground_at(position.xz, 0.0).gradient;
    let distance = max(length(dunelab_step.eye - position), 1e-6);
    let time = (f32(index) + 1.0 - dunelab_step.warm_up) * dunelab_step.seconds;
    return Surface(
        position, normalize(vec3f(-gradient.x, 1.0, -gradient.y)), (dunelab_step.eye - position) / distance,
        dunelab_step.sun, distance, footprint, 1.0, 1.0, time, screen, footprint,
    );
}

/// NaN and infinity would spread, and stay for good.
fn dunelab_finite_or_zero(value: vec4f) -> vec4f {
    let is_finite = all((bitcast<vec4u>(value) & vec4u(0x7F800000u)) != vec4u(0x7F800000u));
    return select(vec4f(0.0), value, is_finite);
}
