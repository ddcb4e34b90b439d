//! The passes that draw models, and the shadows between them and the ground.

use super::ground::{HORIZONS, SHAPE, replacing};
use super::pass::{Draw, Input, Number, Pass, Target};
use crate::compile::ProgramKind;
use crate::model::ModelSet;

const SHADOWS: ProgramKind = ProgramKind::Pass("model_shadows");
const VIEW: [(u32, Input); 2] = [(0, Input::Frame), (11, Input::Models)];
/// As in `shaders/passes/material.wgsl`.
pub const MATERIAL: (u32, Input) = (13, Input::Texture(Target::Material));

pub fn shadow_passes(models: &ModelSet) -> Vec<Pass> {
    let cascade = |index: u32| {
        let pass = Pass::new(SHADOWS, "cut_out", Draw::Models { target: Target::ShadowMap(index) }, VIEW);
        pass.with_numbers(10, [Number::Integer(index)])
    };
    let heights =
        Pass::new(SHADOWS, "find_shadow_height", replacing(Target::ShadowHeights), VIEW.into_iter().chain(SHAPE));
    (0..models.cascade_count()).map(cascade).chain([heights]).collect()
}

/// Adds to the passes that fill the geometry buffer with the ground.
pub fn add_geometry_passes(passes: &mut Vec<Pass>, models: &ModelSet, has_shadows: bool) {
    // Without shadows no map is read, so any small texture serves.
    let map = |index: u32| {
        if has_shadows { Target::ShadowMap(index.min(models.cascade_count() - 1)) } else { Target::ShadowHeights }
    };
    let maps = [0, 1, 2].map(|index| (13 + index, Input::Texture(map(index))));
    if has_shadows {
        for pass in passes.iter_mut() {
            pass.replace_targets(|target| if target == Target::Geometry { Target::GroundGeometry } else { target });
        }
        let inputs = VIEW.into_iter().chain(maps).chain([(1, Input::Texture(Target::GroundGeometry))]);
        passes.push(Pass::new(SHADOWS, "shadow_ground", replacing(Target::Geometry), inputs));
    }
    let entry = if has_shadows { "store_model_with_shadows" } else { "store_model" };
    let inputs =
        VIEW.into_iter().chain(SHAPE).chain(HORIZONS).chain(maps).chain([(12, Input::Texture(Target::ShadowHeights))]);
    passes.push(Pass::new(ProgramKind::Pass("models"), entry, Draw::Models { target: Target::Geometry }, inputs));
}
