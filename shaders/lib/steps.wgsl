// The clock of a node that has `@state`.

struct Step {
    seconds: f32,
    index: u32,
    count: u32,
}

var<private> current_step: Step;

/// The length of one step, which is 1 / `step_rate`.
fn step_seconds() -> f32 {
    return current_step.seconds;
}

/// How many steps came before this one, with those of the warm-up. At 0 the state is still all zeros.
fn step_index() -> u32 {
    return current_step.index;
}

/// How many steps a terrain node takes in all. It is 0 for any other node.
fn step_count() -> u32 {
    return current_step.count;
}
