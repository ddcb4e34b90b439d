//! `seamless`: cross-fades a terrain's opposite edges, so that it tiles.

use rayon::prelude::*;

use super::ports::terrain_port;
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::Port;
use crate::terrain::Heightfield;
use crate::terrain::ground::smoothstep;
use crate::terrain::obstacles::with_obstacles_of;

pub const NODE: TerrainNode = TerrainNode {
    name: "seamless",
    doc: "Makes a terrain tile. A scene then repeats it without mirroring, so all dunes face the same way.\n\n\
        Its middle stays as it is, and it becomes smaller by the overlap.",
    role: Role::Shape,
    inputs: || {
        let help = "The fraction of its width over which opposite edges are cross-faded.";
        vec![terrain_port(), Port::number("overlap", 0.1, help).with_limits(0.01, 0.45)]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let field = &inputs.terrains[0];
    let [columns, rows] = field.grid();
    let overlap = inputs.settings.number("overlap");
    let across = cross_fades(columns, overlap);
    let down = cross_fades(rows, overlap);
    let row_at = |row: usize, fade: &CrossFade| fade.mix(|column| field.heights()[row * columns + column]);
    let heights = down
        .par_iter()
        .flat_map_iter(|row_fade| across.iter().map(move |fade| row_fade.mix(|row| row_at(row, fade))))
        .collect();
    inputs.check_cancelled()?;
    let size = field.cell() * (across.len().max(down.len()) - 1) as f32;
    Ok(with_obstacles_of(Heightfield::new([across.len(), down.len()], size, heights), field, 0.5 * field.cell()))
}

/// The two columns, or rows, of the input that one of the output is mixed from.
struct CrossFade {
    own: usize,
    opposite: usize,
    /// The weight of `opposite`.
    weight: f32,
}

impl CrossFade {
    fn mix(&self, height: impl Fn(usize) -> f32) -> f32 {
        height(self.own) + self.weight * (height(self.opposite) - height(self.own))
    }
}

/// A margin is cut from both ends, and each fades into the other end of what remains.
fn cross_fades(points: usize, overlap: f32) -> Vec<CrossFade> {
    let margin = ((0.5 * overlap * points as f32).round() as usize).max(1).min(points / 4);
    let period = points - 2 * margin;
    let fade = |own: usize| {
        let to_end = own.min(points - 1 - own);
        if to_end >= 2 * margin {
            return CrossFade { own, opposite: own, weight: 0.0 };
        }
        let opposite = if own == to_end { own + period } else { own - period };
        CrossFade { own, opposite, weight: smoothstep(1.0 - (to_end as f32 + 0.5) / (2 * margin) as f32) }
    };
    (margin..points - margin).map(fade).collect()
}
