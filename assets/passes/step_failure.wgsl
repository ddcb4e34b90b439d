// Records the first step that made NaN or infinity.

#include "step_point.wgsl"

/// Both members have their bits inverted, so that `atomicMax` keeps the first failure, and zeros mean none.
struct DunelabFailure {
    step: atomic<u32>,
    element: atomic<u32>,
}

@group(0) @binding(21) var<storage, read_write> dunelab_failure: DunelabFailure;

fn dunelab_is_finite(value: vec4f) -> bool {
    return all((bitcast<vec4u>(value) & vec4u(0x7F800000u)) != vec4u(0x7F800000u));
}

/// `element` is the index of the cell or of the particle.
fn dunelab_report_failure(element: u32) {
    if atomicMax(&dunelab_failure.step, ~dunelab_step.index) <= ~dunelab_step.index {
        atomicMax(&dunelab_failure.element, ~element);
    }
}
