//! What `shaders/passes/scopes.wgsl` finds in a picture.

use std::time::Instant;

use super::Drawing;
use crate::compile::passes::MEASUREMENT_WORDS;
use crate::diagnostic::Diagnostic;
use crate::gpu::{Allocation, Readback};

const NON_FINITE_WORDS: usize = 11;

/// Whether a channel of a picture counts as NaN or infinite, as in the shader's `is_non_finite`.
pub fn is_marked(channel: f32) -> bool {
    const NEARLY_INFINITE: f32 = 60_000.0;
    channel.is_nan() || channel.abs() >= NEARLY_INFINITE
}

#[derive(Debug, Default)]
pub struct Measurements {
    pub before_post: NonFinitePixels,
    pub after_post: NonFinitePixels,
    pub histograms: Option<Histograms>,
}

/// The pixels that are NaN, or so bright that they may have been infinite.
#[derive(Debug, Default)]
pub struct NonFinitePixels {
    pub count: u32,
    /// The first in each of several bands of rows, from the top down.
    pub examples: Vec<[u32; 2]>,
    pub nan_count: u32,
    pub first_nan: Option<[u32; 2]>,
}

/// How many pixels have each level of red, of green and of blue.
pub type Histogram = [[u32; Histograms::BINS]; 3];

#[derive(Debug)]
pub struct Histograms {
    /// Of the finished picture's sRGB levels.
    pub picture: Histogram,
    /// Of the linear colours before any post node, over [`Self::STOPS`].
    pub light: Histogram,
    /// The fraction of pixels that exceed 1 before any post node.
    pub share_over_white: f32,
}

impl Histograms {
    pub const BINS: usize = 128;
    /// The ends of the histogram of linear colours, as powers of two.
    pub const STOPS: [f32; 2] = [-6.0, 4.0];
}

pub struct PendingMeasurements {
    readback: Readback,
    size: [u32; 2],
}

impl Drawing<'_> {
    /// `counts` are what the measuring passes wrote.
    pub(super) fn request_measurements(&mut self, counts: &[Allocation]) -> Result<PendingMeasurements, Diagnostic> {
        let words = [NON_FINITE_WORDS, NON_FINITE_WORDS, MEASUREMENT_WORDS];
        let parts: Vec<_> = counts.iter().zip(words.map(|words| 4 * words)).collect();
        Ok(PendingMeasurements {
            readback: self.renderer.player.read_buffers(&parts, false)?,
            size: self.settings.size,
        })
    }
}

impl PendingMeasurements {
    pub fn is_ready(&self) -> bool {
        self.readback.is_ready()
    }

    /// When the GPU was first seen to have finished the picture.
    pub fn finished_at(&self) -> Option<Instant> {
        self.readback.finished_at()
    }

    /// Waits for the measurements if they have not arrived.
    pub fn read(&self) -> Result<Measurements, Diagnostic> {
        let words = self.readback.words()?;
        let (before_post, rest) = words.split_at(NON_FINITE_WORDS);
        let (after_post, rest) = rest.split_at(NON_FINITE_WORDS);
        Ok(Measurements {
            before_post: self.non_finite_pixels(before_post),
            after_post: self.non_finite_pixels(after_post),
            histograms: rest.get(NON_FINITE_WORDS..).map(|words| self.histograms(words)),
        })
    }

    fn non_finite_pixels(&self, words: &[u32]) -> NonFinitePixels {
        let pixel = |&stored: &u32| (stored != 0).then(|| [!stored % self.size[0], !stored / self.size[0]]);
        NonFinitePixels {
            count: words[0],
            nan_count: words[1],
            first_nan: pixel(&words[2]),
            examples: words[3..].iter().filter_map(pixel).collect(),
        }
    }

    fn histograms(&self, words: &[u32]) -> Histograms {
        let channels = words[1..].as_chunks().0;
        Histograms {
            share_over_white: words[0] as f32 / (self.size[0] * self.size[1]) as f32,
            light: std::array::from_fn(|channel| channels[channel]),
            picture: std::array::from_fn(|channel| channels[3 + channel]),
        }
    }
}
