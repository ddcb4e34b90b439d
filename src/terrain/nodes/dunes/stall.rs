//! Where the wind stalls in front of an obstacle. By Werner's rules alone, slabs would hop over any wall.

use std::collections::{BTreeMap, HashSet};

use glam::Vec2;

/// The stalled air reaches this share of the way up a wall, and slopes down from there into the wind.
const SHARE_OF_WALL: f32 = 0.6;
const SLOPE: f32 = 0.3;

/// The cells upwind of the `covered` ones, each with the height below which sand rests as in a shadow. Heights are in slabs.
pub fn stalled_cells(
    rock: &[f32],
    [columns, rows]: [usize; 2],
    covered: &[usize],
    wind: Vec2,
    slabs_per_cell: f32,
) -> Vec<(usize, f32)> {
    let is_covered: HashSet<usize> = covered.iter().copied().collect();
    let mut stalled = BTreeMap::new();
    for &wall in covered {
        let upwind = |cells: usize| {
            let at = (Vec2::new((wall % columns) as f32, (wall / columns) as f32) - wind * cells as f32).round();
            at.y.rem_euclid(rows as f32) as usize * columns + at.x.rem_euclid(columns as f32) as usize
        };
        let foot = rock[upwind(1)];
        let height =
            |cells: usize| foot + SHARE_OF_WALL * (rock[wall] - foot) - SLOPE * slabs_per_cell * (cells - 1) as f32;
        let ramp = (1..columns.max(rows)).map(|cells| (upwind(cells), height(cells)));
        for (cell, height) in ramp.take_while(|(cell, height)| !is_covered.contains(cell) && *height > rock[*cell]) {
            stalled.entry(cell).and_modify(|known: &mut f32| *known = known.max(height)).or_insert(height);
        }
    }
    stalled.into_iter().collect()
}
