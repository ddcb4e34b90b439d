//! Heights in image files. Of a colour picture, the mean of red, green and blue is taken.
//!
//! TIFF and OpenEXR are read with their own crates, since `image` does not support a single float channel.

use std::fmt::Display;

use exr::prelude::{ReadChannels, ReadLayers};
use image::DynamicImage;
use tiff::decoder::{Decoder, DecodingResult, Limits};

use super::{Samples, checked_grid};
use crate::assets::open_image;
use crate::source::FileStamp;

pub fn read_image(file: &FileStamp) -> Result<Samples, String> {
    let image = open_image(file)?;
    let grid = checked_grid(image.width() as usize, image.height() as usize)?;
    let channels = image.color().channel_count().into();
    let values = match &image {
        DynamicImage::ImageLuma16(_)
        | DynamicImage::ImageLumaA16(_)
        | DynamicImage::ImageRgb16(_)
        | DynamicImage::ImageRgba16(_) => grey(bytemuck::cast_slice::<u8, u16>(image.as_bytes()), channels, 65535.0),
        _ => grey(image.as_bytes(), channels, 255.0),
    };
    Ok(Samples { grid, values, is_unbounded: false })
}

pub fn read_tiff(file: &FileStamp) -> Result<Samples, String> {
    let file = file.open().map_err(|error| error.to_string())?;
    let mut decoder = Decoder::new(file).map_err(damaged)?;
    let (width, height) = decoder.dimensions().map_err(damaged)?;
    let grid = checked_grid(width as usize, height as usize)?;
    let color = decoder.colortype().map_err(damaged)?;
    if color.bit_depth() < 8 || color.num_samples() > 4 {
        return Err(format!("its pixels are {color:?}; save it as grey or RGB with at least 8 bits"));
    }
    let mut limits = Limits::default();
    // Room for four channels of 64 bits.
    limits.decoding_buffer_size = 32 * grid[0] * grid[1] + (1 << 20);
    limits.intermediate_buffer_size = 2 * limits.decoding_buffer_size;
    let pixels = decoder.with_limits(limits).read_image().map_err(damaged)?;

    // Of a file with a plane for each channel, only the first plane has been read.
    let channels = |count: usize| (count / (grid[0] * grid[1])).max(1);
    let (values, is_unbounded) = match &pixels {
        DecodingResult::U8(samples) => (grey(samples, channels(samples.len()), 255.0), false),
        DecodingResult::U16(samples) => (grey(samples, channels(samples.len()), 65535.0), false),
        DecodingResult::U32(samples) => (grey(samples, channels(samples.len()), u32::MAX.into()), false),
        DecodingResult::I8(samples) => (grey(samples, channels(samples.len()), 1.0), true),
        DecodingResult::I16(samples) => (grey(samples, channels(samples.len()), 1.0), true),
        DecodingResult::I32(samples) => (grey(samples, channels(samples.len()), 1.0), true),
        DecodingResult::F16(samples) => (grey(samples, channels(samples.len()), 1.0), true),
        DecodingResult::F32(samples) => (grey(samples, channels(samples.len()), 1.0), true),
        DecodingResult::F64(samples) => (grey(samples, channels(samples.len()), 1.0), true),
        DecodingResult::U64(_) | DecodingResult::I64(_) => {
            return Err("it holds 64-bit integers; save it with floats".to_owned());
        }
    };
    check_complete(Samples { grid, values, is_unbounded })
}

/// Takes the channel Y, else R, else the first that is not alpha.
pub fn read_exr(file: &FileStamp) -> Result<Samples, String> {
    let open = || file.open().map_err(|error| error.to_string());
    for header in exr::meta::MetaData::read_from_buffered(open()?, false).map_err(damaged)?.headers {
        checked_grid(header.layer_size.width(), header.layer_size.height())?;
    }
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels().first_valid_layer();
    let layer = reader.all_attributes().pedantic().from_buffered(open()?).map_err(damaged)?.layer_data;
    let rank = |name: String| (name != "Y", name != "R", name == "A");
    let channel = layer.channel_data.list.iter().min_by_key(|channel| rank(channel.name.to_string()));
    let values = channel.iter().flat_map(|channel| channel.sample_data.values_as_f32()).collect();
    check_complete(Samples { grid: [layer.size.width(), layer.size.height()], values, is_unbounded: true })
}

/// One value for each pixel, as a fraction of `full`. Alpha is left out.
fn grey<T: Copy + Into<f64>>(samples: &[T], channels: usize, full: f64) -> Vec<f32> {
    let colors = if channels < 3 { 1 } else { 3 };
    let mean = |pixel: &[T]| pixel[..colors].iter().map(|&sample| sample.into()).sum::<f64>() / colors as f64;
    samples.chunks_exact(channels).map(|pixel| (mean(pixel) / full) as f32).collect()
}

fn check_complete(samples: Samples) -> Result<Samples, String> {
    if samples.values.len() == samples.grid[0] * samples.grid[1] {
        Ok(samples)
    } else {
        Err(damaged("too few samples"))
    }
}

fn damaged(cause: impl Display) -> String {
    format!("it is damaged, cut off or of a kind that cannot be read ({cause})")
}
