//! TIFF with half floats, through the `tiff` crate. `tiff-reader` has them only with an older `half` than wgpu's.

use ::tiff::decoder::{Decoder, DecodingResult, Limits};
use ::tiff::{TiffError, TiffResult};
use tiff_reader::Ifd;

use super::{Channels, Raster, Samples, damaged, geotiff, unsupported};
use crate::source::FileStamp;

const REMEDY: &str = "convert it with `gdal_translate -co NBITS=32 IN out.tif`";

pub fn has_half_floats(ifd: &Ifd) -> bool {
    let first = |values: Result<Vec<u16>, _>| values.ok().and_then(|values| values.first().copied());
    (first(ifd.sample_format()), first(ifd.bits_per_sample())) == (Some(3), Some(16))
}

/// `ifd` is the file's picture number `index`.
pub fn read(file: &FileStamp, ifd: &Ifd, index: usize, max_bytes: usize) -> Result<Raster, String> {
    let content = file.open()?;
    let mut limits = Limits::default();
    limits.decoding_buffer_size = max_bytes;
    limits.intermediate_buffer_size = max_bytes;
    let mut decoded = DecodingResult::F16(Vec::new());
    let decode = || -> TiffResult<usize> {
        let mut decoder = Decoder::new(content)?.with_limits(limits);
        decoder.seek_to_image(index)?;
        Ok(decoder.read_image_to_buffer(&mut decoded)?.planes)
    };
    let planes = decode().map_err(|error| match error {
        TiffError::UnsupportedError(feature) => unsupported(format!("half floats and {feature}"), REMEDY),
        other => damaged(other),
    })?;
    let size = [ifd.width(), ifd.height()].map(|side| side as usize);
    let pixels = size[0] * size[1];
    let DecodingResult::F16(halves) = decoded else { return Err(damaged("its samples are of mixed types")) };
    let stride = halves.len() / pixels;
    let is_rgb = ifd.photometric_interpretation() == Some(2);
    let channels = match stride {
        0 => return Err(damaged("it has too few samples")),
        3 if is_rgb => Channels::Rgb,
        4.. if is_rgb => Channels::Rgba,
        _ => Channels::Grey,
    };
    let position = |sample: usize| if planes > 1 { sample % stride * pixels + sample / stride } else { sample };
    let samples = Samples::F32((0..pixels * stride).map(|sample| halves[position(sample)].into()).collect());
    let tags = if is_rgb { Default::default() } else { geotiff::read_tags(ifd) };
    Ok(Raster { stride, tags, ..Raster::new(size, channels, samples) })
}
