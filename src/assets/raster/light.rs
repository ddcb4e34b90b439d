//! A picture's colours as linear light with sRGB's primaries.

use std::sync::Arc;

use glam::{Vec3, Vec4};
use moxcms::{ColorProfile, DataColorSpace, Layout, TransformF32Executor};

use super::{Channels, Raster, SampleKind};
use crate::library::color::linear_from_srgb;

/// Applies the embedded ICC profile. Without a usable one, integers are sRGB and floats are linear already.
pub struct LinearLight<'a> {
    raster: &'a Raster,
    /// From the file's colours to encoded sRGB, and how many samples it takes for each pixel.
    transform: Option<(Arc<TransformF32Executor>, usize)>,
}

impl<'a> LinearLight<'a> {
    pub fn new(raster: &'a Raster) -> Self {
        Self { raster, transform: transform_for(raster) }
    }

    pub fn row(&self, y: usize) -> Vec<Vec4> {
        let mut pixels = self.raster.rgba_row(y);
        let decode = |encoded: Vec3| Vec3::from(encoded.to_array().map(linear_from_srgb));
        let Some((transform, width)) = &self.transform else {
            if self.raster.kind != SampleKind::Float {
                for pixel in &mut pixels {
                    *pixel = decode(pixel.truncate()).extend(pixel.w);
                }
            }
            return pixels;
        };
        // The transform clips at white, so brighter colours are scaled down before it, and up again afterwards.
        let excess = |pixel: &Vec4| pixel.truncate().max_element().clamp(1.0, f32::MAX);
        let samples = self.raster.scaled_row(y);
        let inputs = samples.chunks_exact(self.raster.stride).zip(&pixels).flat_map(|(samples, pixel)| {
            let in_range = move |sample: &f32| if *sample > 0.0 { (sample / excess(pixel)).min(1.0) } else { 0.0 };
            samples[..*width].iter().map(in_range)
        });
        let mut encoded = vec![0.0; 3 * pixels.len()];
        if transform.transform(&inputs.collect::<Vec<_>>(), &mut encoded).is_ok() {
            for (pixel, encoded) in pixels.iter_mut().zip(encoded.as_chunks().0) {
                *pixel = (excess(pixel) * decode(Vec3::from_array(*encoded))).extend(pixel.w);
            }
        }
        pixels
    }
}

fn transform_for(raster: &Raster) -> Option<(Arc<TransformF32Executor>, usize)> {
    let profile = ColorProfile::new_from_slice(raster.icc_profile.as_ref()?).ok()?;
    let (layout, width) = match (profile.color_space, raster.channels) {
        (DataColorSpace::Gray, Channels::Grey | Channels::GreyAlpha) => (Layout::Gray, 1),
        (DataColorSpace::Rgb, Channels::Rgb | Channels::Rgba) => (Layout::Rgb, 3),
        (DataColorSpace::Cmyk, Channels::Cmyk) => (Layout::Rgba, 4),
        _ => return None,
    };
    let transform = profile.create_transform_f32(layout, &ColorProfile::new_srgb(), Layout::Rgb, Default::default());
    Some((transform.ok()?, width))
}
