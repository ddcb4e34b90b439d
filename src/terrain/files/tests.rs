use std::fs::File;

use exr::prelude::{Image, SpecificChannels, Vec2, WritableImage};
use image::{DynamicImage, ImageBuffer, Luma};
use proptest::prelude::*;
use tiff::encoder::{TiffEncoder, colortype};

use super::*;
use crate::testing::TempDir;

const LEVELS: [u16; 6] = [0, 1, 257, 32896, 65534, 65535];

fn ramp() -> DynamicImage {
    ImageBuffer::<Luma<u16>, _>::from_raw(3, 2, LEVELS.to_vec()).unwrap().into()
}

fn values(folder: &TempDir, name: &str, layout: RawLayout) -> Vec<f32> {
    let samples = read(&folder.stamp(name), layout).unwrap();
    assert_eq!(samples.grid, [3, 2], "{name}");
    samples.values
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
        assert_eq!(read(&folder.stamp(name), RawLayout::default()).unwrap().grid, [513; 2]);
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
    folder.write("nan.r32", [0.0, 0.0, f32::NAN, 0.0].map(f32::to_le_bytes).concat());
    folder.write("notes.txt", "sand");
    File::create(folder.path("vast.r16")).unwrap().set_len(2 * 20_000 * 20_000).unwrap();
    for (name, cause) in [
        ("cut.png", "cut off"),
        ("cut.tif", "cut off"),
        ("cut.exr", "cut off"),
        ("odd.r16", "1001 bytes, does not fit a square of 16-bit samples"),
        ("either.raw", "could be 8² of u8 or 4² of f32"),
        ("empty.r32", "0x0 points"),
        ("nan.r32", "the value at 0,1 is NaN"),
        ("notes.txt", "not a PNG"),
        ("vast.r16", "20000x20000 points, and each side must be from 2 to 8193"),
    ] {
        let error = read(&folder.stamp(name), RawLayout::default()).err().unwrap();
        assert!(error.contains(cause), "{name}: {error}");
    }
}

proptest! {
    #![proptest_config(crate::testing::fixed_seed_config(400))]

    #[test]
    fn a_mutated_file_gives_a_complete_grid_or_an_error(kind in 0..5_usize, changes in prop::collection::vec((any::<usize>(), any::<u8>()), 1..5), cut in 0..6_usize) {
        let folder = TempDir::new();
        let name = ["a.png", "a.tif", "a.exr", "a.r32", "a.raw"][kind];
        match kind {
            0 | 1 => ramp().save(folder.path(name)).unwrap(),
            2 => ramp().to_rgb32f().save(folder.path(name)).unwrap(),
            _ => _ = folder.write(name, [7; 100]),
        }
        let mut bytes = std::fs::read(folder.path(name)).unwrap();
        let length = bytes.len();
        for (position, byte) in changes { bytes[position % length] = byte; }
        folder.write(name, &bytes[..length - cut.saturating_sub(3)]);
        match read(&folder.stamp(name), RawLayout::default()) {
            Ok(Samples { grid, values, .. }) => prop_assert!(values.len() == grid[0] * grid[1] && values.iter().all(|value| value.is_finite())),
            Err(cause) => prop_assert!(!cause.is_empty()),
        }
    }
}
