//! `.3dl` files, as Autodesk's Flame and Lustre write them: whole numbers, with blue changing fastest.

use std::sync::Arc;

use glam::Vec3;

use super::grid::{Grid, cube_side};
use super::text::{all_numbers, error_at_end, lines};
use crate::diagnostic::Diagnostic;
use crate::source::Source;

pub fn parse(source: &Arc<Source>) -> Result<Grid, Diagnostic> {
    let mut entries = Vec::new();
    let mut inputs = Vec::new();
    let mut bits = None;
    for (line, span) in lines(source) {
        let keyword = line.split_whitespace().next().unwrap_or_default().to_ascii_lowercase();
        match (keyword.as_str(), all_numbers(line)) {
            ("mesh", _) => bits = line.split_whitespace().nth(2).and_then(|bits| bits.parse::<u8>().ok()),
            ("3dmesh" | "lut8" | "gamma", _) => {}
            (_, Some(numbers)) if numbers.len() == 3 => entries.push(Vec3::from_slice(&numbers)),
            (_, Some(numbers)) if entries.is_empty() && numbers.len() >= 2 => inputs = numbers,
            _ => return Err(Diagnostic::error("expected 3 numbers").at(span())),
        }
    }
    // The line of input levels of a cube with three entries to a side looks like a colour.
    if entries.len() == 28 {
        inputs = entries.remove(0).to_array().to_vec();
    }
    let side = cube_side(entries.len()).ok_or_else(|| {
        error_at_end(source, format!("its {} rows of colours do not make a cube; it may be cut off", entries.len()))
    })?;
    // Most files do not state their depth. It is the least of the usual ones that nearly holds every value.
    let largest = entries.iter().map(|entry| entry.max_element()).fold(0.0, f32::max);
    let bits = bits.or([1, 8, 10, 12].into_iter().find(|&bits| largest < 2.0 * white(bits))).unwrap_or(16);
    let cube = Grid::cube_from_indices(side, |[red, green, blue]| {
        entries[blue + side * (green + side * red)] / white(bits.clamp(1, 32))
    });
    Ok(if is_uneven(&inputs, side) { on_even_grid(&cube, &inputs) } else { cube })
}

fn white(bits: u8) -> f32 {
    2_f32.powi(bits.into()) - 1.0
}

/// Whether `inputs` gives each entry's level, and those differ from even steps by more than rounding.
fn is_uneven(inputs: &[f32], side: usize) -> bool {
    let is_usable = inputs.len() == side && inputs[0] == 0.0 && inputs.is_sorted_by(|low, high| low < high);
    let error = |index: usize| (inputs[index] / inputs[side - 1] - index as f32 / (side - 1) as f32).abs();
    is_usable && (0..side).any(|index| error(index) > 0.005)
}

fn on_even_grid(cube: &Grid, inputs: &[f32]) -> Grid {
    let last = inputs.len() - 1;
    let position = |channel: f32| {
        let level = channel * inputs[last];
        let above = inputs.partition_point(|&input| input <= level).clamp(1, last);
        (above as f32 - (inputs[above] - level) / (inputs[above] - inputs[above - 1])) / last as f32
    };
    let sample = |color: Vec3| cube.sample_cube(color.to_array().map(position).into());
    Grid::cube_from_fn(cube.side.max(65), Grid::UNIT_DOMAIN, sample)
}
