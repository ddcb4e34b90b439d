//! Analyses of a picture: histograms, false colour, and marks on NaN and infinite pixels.

use std::sync::Arc;

use image::{Rgba, RgbaImage};

use super::nan_tracer::NanReport;
use crate::diagnostic::Diagnostic;
use crate::gpu::HdrImage;
use crate::library::color;

/// Which scopes are enabled. NaN and infinite pixels are always marked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scopes {
    pub histograms: bool,
    pub false_color: bool,
}

#[derive(Debug, Default)]
pub struct ScopeResults {
    /// To be drawn over the picture.
    pub overlay: Option<Arc<RgbaImage>>,
    pub histograms: Option<Histograms>,
    /// Names the node that made some pixels NaN or infinite.
    pub fault: Option<Diagnostic>,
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

impl Scopes {
    /// The false colour of light above each of these values. The rest is grey.
    pub const BANDS: [(f32, [u8; 3]); 3] = [(1.0, [255, 221, 51]), (2.0, [255, 128, 26]), (4.0, [230, 30, 40])];
    pub const NON_FINITE: [u8; 3] = [255, 0, 255];

    pub fn need_hdr(self) -> bool {
        self.histograms || self.false_color
    }

    /// `light` is `picture` before its post nodes.
    pub fn analyse(self, picture: &RgbaImage, light: Option<&HdrImage>, nan_report: Option<NanReport>) -> ScopeResults {
        let mut overlay = if self.false_color { light.map(false_color) } else { None };
        for &[x, y] in nan_report.iter().flat_map(|report| &report.pixels) {
            let overlay = overlay.get_or_insert_with(|| RgbaImage::new(picture.width(), picture.height()));
            // Three pixels wide, so that a single one can be seen.
            for (x, y) in
                (0..9).map(|neighbour| ((x + neighbour % 3).saturating_sub(1), (y + neighbour / 3).saturating_sub(1)))
            {
                if let Some(pixel) = overlay.get_pixel_mut_checked(x, y) {
                    *pixel = opaque(Self::NON_FINITE);
                }
            }
        }
        let histograms = if self.histograms { light.map(|light| Histograms::new(picture, light)) } else { None };
        ScopeResults { overlay: overlay.map(Arc::new), histograms, fault: nan_report.map(|report| report.problem) }
    }
}

impl ScopeResults {
    pub fn is_empty(&self) -> bool {
        self.overlay.is_none() && self.histograms.is_none()
    }
}

impl Histograms {
    pub const BINS: usize = 128;
    /// The ends of the light's histogram, as powers of two.
    pub const STOPS: [f32; 2] = [-6.0, 4.0];

    fn new(picture: &RgbaImage, light: &HdrImage) -> Self {
        let [low, high] = Self::STOPS;
        let levels = picture.pixels().map(|pixel| [0, 1, 2].map(|channel| f32::from(pixel[channel]) / 256.0));
        let stops = light.pixels().map(|pixel| pixel.map(|channel| (channel.log2() - low) / (high - low)));
        let over_white = light.pixels().filter(|&pixel| peak(pixel) > 1.0).count();
        Self {
            picture: count(levels),
            light: count(stops),
            share_over_white: over_white as f32 / picture.pixels().len() as f32,
        }
    }
}

fn count(fractions: impl Iterator<Item = [f32; 3]>) -> Histogram {
    let mut histogram = [[0; Histograms::BINS]; 3];
    for pixel in fractions {
        for (bins, fraction) in histogram.iter_mut().zip(pixel) {
            bins[((fraction * Histograms::BINS as f32) as usize).min(Histograms::BINS - 1)] += 1;
        }
    }
    histogram
}

fn false_color(light: &HdrImage) -> RgbaImage {
    let mut overlay = RgbaImage::new(light.size[0], light.size[1]);
    for (shown, pixel) in overlay.pixels_mut().zip(light.pixels()) {
        let band = Scopes::BANDS.iter().rfind(|(threshold, _)| peak(pixel) > *threshold);
        *shown = opaque(band.map_or_else(|| [color::byte_from_linear(0.3 * peak(pixel)); 3], |(_, color)| *color));
    }
    overlay
}

/// The brightest channel, which bloom's threshold also uses.
fn peak(pixel: [f32; 3]) -> f32 {
    pixel.into_iter().fold(0.0, f32::max)
}

fn opaque([red, green, blue]: [u8; 3]) -> Rgba<u8> {
    Rgba([red, green, blue, 255])
}
