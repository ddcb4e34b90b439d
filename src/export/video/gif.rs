//! A looping GIF, with a palette for each frame.

use std::fs::File;
use std::io::{self, BufWriter};

use color_quant::NeuQuant;
use image::RgbaImage;
use rayon::prelude::*;

/// A delay is a whole number of hundredths of a second.
const MAX_FPS: f64 = 100.0;
/// The palette is learnt from about this many pixels.
const SAMPLED_PIXELS: usize = 60_000;
/// From the darkest to the lightest step of the dither, in 8-bit levels.
const DITHER_LEVELS: f32 = 5.0;

pub struct Gif {
    /// Writes to a file without a name, so nothing is left of it if the program is killed.
    encoder: gif::Encoder<BufWriter<File>>,
    pub fps: f64,
    frame_count: u32,
}

impl Gif {
    pub fn start([width, height]: [u32; 2], fps: f64) -> io::Result<Self> {
        if !(0.01..=MAX_FPS).contains(&fps) {
            return Err(io::Error::other(format!("a GIF has from 0.01 to {MAX_FPS} frames a second")));
        }
        let file = BufWriter::new(tempfile::tempfile()?);
        let mut encoder = gif::Encoder::new(file, width as u16, height as u16, &[]).map_err(io::Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
        Ok(Self { encoder, fps, frame_count: 0 })
    }

    pub fn add_frame(&mut self, picture: &RgbaImage) -> io::Result<()> {
        let (palette, indices) = quantize(picture);
        let mut frame =
            gif::Frame::from_palette_pixels(picture.width() as u16, picture.height() as u16, indices, palette, None);
        // Each start is rounded, and not each delay, so that the whole has the right length.
        let start = |frame: u32| (100.0 * f64::from(frame) / self.fps).round();
        frame.delay = (start(self.frame_count + 1) - start(self.frame_count)) as u16;
        self.frame_count += 1;
        self.encoder.write_frame(&frame).map_err(io::Error::other)
    }

    pub fn finish(self) -> io::Result<File> {
        Ok(self.encoder.into_inner().map_err(io::Error::other)?.into_inner()?)
    }
}

/// The palette, and each pixel's index. The dither is ordered, since a diffused one would crawl from frame to frame.
fn quantize(picture: &RgbaImage) -> (Vec<u8>, Vec<u8>) {
    let width = picture.width() as usize;
    let pixels: &[[u8; 4]] = picture.as_raw().as_chunks().0;
    // A tiny picture is repeated, or the palette would not settle.
    let samples = (0..SAMPLED_PIXELS).flat_map(|sample| pixels[sample * pixels.len() / SAMPLED_PIXELS]);
    let palette = NeuQuant::new(1, 256, &samples.collect::<Vec<u8>>());
    let index_of = |(index, &[red, green, blue, alpha]): (usize, &[u8; 4])| {
        let pattern = ((index % width) as f32 * 0.754_877_7 + (index / width) as f32 * 0.569_840_3).fract() - 0.5;
        let [red, green, blue] =
            [red, green, blue].map(|level| (f32::from(level) + DITHER_LEVELS * pattern).round() as u8);
        palette.index_of(&[red, green, blue, alpha]) as u8
    };
    (palette.color_map_rgb(), pixels.par_iter().enumerate().map(index_of).collect())
}
