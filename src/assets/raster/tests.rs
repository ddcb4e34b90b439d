use std::io::Write;

use image::{ImageEncoder, codecs::png::PngEncoder};
use moxcms::ColorProfile;
use tiff_reader::TagValue;

use super::*;
use crate::testing::{TempDir, short, tiff_file};

fn decode(name: &str, bytes: impl AsRef<[u8]>) -> Result<Raster, String> {
    let folder = TempDir::new();
    folder.write(name, bytes);
    read_raster(&folder.stamp(name), Purpose::Picture)
}

fn noise(count: usize) -> Vec<u8> {
    (0..count).map(|index| (index * index / 7) as u8).collect()
}

#[test]
fn lzw_without_its_end_code_and_a_padded_strip_are_read_but_a_short_one_is_damaged() {
    let pixels = noise(40 * 40);
    let lzw = weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8).encode(&pixels).unwrap();
    let mut deflate = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    deflate.write_all(&pixels).unwrap();
    let deflate = deflate.finish().unwrap();
    let file = |rows, compression, strip: &[u8]| tiff_file([40, rows], [1, 8], strip, &[(259, short(compression))]);
    for (rows, compression, strip) in [(40, 5, &lzw[..lzw.len() - 1]), (30, 5, &lzw), (30, 8, &deflate)] {
        let raster = decode("a.tif", file(rows, compression, strip)).unwrap();
        assert!(matches!(raster.samples, Samples::U8(samples) if samples == pixels[..40 * usize::from(rows)]));
    }
    assert!(decode("a.tif", file(40, 5, &lzw[..lzw.len() / 2])).unwrap_err().contains("damaged"));
}

#[test]
fn cmyk_inverted_grey_and_few_bits_give_their_colours() {
    let first = |bits, strip: &[u8], tags: &[_]| {
        decode("a.tif", tiff_file([1, 1], [1, bits], strip, tags)).unwrap().rgba_row(0)[0]
    };
    assert_eq!(first(8, &[0, 255, 0, 51], &[(262, short(5)), (277, short(4))]), Vec4::new(0.8, 0.0, 0.8, 1.0));
    assert_eq!(first(8, &[51], &[(262, short(0))]), Vec4::new(0.8, 0.8, 0.8, 1.0));
    assert_eq!(first(4, &[0x30], &[]), Vec4::new(0.2, 0.2, 0.2, 1.0));
}

#[test]
fn half_floats_are_read_as_grey_and_as_colour() {
    let strip = [0.25, -2.0, 300.0].map(|sample| half::f16::from_f32(sample).to_le_bytes()).concat();
    assert_eq!(decode("a.tif", tiff_file([3, 1], [3, 16], &strip, &[])).unwrap().row(0), [0.25, -2.0, 300.0]);
    let rgb = [(262, short(2)), (277, short(3))];
    let color = decode("a.tif", tiff_file([1, 1], [3, 16], &strip, &rgb)).unwrap();
    assert_eq!(color.rgba_row(0), [Vec4::new(0.25, -2.0, 300.0, 1.0)]);
}

#[test]
fn a_tiff_is_turned_as_the_image_crate_turns_it() {
    for orientation in 1..=8 {
        let file = tiff_file([3, 2], [1, 8], &[1, 2, 3, 4, 5, 6], &[(274, short(orientation))]);
        let mut expected = image::DynamicImage::from(image::GrayImage::from_raw(3, 2, (1..=6).collect()).unwrap());
        expected.apply_orientation(image::metadata::Orientation::from_exif(orientation as u8).unwrap());
        assert!(
            matches!(decode("a.tif", file).unwrap().samples, Samples::U8(samples) if samples == expected.as_bytes())
        );
    }
}

#[test]
fn a_profile_changes_the_light_and_not_the_samples() {
    let profile = ColorProfile::new_display_p3().encode().unwrap();
    let mut png = Vec::new();
    let mut encoder = PngEncoder::new(&mut png);
    encoder.set_icc_profile(profile.clone()).unwrap();
    // This is sRGB's pure red.
    encoder.write_image(&[234, 51, 35], 1, 1, image::ExtendedColorType::Rgb8).unwrap();
    let tags = [(262, short(2)), (277, short(3)), (34675, TagValue::Undefined(profile))];
    for raster in [decode("a.png", png), decode("a.tif", tiff_file([1, 1], [1, 8], &[234, 51, 35], &tags))] {
        let raster = raster.unwrap();
        assert!(LinearLight::new(&raster).row(0)[0].abs_diff_eq(Vec4::new(1.0, 0.0, 0.0, 1.0), 0.01));
        assert_eq!(raster.rgba_row(0)[0].y, 0.2);
    }
}

#[test]
fn a_valid_file_that_cannot_be_read_is_named_with_a_remedy_and_not_called_damaged() {
    let tiff = |format, bits, tags: &[_]| tiff_file([1, 1], [format, bits], &[0; 8], tags);
    for (bytes, feature, remedy) in [
        (tiff(1, 8, &[(259, short(34925))]), "LZMA", "gdal_translate"),
        (tiff(1, 8, &[(259, short(6))]), "old-style JPEG", "gdal_translate"),
        (tiff(6, 64, &[]), "complex numbers", "gdal_translate"),
        (tiff(3, 24, &[]), "24", "gdal_translate"),
        (b"\xFF\xD8\xFF\xE0\0\x04..\xFF\xC9\0\x0B\x08\0\x01\0\x01\x01\x01\x11\0".to_vec(), "arithmetic", "magick"),
        (b"PK\x03\x04....".to_vec(), "ZIP", "unpack"),
        (b"P5 1 1 255 .".to_vec(), "Netpbm", "magick"),
        (b"8BPS\0\x01".to_vec(), "Photoshop", "save it as"),
        (b"version https://git-lfs.github.com".to_vec(), "Git LFS", "git lfs pull"),
    ] {
        let error = decode("a.png", bytes).unwrap_err();
        assert!(error.contains(feature) && error.contains(remedy) && !error.contains("damaged"), "{error}");
    }
    assert!(decode("a.bil", [7; 8]).unwrap_err().contains("gdal_translate"));
}

#[test]
fn a_vast_picture_is_refused_by_its_header_in_every_format() {
    let mut dds = Vec::new();
    ::dds::header::Header::new_image(60_000, 60_000, ::dds::Format::BC1_UNORM).write(&mut dds).unwrap();
    for (name, bytes) in [
        ("a.tif", tiff_file([60_000; 2], [3, 64], &[], &[])),
        ("a.dds", dds),
        ("a.hdr", b"#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 60000 +X 60000\n".to_vec()),
        ("a.tga", [&[0, 0, 2], &[0; 9][..], &[0x60, 0xEA, 0x60, 0xEA, 24, 0]].concat()),
    ] {
        let error = decode(name, bytes).unwrap_err();
        assert!(error.contains("60000x60000 pixels"), "{name}: {error}");
    }
}
