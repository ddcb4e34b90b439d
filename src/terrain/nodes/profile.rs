//! The curve of a dune's side, which the nodes that draw dunes share.

use std::f32::consts::FRAC_PI_2;

use crate::terrain::ground::smoothstep;

/// The height, from 0 to 1, at `rise` of the way from the foot to the crest. The foot is level.
pub fn flank(rise: f32, sharpness: f32) -> f32 {
    let edged = 1.0 - (FRAC_PI_2 * rise.clamp(0.0, 1.0)).cos();
    smoothstep(rise) * (1.0 - sharpness) + edged * sharpness
}

/// A crest is rounded over this many grid cells. A true edge would come out as a row of teeth.
pub const CREST_CELLS: f32 = 2.0;
