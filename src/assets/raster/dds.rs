//! DirectDraw Surface files, of which the first surface's largest mip level is read.

use dds::header::ParseOptions;
use dds::{Decoder, DecodingError, ImageViewMut, Precision};

use super::{Channels, Raster, Samples, checked_size, damaged, unsupported};
use crate::source::FileStamp;

pub fn read(file: &FileStamp) -> Result<Raster, String> {
    let content = file.open()?;
    let options = ParseOptions::new_permissive(Some(file.length()));
    let mut decoder = Decoder::new_with_options(content, &options).map_err(explain)?;
    let surface_size = decoder.main_size();
    let size = checked_size(surface_size.width as usize, surface_size.height as usize)?;
    let color = decoder.native_color();
    let channels = match color.channels {
        dds::Channels::Grayscale | dds::Channels::Alpha => Channels::Grey,
        dds::Channels::Rgb => Channels::Rgb,
        dds::Channels::Rgba => Channels::Rgba,
    };
    let count = size[0] * size[1] * channels.count();
    let mut samples = match color.precision {
        Precision::U8 => Samples::U8(vec![0; count]),
        Precision::U16 => Samples::U16(vec![0; count]),
        Precision::F32 => Samples::F32(vec![0.0; count]),
    };
    let bytes: &mut [u8] = match &mut samples {
        Samples::U8(samples) => samples,
        Samples::U16(samples) => bytemuck::cast_slice_mut(samples),
        Samples::F32(samples) => bytemuck::cast_slice_mut(samples),
    };
    let view = ImageViewMut::new(bytes, surface_size, color);
    decoder.read_surface(view.ok_or_else(|| damaged("its size is invalid"))?).map_err(explain)?;
    Ok(Raster::new(size, channels, samples))
}

fn explain(error: DecodingError) -> String {
    match error {
        DecodingError::Format(cause) => {
            unsupported(format!("a rare pixel format ({cause})"), "convert it with `texconv -ft png IN`")
        }
        other => damaged(other),
    }
}
