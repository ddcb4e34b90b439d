//! What `shaders/passes/scopes.wgsl` finds in a picture.

use std::time::Instant;

use super::device::Gpu;
use super::readback::Readback;
use super::recorder::Recorder;
use crate::diagnostic::Diagnostic;

const NON_FINITE_WORDS: usize = 11;
/// Of the shader's `Measurements`.
pub const MEASUREMENT_BYTES: usize = 4 * (NON_FINITE_WORDS + 1 + 6 * Histograms::BINS);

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
    /// Of the light before any post node, over [`Self::STOPS`].
    pub light: Histogram,
    /// The fraction of pixels in which that light exceeds 1.
    pub share_over_white: f32,
}

impl Histograms {
    pub const BINS: usize = 128;
    /// The ends of the light's histogram, as powers of two.
    pub const STOPS: [f32; 2] = [-6.0, 4.0];
}

/// One run of a measuring pass.
#[derive(Clone, Copy)]
pub enum Section {
    BeforePost,
    AfterPost,
    Histograms,
}

pub struct PendingMeasurements {
    readback: Readback,
    size: [u32; 2],
}

impl PendingMeasurements {
    /// For a picture of this size.
    pub(super) fn new(gpu: &Gpu, size: [u32; 2], has_histograms: bool) -> Self {
        let bytes = 2 * 4 * NON_FINITE_WORDS + if has_histograms { MEASUREMENT_BYTES } else { 0 };
        Self { readback: Readback::new(gpu, bytes), size }
    }

    /// Copies what a pass has just written to `results`.
    pub(super) fn keep(&self, encoder: &mut wgpu::CommandEncoder, results: &wgpu::Buffer, section: Section) {
        let bytes = if matches!(section, Section::Histograms) { MEASUREMENT_BYTES } else { 4 * NON_FINITE_WORDS };
        let offset = section as usize * 4 * NON_FINITE_WORDS;
        encoder.copy_buffer_to_buffer(results, 0, &self.readback.buffer, offset as u64, bytes as u64);
    }

    pub(super) fn request(self, recorder: &mut Recorder) -> Self {
        Self { readback: self.readback.request(recorder), ..self }
    }

    pub fn is_ready(&self) -> bool {
        self.readback.is_ready()
    }

    /// When the GPU was first seen to have finished the picture.
    pub fn finished_at(&self) -> Option<Instant> {
        self.readback.finished_at()
    }

    /// Waits for them if they have not arrived.
    pub fn read(&self) -> Result<Measurements, Diagnostic> {
        let words: Vec<u32> =
            self.readback.read(|bytes| bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect())?;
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
