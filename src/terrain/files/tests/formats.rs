//! Pictures and raw files.

use std::fs::File;

use exr::prelude::{Image, SpecificChannels, Vec2, WritableImage};
use image::{DynamicImage, ImageBuffer, Luma};
use tiff::encoder::{TiffEncoder, colortype};

use super::*;

const LEVELS: [u16; 6] = [0, 1, 257, 32896, 65534, 65535];

fn ramp() -> DynamicImage {
    ImageBuffer::<Luma<u16>, _>::from_raw(3, 2, LEVELS.to_vec()).unwrap().into()
}

fn values(folder: &TempDir, name: &str, layout: RawLayout) -> Vec<f32> {
    let (field, _) = read(&folder.stamp(name), ReadOptions { raw_layout: layout, ..DEFAULTS }).unwrap();
    assert_eq!(field.grid(), [3, 2], "{name}");
    field.heights().to_vec()
}

#[test]
fn every_kind_of_picture_gives_its_full_precision_without_gamma() {
    let folder = TempDir::new();
    let sixteen_bit = [ramp(), ramp().to_luma_alpha16().into(), ramp().to_rgb16().into(), ramp().to_rgba16().into()];
    let eight_bit =
        [ramp().to_luma8().into(), ramp().to_luma_alpha8().into(), ramp().to_rgb8().into(), ramp().to_rgba8().into()];
    for (pictures, expected) in [
        (sixteen_bit, LEVELS.map(|level| f32::from(level) / 65535.0)),
        (eight_bit, [0_u8, 0, 1, 128, 255, 255].map(|level| f32::from(level) / 255.0)),
    ] {
        for (index, picture) in pictures.iter().enumerate() {
            // The encoder cannot write grey with alpha as a TIFF.
            for name in ["a.png", "a.tif"].into_iter().take(if index == 1 { 1 } else { 2 }) {
                picture.save(folder.path(name)).unwrap();
                assert_eq!(values(&folder, name, RawLayout::default()), expected, "{name}, {:?}", picture.color());
            }
        }
    }
}

#[test]
fn one_channel_of_floats_is_read_as_it_is() {
    let folder = TempDir::new();
    let metres = [-3.5, 0.0, 0.125, 17.0, 1234.567, 8848.0];
    let mut tiff = TiffEncoder::new(File::create(folder.path("a.tiff")).unwrap()).unwrap();
    tiff.write_image::<colortype::Gray32Float>(3, 2, &metres).unwrap();
    let channels = SpecificChannels::build().with_channel("Y").with_pixel_fn(|Vec2(x, y)| (metres[y * 3 + x],));
    Image::from_channels((3, 2), channels).write().to_file(folder.path("a.exr")).unwrap();
    for name in ["a.tiff", "a.exr"] {
        assert_eq!(values(&folder, name, RawLayout::default()), metres);
    }
}

#[test]
fn a_raw_file_is_read_in_either_byte_order() {
    let folder = TempDir::new();
    for (is_big_endian, bytes) in [(false, LEVELS.map(u16::to_le_bytes)), (true, LEVELS.map(u16::to_be_bytes))] {
        folder.write("a.RAW", bytes.concat());
        let layout = RawLayout { is_big_endian, columns: Some(3), bytes: None };
        assert_eq!(values(&folder, "a.RAW", layout), LEVELS.map(|level| f32::from(level) / 65535.0));
    }
    for (name, length) in [("a.raw", 2), ("a.raw", 1), ("a.r16", 2), ("a.r32", 4)] {
        folder.write(name, vec![0; 513 * 513 * length]);
        assert_eq!(read(&folder.stamp(name), DEFAULTS).unwrap().0.grid(), [513; 2]);
    }
}

#[test]
fn an_invalid_file_gives_an_error_with_its_cause() {
    let folder = TempDir::new();
    for name in ["cut.png", "cut.tif", "cut.exr"] {
        let noise = DynamicImage::from(image::RgbImage::from_fn(64, 64, |x, y| image::Rgb([(x * y * 77) as u8; 3])));
        let path = folder.path(name);
        if name == "cut.exr" {
            noise.to_rgb32f().save(&path).unwrap();
        } else {
            noise.save(&path).unwrap();
        }
        let bytes = std::fs::read(&path).unwrap();
        folder.write(name, &bytes[..bytes.len() / 2]);
    }
    folder.write("odd.r16", [0; 1001]);
    folder.write("either.raw", [0; 64]);
    folder.write("empty.r32", []);
    folder.write("wild.r32", [0.0, 0.0, 1e20, 0.0].map(f32::to_le_bytes).concat());
    folder.write("notes.txt", "sand");
    File::create(folder.path("vast.r16")).unwrap().set_len(2 * 20_000 * 20_000).unwrap();
    for (name, cause) in [
        ("cut.png", "cut off"),
        ("cut.tif", "cut off"),
        ("cut.exr", "cut off"),
        ("odd.r16", "1001 bytes, does not fit a square of 16-bit samples"),
        ("either.raw", "could be 8² of u8 or 4² of f32"),
        ("empty.r32", "0x0 points"),
        ("wild.r32", "the value at 0,1 is 1e20"),
        ("notes.txt", "not a PNG"),
        ("vast.r16", "20000x20000 points, and each side must be from 2 to 8193"),
    ] {
        let error = read(&folder.stamp(name), DEFAULTS).unwrap_err();
        assert!(error.contains(cause), "{name}: {error}");
    }
}
