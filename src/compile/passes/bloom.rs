//! Bloom's chain of passes: threshold, down, up and add (Jimenez, 2014).

use super::pass::{Blend, Number, Pass, Target};
use crate::compile::{Plan, ProgramKind, StepId};

/// Enough to halve the largest picture down to one pixel.
const MAX_LEVELS: u32 = 13;

pub fn passes(plan: &Plan, bloom: StepId, source: Target, target: Target, height: Option<u32>) -> Vec<Pass> {
    let setting = |input| Number::Setting(bloom, input);
    let bare = |entry, sources, target| Pass::full_screen(ProgramKind::Pass("bloom"), entry, sources, target);
    let pass = |entry, sources, target, gain| {
        let numbers = [setting("threshold"), setting("knee"), setting("firefly_filter"), gain];
        bare(entry, sources, target).with_numbers(0, numbers)
    };
    let one = Number::Float(1.0);
    let levels = height.map_or(MAX_LEVELS, |height| levels_in_use(height, plan[bloom].settings().number("radius")));

    let mut passes = vec![pass("extract", [source; 2], Target::Bloom(0), one)];
    for level in 1..levels {
        passes.push(pass("downsample", [Target::Bloom(level - 1); 2], Target::Bloom(level), one));
    }
    // Each level is scaled by its weight, and then adds the sum of the coarser ones.
    for level in (0..levels).rev() {
        let mut weigh = bare("weigh", [source; 2], Target::Bloom(level)).blending(Blend::Multiply);
        weigh.inputs.remove(&0);
        passes.push(weigh.with_numbers(10, [Number::Float(level as f32), setting("radius")]));
        if level + 1 < levels {
            passes
                .push(pass("upsample", [Target::Bloom(level + 1); 2], Target::Bloom(level), one).blending(Blend::Add));
        }
    }
    passes.push(pass("add_glow", [source, Target::Bloom(0)], target, setting("intensity")));
    passes
}

/// `glow_up_to` in `shaders/passes/bloom.wgsl` gives the levels past these no weight.
fn levels_in_use(height: u32, radius: f32) -> u32 {
    let to_one_pixel = (height as f32).log2();
    let to_widest_glow = to_one_pixel + 6.5 * radius - 8.5;
    (to_widest_glow.min(to_one_pixel).ceil() as u32).clamp(1, MAX_LEVELS)
}
