//! The cross-section of a dune's side, shared by the procedural dune nodes.

use std::f32::consts::FRAC_PI_2;

use crate::terrain::ground::smoothstep;

/// The height, from 0 to 1, as `rise` goes from 0 at the foot to 1 at the crest. The foot is level.
pub fn side_profile(rise: f32, sharpness: f32) -> f32 {
    let sharp = 1.0 - (FRAC_PI_2 * rise.clamp(0.0, 1.0)).cos();
    smoothstep(rise) * (1.0 - sharpness) + sharp * sharpness
}

/// A crest is rounded over this many grid cells. A perfectly sharp edge would alias.
pub const CREST_CELLS: f32 = 2.0;
