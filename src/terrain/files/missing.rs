//! Finds the cells of a file that have no height.

use rayon::prelude::*;

use super::{HeightSamples, range_of};

/// What programs write for a missing cell, often without a tag that says so.
const COMMON_NO_DATA: [f32; 6] = [-32768.0, -32767.0, -9999.0, -99_999.0, -999_999.0, -2_147_483_648.0];
/// Beyond this lie only the lowest and the highest float, however they were rounded.
const MAX_FINITE: f32 = 1e38;
const CHUNK: usize = 1 << 16;

/// Makes every missing cell NaN, and counts them.
///
/// With `keeps_sea`, a tagged value that is next to the land's own heights stays. That is a sea at 0, not a pit.
pub fn mark(samples: &mut HeightSamples, keeps_sea: bool) -> usize {
    let values = &mut samples.values;
    let mut tagged = samples.tags.missing.unwrap_or(f32::NAN);
    let is_certain = |value: f32| value != tagged && value.abs() < MAX_FINITE && !COMMON_NO_DATA.contains(&value);
    let range_of_chunk = |chunk: &[f32]| range_of(chunk.iter().copied().filter(|&value| is_certain(value)));
    let ranges: Vec<[f32; 2]> = values.par_chunks(CHUNK).map(range_of_chunk).collect();
    let [low, high] = range_of(ranges.into_iter().flatten().filter(|value| value.is_finite()));

    let margin = 0.1 * (high - low);
    if keeps_sea && (low - margin..=high + margin).contains(&tagged) {
        tagged = f32::NAN;
    }
    // One of the common values is a height only if others come near it, as in a map that fills its format's range.
    let is_missing = |value: f32| {
        value.is_nan() || value == tagged || value.abs() >= MAX_FINITE || {
            value < low && value < 2.0 * low && COMMON_NO_DATA.contains(&value)
        }
    };
    let mark_chunk =
        |chunk: &mut [f32]| chunk.iter_mut().filter(|value| is_missing(**value)).map(|value| *value = f32::NAN).count();
    values.par_chunks_mut(CHUNK).map(mark_chunk).sum()
}
