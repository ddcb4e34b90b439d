//! The picture that a fit is to match.

use std::path::Path;

use image::RgbImage;

use super::regions::{Mark, Region, Regions};
use crate::assets::raster::{LinearLight, Purpose, read_raster};
use crate::diagnostic::Diagnostic;
use crate::library::color::byte_from_linear;
use crate::source::FileStamp;

#[derive(Clone)]
pub struct TargetImage {
    pub picture: RgbImage,
    pub marks: Vec<Mark>,
}

impl TargetImage {
    pub(super) fn regions(&self) -> Regions {
        Regions::find(&self.picture, &self.marks, |_, _| true)
    }

    /// The picture with its sky tinted blue, and its ground orange.
    pub fn tinted(&self) -> RgbImage {
        let (regions, mut tinted) = (self.regions(), self.picture.clone());
        for (region, tint) in [(Region::Sky, [40, 110, 255]), (Region::Ground, [255, 130, 20])] {
            for index in regions.pixels(region, &self.picture) {
                let levels =
                    [0, 1, 2].map(|channel| self.picture.as_raw()[3 * index + channel].midpoint(tint[channel]));
                (*tinted)[3 * index..][..3].copy_from_slice(&levels);
            }
        }
        tinted
    }

    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let raster = read_raster(&FileStamp::of(path.to_owned()), Purpose::Picture)
            .map_err(|cause| Diagnostic::file("read", path, cause))?;
        let [full_width, full_height] = raster.size;
        if full_width.min(full_height) < 16 {
            return Err(Diagnostic::file("match", path, "it must be at least 16 pixels each way"));
        }
        // Grain is a pixel wide up to 720 lines, and grows with the picture from there.
        let height = full_height.min(720);
        let width = (full_width * height / full_height).max(16);
        let nearest = |count: usize, full: usize| (0..count).map(move |index| (2 * index + 1) * full / (2 * count));
        let light = LinearLight::new(&raster);
        let bytes = nearest(height, full_height).flat_map(|y| {
            let row = light.row(y);
            nearest(width, full_width).flat_map(move |x| row[x].truncate().to_array().map(byte_from_linear))
        });
        let picture = RgbImage::from_vec(width as u32, height as u32, bytes.collect()).unwrap_or_default();
        Ok(Self { picture, marks: Vec::new() })
    }
}
