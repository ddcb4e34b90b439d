//! The passes that shape the ground and find its shadows.

use super::pass::{Blend, Draw, Input, Number, Pass, Target};
use crate::compile::{ProgramKind, StepId};
use crate::terrain::{Ground, Layer};

/// `MAX_QUADS` in `shaders/passes/mesh.wgsl`.
const MAX_QUADS: u16 = 64;
/// With a power of two, neighbouring rows would collide in the vertex cache of Mesa's software drivers.
const ROW: u16 = MAX_QUADS + 1;
/// `LEVELS` times the square of `CANDIDATES` there.
pub const MAX_SQUARES: u32 = 19 * 20 * 20;
const MAX_HORIZON_LEVELS: u32 = 7;

pub const SHAPE: [(u32, Input); 3] =
    [(4, Input::Ground), (5, Input::Heights(Layer::Terrain)), (6, Input::Heights(Layer::Backdrop))];
pub const HORIZONS: [(u32, Input); 3] = [
    (7, Input::Texture(Target::Horizon(Layer::Terrain))),
    (8, Input::Texture(Target::Horizon(Layer::Backdrop))),
    (9, Input::RepeatingSampler),
];

/// The one index buffer of the ground. An index is a vertex's row times [`ROW`], plus its column.
///
/// The quads are ordered so that the first n² of them make a grid of n by n, for any n.
pub fn square_indices() -> Vec<u16> {
    let mut indices = Vec::new();
    for last in 0..MAX_QUADS {
        let new_row = (0..=last).map(|column| last * ROW + column);
        let new_column = (0..last).rev().map(|row| row * ROW + last);
        indices.extend(
            new_row.chain(new_column).flat_map(|first| [0, ROW, ROW + 1, 0, ROW + 1, 1].map(|step| first + step)),
        );
    }
    indices
}

/// How many mip levels a horizon map of this size has.
pub fn horizon_levels([width, height]: [u32; 2]) -> u32 {
    (width.max(height).ilog2() + 1).min(MAX_HORIZON_LEVELS)
}

/// Each level is traced on its own, so that far shadows leave out small bumps.
pub fn shadow_passes(ground: &Ground) -> Vec<Pass> {
    let mut passes = Vec::new();
    for layer in Layer::ALL {
        let size = ground.horizon_size(layer);
        for level in 0..horizon_levels(size) {
            let draw = Draw::FullScreen { target: Target::Horizon(layer), level, blend: Blend::Replace };
            let inputs = [(0, Input::Frame), (1, Input::Heights(layer)), (4, Input::Ground)];
            let texels = (size[0] >> level).max(1) as f32;
            let numbers = [Number::Integer((layer == Layer::Backdrop).into()), Number::Float(texels)];
            passes.push(Pass::new(ProgramKind::Pass("shadow"), "paint", draw, inputs).with_numbers(10, numbers));
        }
    }
    passes
}

/// `lifted` is the scene node, if it lifts the ground.
pub fn geometry_passes(lifted: Option<StepId>, has_shadows: bool) -> Vec<Pass> {
    let mesh = ProgramKind::Mesh(lifted);
    let lists = [(0, Input::Frame), (11, Input::Squares), (12, Input::DrawArguments)];
    let select = Pass::new(mesh, "select_squares", Draw::Compute { workgroups: 1 }, SHAPE.into_iter().chain(lists));
    let draw = Draw::Squares { target: Target::Points };
    let rasterize = Pass::new(mesh, "store_point", draw, SHAPE.into_iter().chain([(0, Input::Frame)]));

    let entry = if has_shadows { "resolve_with_shadows" } else { "resolve" };
    let mut resolve = reading_ground(lifted, entry, Target::Geometry);
    resolve.inputs.insert(1, Input::Texture(Target::Points));
    vec![select, rasterize, resolve]
}

pub fn from_above_pass() -> Pass {
    reading_ground(None, "from_above", Target::Geometry)
}

/// Writes the lowest height that the frame's eye may have into every texel.
pub fn lowest_eye_pass(lifted: Option<StepId>) -> Pass {
    reading_ground(lifted, "lowest_eye", Target::Values)
}

fn reading_ground(lifted: Option<StepId>, entry: &'static str, target: Target) -> Pass {
    let inputs = [(0, Input::CentredFrame)].into_iter().chain(SHAPE).chain(HORIZONS);
    Pass::new(ProgramKind::Geometry(lifted), entry, replacing(target), inputs)
}

/// Draws all of a target.
pub fn replacing(target: Target) -> Draw {
    Draw::FullScreen { target, level: 0, blend: Blend::Replace }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn any_square_number_of_quads_from_the_start_is_a_whole_grid() {
        let indices = square_indices();
        for side in [2, 8, 24, usize::from(MAX_QUADS)] {
            let quads: HashSet<u16> = indices[..6 * side * side].chunks(6).map(|quad| quad[0]).collect();
            assert_eq!(quads.len(), side * side);
            assert!(quads.iter().all(|first| usize::from((first / ROW).max(first % ROW)) < side));
        }
    }
}
