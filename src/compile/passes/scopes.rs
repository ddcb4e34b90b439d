//! The passes that measure or mark a finished picture.

use super::pass::{Blend, Draw, Input, Number, Pass, Target};
use crate::compile::ProgramKind;

const SCOPES: ProgramKind = ProgramKind::Pass("scopes");
/// `WORKGROUPS` in `shaders/passes/scopes.wgsl`.
const MEASURE: Draw = Draw::Compute { workgroups: 256 };

/// Counts the pixels of `image` that are NaN or infinite.
pub fn non_finite_pass(image: Target) -> Pass {
    Pass::new(SCOPES, "find_non_finite", MEASURE, [(1, Input::Texture(image)), (13, Input::Measurements)])
}

/// Counts the levels of `light`, and those of the displayed picture.
pub fn histogram_pass(light: Target) -> Pass {
    let inputs = [(1, Input::Texture(light)), (2, Input::Texture(Target::Display)), (13, Input::Measurements)];
    Pass::new(SCOPES, "count_histograms", MEASURE, inputs)
}

/// `images` are the picture before and after its post nodes.
pub fn overlay_pass(images: [Target; 2], shows_false_color: bool, marks_non_finite: bool) -> Pass {
    let options = [shows_false_color, marks_non_finite].map(|option| Number::Integer(option.into()));
    Pass::full_screen(SCOPES, "overlay", images, Target::Overlay).with_numbers(0, options)
}

/// Reduces the displayed picture by `factor`. It is run with a smaller texture in place of its target.
pub fn shrink_pass(factor: u32) -> Pass {
    let pass = Pass::full_screen(ProgramKind::Pass("display"), "shrink", [Target::Display; 2], Target::Overlay);
    pass.with_numbers(10, [Number::Integer(factor)])
}

/// Marks the NaN and infinite pixels of `images` on the displayed picture.
pub fn mark_pass(images: [Target; 2]) -> Pass {
    Pass::full_screen(SCOPES, "mark", images, Target::Display).blending(Blend::Keep)
}
