//! `slip_faces`: gives rounded dunes a long windward side, a sharp brink and an even slope in the lee.

use glam::Vec2;

use super::ports::{heading_port, repose_angle_port, terrain_port};
use super::smooth::blurred;
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::Port;
use crate::terrain::Heightfield;

pub const NODE: TerrainNode = TerrainNode {
    name: "slip_faces",
    doc: "Leans dunes downwind, and cuts away what would overhang. That leaves a sharp brink above a slip face.\n\n\
        The dunes become lower, and no slope stays steeper than `repose_angle`. Put it after `sharpen`, for a fine grid.\n\
        @unit m: lean\n\
        @unit °: wind_direction, repose_angle",
    role: Role::Shape,
    inputs: || {
        vec![
            terrain_port(),
            heading_port("wind_direction", "Where the last wind blew toward."),
            Port::number("lean", 1.5, "Metres that the sand moves downwind, for each metre of its height.")
                .slider_within([0.0, 4.0], [0.0, 8.0]),
            repose_angle_port("The slope of a slip face, in degrees."),
        ]
    },
    run,
};

const SEARCH_STEPS: usize = 24;
/// Cells over which the brink is rounded. A perfectly sharp edge would alias.
const ROUNDING_CELLS: f32 = 1.3;

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let max_slope = inputs.settings.number("repose_angle").to_radians().tan();
    let shear = inputs.settings.heading("wind_direction") * inputs.settings.number("lean");
    let field = limit_slopes(inputs, &inputs.terrains[0], max_slope)?;
    let [lowest, highest] = field.range();
    // Each step from above is as long as it can be without passing the sheared surface.
    let step_share = 1.0 / (1.0 + shear.length() * max_slope);
    let sheared = inputs.map_heights(&field, |position, _| {
        let mut height = highest;
        for _ in 0..SEARCH_STEPS {
            let gap = height - field.sample_bilinear(position - shear * (height - lowest));
            height -= step_share * gap;
            if gap < 1e-4 * field.cell() {
                break;
            }
        }
        height
    })?;
    let cut = limit_slopes(inputs, &sheared, max_slope)?;
    Ok(cut.with_heights(blurred(inputs, &cut, ROUNDING_CELLS * cut.cell())?))
}

/// The highest surface under `field` that is nowhere steeper than `max_slope`, by fast sweeping (Zhao, 2005).
fn limit_slopes(inputs: &TerrainInputs, field: &Heightfield, max_slope: f32) -> TerrainResult {
    let [columns, rows] = field.grid();
    let rise = max_slope * field.cell();
    let mut heights = field.heights().to_vec();
    let index = |step: usize, count: usize, is_forward: bool| if is_forward { step } else { count - 1 - step };
    // The second round carries slopes across the edges of a terrain that tiles.
    for [is_rightward, is_downward] in [[true, true], [false, true], [false, false], [true, false]].repeat(2) {
        for row in (0..rows).map(|step| index(step, rows, is_downward)) {
            inputs.check_cancelled()?;
            let [before, here, after] = [-1, 0, 1].map(|step| field.repeat(1, row as i64 + step) * columns);
            for column in (0..columns).map(|step| index(step, columns, is_rightward)) {
                let [left, right] = [-1, 1].map(|step| heights[here + field.repeat(0, column as i64 + step)]);
                let lowest = Vec2::new(left.min(right), heights[before + column].min(heights[after + column]));
                let height = &mut heights[here + column];
                if (*height - lowest).max(Vec2::ZERO).length_squared() > rise * rise {
                    *height = highest_above(lowest, rise);
                }
            }
        }
    }
    Ok(field.with_heights(heights))
}

/// The height whose slope down to its lowest neighbours along X and Z is `rise` for each cell.
fn highest_above(neighbours: Vec2, rise: f32) -> f32 {
    let difference = (neighbours.x - neighbours.y).abs();
    if difference >= rise {
        neighbours.min_element() + rise
    } else {
        0.5 * (neighbours.element_sum() + (2.0 * rise * rise - difference * difference).sqrt())
    }
}
