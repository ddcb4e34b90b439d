//! Lets the TIFF decoder read the blocks that libtiff accepts and it does not.
//!
//! Those are LZW without its end code, and a last strip that is padded to full height. Each block is decompressed as
//! far as its pixels go, and handed to the decoder compressed anew.

use std::collections::HashMap;
use std::io::{Read, Write};

use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use tiff_reader::source::{SharedSource, TiffSource};
use tiff_reader::{Ifd, TiffError};
use weezl::BitOrder;

pub struct RepairingSource {
    inner: SharedSource,
    is_lzw: bool,
    /// Each block's decompressed length, by its offset.
    lengths: HashMap<u64, usize>,
}

impl RepairingSource {
    /// `None` unless the compression is LZW or Deflate, and no block is larger than `max_bytes`.
    pub fn new(inner: SharedSource, ifd: &Ifd, max_bytes: usize) -> Option<Self> {
        let is_lzw = match ifd.compression() {
            5 => true,
            8 | 32946 => false,
            _ => return None,
        };
        let layout = ifd.raster_layout().ok()?;
        let samples = if layout.planar_configuration == 1 { layout.samples_per_pixel } else { 1 };
        let width = ifd.tile_width().map_or(layout.width, |side| side as usize);
        let row_bytes = width.checked_mul(samples * usize::from(layout.bits_per_sample))?.div_ceil(8);
        let strip_rows = (ifd.rows_per_strip() as usize).max(1);
        let length = |block: usize| {
            let top = block % layout.height.div_ceil(strip_rows) * strip_rows;
            let rows = ifd.tile_height().map_or(strip_rows.min(layout.height - top), |side| side as usize);
            rows.checked_mul(row_bytes).filter(|&length| length <= max_bytes)
        };
        let offsets = ifd.tile_offsets().or(ifd.strip_offsets())?.into_iter().enumerate();
        let lengths = offsets.filter(|(_, offset)| *offset > 0).map(|(block, offset)| Some((offset, length(block)?)));
        Some(Self { inner, is_lzw, lengths: lengths.collect::<Option<_>>()? })
    }

    /// `None` if the block really is too short.
    fn repair(&self, block: &[u8], length: usize) -> Option<Vec<u8>> {
        let mut pixels = vec![0; length];
        if !self.is_lzw {
            ZlibDecoder::new(block).read_exact(&mut pixels).ok()?;
            let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::none());
            return encoder.write_all(&pixels).and_then(|()| encoder.finish()).ok();
        }
        let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8);
        let mut read = 0;
        let mut written = 0;
        while written < length {
            let step = decoder.decode_bytes(&block[read..], &mut pixels[written..]);
            if step.consumed_in + step.consumed_out == 0 {
                return None;
            }
            read += step.consumed_in;
            written += step.consumed_out;
        }
        weezl::encode::Encoder::with_tiff_size_switch(BitOrder::Msb, 8).encode(&pixels).ok()
    }
}

impl TiffSource for RepairingSource {
    fn len(&self) -> u64 {
        self.inner.len()
    }

    fn read_exact_at(&self, offset: u64, length: usize) -> Result<Vec<u8>, TiffError> {
        let bytes = self.inner.read_exact_at(offset, length)?;
        Ok(self.lengths.get(&offset).and_then(|&length| self.repair(&bytes, length)).unwrap_or(bytes))
    }
}
