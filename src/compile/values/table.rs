//! The values that a shader looks up by an index, in `assets/passes/table.wgsl`.

use std::iter::repeat;

use crate::assets::{self, Asset, Texels};
use crate::compile::{Arg, Plan, Step};
use crate::library::{Editor, Value};

/// The texture's width in texels, as `assets/passes/table.wgsl` has it.
const WIDTH: usize = 256;
/// A ramp with up to this many stops needs no new shader when it gains one.
const MIN_RAMP_ROWS: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Table {
    entries: Vec<Entry>,
    row_count: usize,
}

#[derive(Clone, Debug)]
enum Entry {
    /// The value of an input of a node: a ramp's stops, or a colour with an alpha of 0.
    Input {
        node: String,
        input: usize,
        first_row: usize,
    },
    Constant([f32; 4]),
}

impl Table {
    /// How many rows the value of an input takes.
    pub fn rows_for(editor: Editor, value: &Value) -> usize {
        let of_ramp = |stop_count: usize| stop_count.next_power_of_two().max(MIN_RAMP_ROWS);
        match editor {
            Editor::Gradient => of_ramp(value.stops().len()),
            Editor::Curve => of_ramp(value.pairs().len()),
            _ => 1,
        }
    }

    pub fn row_count(&self) -> usize {
        self.row_count
    }

    /// Returns the first row, and the number of rows.
    pub fn add_input(&mut self, step: &Step, input: usize, value: &Value) -> [usize; 2] {
        let rows = [self.row_count, Self::rows_for(step.node_type.inputs[input].editor, value)];
        self.entries.push(Entry::Input { node: step.id.clone(), input, first_row: rows[0] });
        self.row_count += rows[1];
        rows
    }

    pub fn add_constant(&mut self, row: [f32; 4]) {
        self.entries.push(Entry::Constant(row));
        self.row_count += 1;
    }

    /// Each input that it holds: the node's id, the input's position, and the X and Y of its first texel.
    pub fn inputs(&self) -> impl Iterator<Item = (&str, usize, [usize; 2])> {
        self.entries.iter().filter_map(|entry| match entry {
            Entry::Input { node, input, first_row } => {
                Some((node.as_str(), *input, [first_row % WIDTH, first_row / WIDTH]))
            }
            Entry::Constant(_) => None,
        })
    }

    /// The texture for `plan`, which may differ in values from the one compiled. `None` if the table is empty.
    pub fn pack(&self, plan: &Plan) -> Option<Asset> {
        let mut rows = Vec::new();
        for entry in &self.entries {
            match entry {
                Entry::Constant(row) => rows.push(*row),
                Entry::Input { node, input, .. } => {
                    let step = &plan[plan.find(node)?];
                    let Arg::Value(value) = &step.args[*input] else { return None };
                    let editor = step.node_type.inputs[*input].editor;
                    let own = match editor {
                        Editor::Gradient => assets::gradient_rows(value.stops()),
                        Editor::Curve => assets::curve_rows(&value.pairs()),
                        _ => vec![glam::Vec3::from(value.components()).extend(0.0).to_array()],
                    };
                    rows.extend(own.iter().chain(repeat(own.last()?)).take(Self::rows_for(editor, value)));
                }
            }
        }
        let size = [WIDTH, rows.len().div_ceil(WIDTH), 1];
        rows.resize(size[0] * size[1], [0.0; 4]);
        (!rows.is_empty()).then(|| Asset { size: size.map(|side| side as u32), texels: Texels::Vectors(rows) })
    }
}
