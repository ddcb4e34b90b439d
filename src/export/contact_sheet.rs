//! A contact sheet: pictures in a grid, each with its caption.

use ab_glyph::{Font, FontRef, ScaleFont, point};
use image::{DynamicImage, Rgb, RgbImage, imageops};

const GAP: u32 = 6;
const LINE_HEIGHT: u32 = 17;
const BACKGROUND: Rgb<u8> = Rgb([0x17, 0x18, 0x1C]);
const TEXT_COLOR: [f32; 3] = [230.0, 227.0, 222.0];

pub struct ContactSheet {
    pub picture: RgbImage,
    cell: [u32; 2],
    /// Pixels from the start of one cell to the start of the next.
    pitch: [u32; 2],
}

impl ContactSheet {
    /// `None` if the sheet would be too large. Each caption has this many `lines`.
    pub fn new(cell: [u32; 2], [columns, rows]: [u32; 2], lines: u32) -> Option<Self> {
        let pitch = [cell[0] + GAP, cell[1] + 2 * GAP + lines * LINE_HEIGHT];
        let [width, height] = [columns * pitch[0] + GAP, rows * pitch[1] + GAP];
        let is_small_enough = width.max(height) <= 16_384;
        is_small_enough.then(|| Self { picture: RgbImage::from_pixel(width, height, BACKGROUND), cell, pitch })
    }

    pub fn place(&mut self, [column, row]: [u32; 2], picture: &DynamicImage, caption: &[String]) {
        let [left, top] = [GAP + column * self.pitch[0], GAP + row * self.pitch[1]];
        imageops::replace(&mut self.picture, &picture.to_rgb8(), left.into(), top.into());
        for (line, text) in (1..).zip(caption) {
            self.write([left + 2, top + self.cell[1] + line * LINE_HEIGHT].map(|axis| axis as f32), text);
        }
    }

    /// Text that is wider than a cell gets a smaller font.
    fn write(&mut self, [mut pen, baseline]: [f32; 2], text: &str) {
        let Ok(font) = FontRef::try_from_slice(epaint_default_fonts::HACK_REGULAR) else { return };
        let width_per_size = font.as_scaled(1.0).h_advance(font.glyph_id('m')) * text.chars().count() as f32;
        let font = font.as_scaled((0.94 * self.cell[0] as f32 / width_per_size).min(15.0));
        for character in text.chars() {
            let glyph = font.glyph_id(character).with_scale_and_position(font.scale(), point(pen, baseline));
            pen += font.h_advance(glyph.id);
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, coverage| {
                if let Some(pixel) = self.picture.get_pixel_mut_checked(corner.x as u32 + x, corner.y as u32 + y) {
                    pixel.0 = std::array::from_fn(|channel| {
                        (f32::from(pixel[channel]) * (1.0 - coverage) + TEXT_COLOR[channel] * coverage) as u8
                    });
                }
            });
        }
    }
}
