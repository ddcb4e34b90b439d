//! `sculpt` and `paint_mask`, which replay the strokes of a brush.

use std::ops::RangeInclusive;

use glam::Vec2;

use super::ports::{resolution_port, terrain_port};
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::{BrushStroke, BrushTool, Editor, Port};
use crate::terrain::Heightfield;

pub const SCULPT: TerrainNode = TerrainNode {
    name: "sculpt",
    doc: "Raises, lowers and smooths a terrain with a brush in the viewport.",
    role: Role::Shape,
    inputs: || vec![terrain_port(), strokes_port(&BrushTool::ALL[..3])],
    run: |inputs| Ok(inputs.terrains[0].with_heights(replay(inputs, &inputs.terrains[0])?)),
};

pub const PAINT_MASK: TerrainNode = TerrainNode {
    name: "paint_mask",
    doc: "A mask that you paint on a terrain with a brush in the viewport. It starts at 0.",
    role: Role::Mask,
    inputs: || vec![terrain_port(), strokes_port(&BrushTool::ALL[3..]), resolution_port(1024)],
    run: |inputs| {
        let blank = inputs.terrains[0].blank_mask(inputs.settings.count("resolution"));
        Ok(blank.with_mask(replay(inputs, &blank)?))
    },
};

fn strokes_port(tools: &[BrushTool]) -> Port {
    let choices = tools.iter().map(|tool| tool.name().to_owned()).collect();
    Port { choices, ..Port::edited_with("strokes", Editor::Strokes, "What the brush has done, in order.") }
}

/// The values of `field` after all strokes.
fn replay(inputs: &TerrainInputs, field: &Heightfield) -> TerrainResult<Vec<f32>> {
    let mut values = field.heights().to_vec();
    let mut coverage = StrokeCoverage { field, weights: vec![0.0; values.len()], touched: Vec::new() };
    for stroke in inputs.settings.strokes("strokes") {
        let points: Vec<Vec2> = stroke.points.iter().map(|&[x, z]| Vec2::new(x as f32, z as f32)).collect();
        for (index, &end) in points.iter().enumerate() {
            inputs.check_cancelled()?;
            coverage.add_segment(points[index.saturating_sub(1)], end, stroke.radius as f32);
        }
        apply(&stroke, &mut coverage, &mut values);
    }
    inputs.check_cancelled().map(|()| values)
}

fn apply(stroke: &BrushStroke, coverage: &mut StrokeCoverage, values: &mut [f32]) {
    let reach = (0.5 * stroke.radius as f32 / coverage.field.cell()).max(1.0) as usize;
    let means =
        (stroke.tool == BrushTool::Smooth).then(|| box_means(values, coverage.field.grid(), &coverage.touched, reach));
    for (order, point) in coverage.touched.drain(..).enumerate() {
        let amount = stroke.strength as f32 * std::mem::take(&mut coverage.weights[point]);
        values[point] += amount
            * match (stroke.tool, &means) {
                (_, Some(means)) => means[order] - values[point],
                (BrushTool::Lower, _) => -1.0,
                (BrushTool::Paint, _) => 1.0 - values[point],
                (BrushTool::Erase, _) => -values[point],
                (BrushTool::Raise | BrushTool::Smooth, _) => 1.0,
            };
    }
}

/// How strongly one stroke covers each grid point. Where it crosses itself it does not add up.
struct StrokeCoverage<'a> {
    field: &'a Heightfield,
    weights: Vec<f32>,
    /// The points whose weight is above 0.
    touched: Vec<usize>,
}

impl StrokeCoverage<'_> {
    /// A stroke on one of the terrain's copies changes the terrain at that place, and so every copy.
    fn add_segment(&mut self, start: Vec2, end: Vec2, radius: f32) {
        let field = self.field;
        let [start, end] = [start, end].map(|point| (point + field.extent() / 2.0) / field.cell());
        let radius = radius / field.cell();
        let span = |axis: usize| -> RangeInclusive<i64> {
            let period = 2.0 * field.grid()[axis] as f32;
            let low = (start[axis].min(end[axis]) - radius).max(end[axis] - period);
            let high = (start[axis].max(end[axis]) + radius).min(end[axis] + period);
            low.ceil() as i64..=high.floor() as i64
        };
        let along = end - start;
        for row in span(1) {
            for column in span(0) {
                let offset = Vec2::new(column as f32, row as f32) - start;
                let nearest = along * (offset.dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0);
                let weight = (1.0 - offset.distance_squared(nearest) / (radius * radius)).max(0.0).powi(3);
                let point = field.repeat(1, row) * field.grid()[0] + field.repeat(0, column);
                if weight > self.weights[point] {
                    self.touched.extend((self.weights[point] == 0.0).then_some(point));
                    self.weights[point] = weight;
                }
            }
        }
    }
}

/// For each of `points`, the mean of the values within `reach` cells along both axes, from a summed-area table.
fn box_means(values: &[f32], grid: [usize; 2], points: &[usize], reach: usize) -> Vec<f32> {
    let place = |point: usize| [point % grid[0], point / grid[0]];
    // A window that the grid's edge cuts stays centred, or it would tilt a slope.
    let window = |point: usize, axis: usize| {
        let middle = place(point)[axis];
        let reach = reach.min(middle).min(grid[axis] - 1 - middle);
        middle - reach..middle + reach + 1
    };
    let [columns, rows] = [0, 1].map(|axis| {
        let windows = points.iter().map(|&point| window(point, axis));
        windows.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end)).unwrap_or_default()
    });
    let stride = columns.len() + 1;
    let mut sums = vec![0.0_f64; stride * (rows.len() + 1)];
    for (y, row) in rows.clone().enumerate() {
        let mut in_row = 0.0;
        for (x, column) in columns.clone().enumerate() {
            in_row += f64::from(values[row * grid[0] + column]);
            sums[(y + 1) * stride + x + 1] = sums[y * stride + x + 1] + in_row;
        }
    }
    let sum_to = |column: usize, row: usize| sums[(row - rows.start) * stride + column - columns.start];
    let mean = |&point: &usize| {
        let [x, y] = [0, 1].map(|axis| window(point, axis));
        let sum = sum_to(x.end, y.end) - sum_to(x.start, y.end) - sum_to(x.end, y.start) + sum_to(x.start, y.start);
        (sum / (x.len() * y.len()) as f64) as f32
    };
    points.iter().map(mean).collect()
}
