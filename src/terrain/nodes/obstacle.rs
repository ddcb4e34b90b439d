//! `obstacle`: makes models part of the bedrock.

use glam::{IVec2, Vec2};

use super::ports::{heading_port, terrain_port};
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::{Port, Type};
use crate::terrain::Heightfield;

pub const NODE: TerrainNode = TerrainNode {
    name: "obstacle",
    doc: "Raises the terrain to the tops of models, so that `dunes` heaps sand before them and leaves a tail behind.\n\n\
          The models then stand on this node's input, and a scene does not draw the raised points. \
          For a quick result without `dunes`, set `drift`.\n\
        @unit °: wind_direction",
    role: Role::Shape,
    inputs: || {
        vec![
            terrain_port(),
            Port { is_list: true, ..Port::new("models", Type::Model, "Wire the same ones into the scene.") },
            Port::number("drift", 0.0, "How high sand is heaped against each, as a share of its height or its width.")
                .with_limits(0.0, 1.0),
            heading_port("wind_direction", "Where the drift's tail points."),
        ]
    },
    run,
};

/// How far a drift reaches, in its own heights.
const UPWIND: f32 = 4.5;
const DOWNWIND: f32 = 11.0;
const SIDEWAYS: f32 = 3.5;

/// The grid points on which one model stands: each one's index, and the height of the model's top there.
#[derive(Debug)]
pub struct Footprint(pub Vec<(usize, f32)>);

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let field = &inputs.terrains[0];
    let points = || inputs.footprints.iter().flat_map(|footprint| &footprint.0);
    if points().next().is_none() {
        (inputs.warn)(
            "no model stands on its terrain; move one within the terrain's edges, and down to the ground".to_owned(),
        );
    }
    let drift = inputs.settings.number("drift");
    let wind = inputs.settings.heading("wind_direction");
    let mut heights = field.heights().to_vec();
    for footprint in inputs.footprints {
        inputs.check_cancelled()?;
        add_drift(&mut heights, field, footprint, drift, wind);
    }
    for &(index, top) in points() {
        heights[index] = heights[index].max(top);
    }
    Ok(field.with_heights(heights).with_obstacle_points(points().map(|(index, _)| *index)))
}

fn add_drift(heights: &mut [f32], field: &Heightfield, Footprint(points): &Footprint, share: f32, wind: Vec2) {
    let [columns, rows] = field.grid().map(|side| side as i32);
    let place = |index: usize| IVec2::new(index as i32 % columns, index as i32 / columns);
    let tallest = points.iter().map(|&(index, top)| top - field.heights()[index]).fold(0.0, f32::max);
    let depth = share * tallest.min((points.len() as f32).sqrt() * field.cell());
    let cells = depth / field.cell();
    // A wide drift is smooth enough from a few of the points.
    let spacing = (cells as i32).max(1);
    let mut blocks = std::collections::HashSet::new();
    let sources =
        points.iter().map(|&(index, _)| place(index)).filter(|&at| depth > 0.0 && blocks.insert(at / spacing));
    let reach = IVec2::splat((DOWNWIND * cells).min(field.longest_side() as f32) as i32 + 1);
    for source in sources {
        let [low, high] = [(source - reach).max(IVec2::ZERO), (source + reach).min(IVec2::new(columns, rows) - 1)];
        for at in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| IVec2::new(x, y))) {
            let offset = (at - source).as_vec2() / cells;
            let along = offset.dot(wind);
            let length = if along > 0.0 { DOWNWIND } else { UPWIND };
            let distance = Vec2::new(along / length, offset.perp_dot(wind) / SIDEWAYS).length();
            let index = (at.y * columns + at.x) as usize;
            heights[index] = heights[index].max(field.heights()[index] + depth * (1.0 - distance).max(0.0).powi(2));
        }
    }
}
