use glam::Vec2;

use super::*;
use crate::testing::{TempDir, short, tiff_file};

fn colors(asset: &Asset) -> Vec<Vec<[f32; 4]>> {
    let Texels::Colors(levels) = &asset.texels else { panic!("{asset:?}") };
    levels.iter().map(|level| level.iter().map(|texel| texel.map(f32::from)).collect()).collect()
}

#[test]
fn mips_of_a_colour_picture_average_linear_light_and_of_a_data_picture_raw_values() {
    let folder = TempDir::new();
    let stripes = image::GrayImage::from_fn(8, 3, |x, _| image::Luma([[0, 128][x as usize % 2]]));
    stripes.save(folder.path("a.png")).unwrap();
    for (kind, mean) in [(PictureKind::Color, 0.2159 / 2.0), (PictureKind::Data, 0.502 / 2.0)] {
        let levels = colors(&read_picture(&folder.stamp("a.png"), kind).unwrap());
        assert_eq!(levels.iter().map(Vec::len).collect::<Vec<_>>(), [24, 4, 2, 1]);
        assert!((levels[3][0][0] - mean).abs() < 1e-3);
    }
}

#[test]
fn an_invalid_picture_gives_an_error_with_its_cause() {
    let folder = TempDir::new();
    image::GrayImage::new(9000, 1).save(folder.path("wide.png")).unwrap();
    image::GrayImage::from_fn(64, 64, |x, y| image::Luma([(x * y * 77) as u8])).save(folder.path("whole.png")).unwrap();
    folder.write("cut.png", &std::fs::read(folder.path("whole.png")).unwrap()[..200]);
    folder.write("notes.txt", "sand");
    for (name, cause) in [("wide.png", "9000x1 pixels"), ("cut.png", "cut off"), ("notes.txt", "not a PNG")] {
        let error = read_picture(&folder.stamp(name), PictureKind::Data).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn every_way_of_storing_a_normal_gives_the_same_texel() {
    let folder = TempDir::new();
    let signed =
        |format, bits, strip: &[u8]| tiff_file([1, 1], [format, bits], strip, &[(262, short(2)), (277, short(3))]);
    folder.write("float.tif", signed(3, 32, bytemuck::cast_slice(&[0.6_f32, 0.0, 0.8])));
    folder.write("unsigned_float.tif", signed(3, 32, bytemuck::cast_slice(&[0.8_f32, 0.5, 0.9])));
    folder.write("integer.tif", signed(2, 16, bytemuck::cast_slice(&[19660_i16, 0, 26214])));
    image::GrayAlphaImage::from_pixel(1, 1, [204, 128].into()).save(folder.path("grey_alpha.png")).unwrap();
    for (name, pixel) in
        [("xyz.png", [204, 128, 230, 255]), ("bc5.png", [204, 128, 128, 255]), ("nm.png", [255, 128, 0, 204])]
    {
        image::RgbaImage::from_pixel(1, 1, pixel.into()).save(folder.path(name)).unwrap();
    }
    for name in ["float.tif", "unsigned_float.tif", "integer.tif", "grey_alpha.png", "xyz.png", "bc5.png", "nm.png"] {
        let texel = colors(&read_picture(&folder.stamp(name), PictureKind::Normals).unwrap())[0][0];
        assert!(glam::Vec4::from(texel).abs_diff_eq([0.8, 0.5, 0.9, 1.0].into(), 0.004), "{name}: {texel:?}");
    }
}

#[test]
fn a_track_goes_through_its_points_in_even_steps() {
    let points = [[0.0, 0.0], [5.0, 1.0], [5.0, 1.0], [5.5, 1.5], [2.0, 9.0]].map(Vec2::from);
    let Texels::Vectors(texels) = track(&points).texels else { panic!() };
    let steps: Vec<Vec2> = texels.iter().map(|texel| Vec2::new(texel[0], texel[1])).collect();
    assert!(points.iter().all(|point| steps.iter().any(|step| step.distance(*point) < 0.13)));
    assert!(steps.windows(2).all(|pair| (pair[0].distance(pair[1]) - texels[0][3]).abs() < 0.01));
    assert_eq!([track(&[]).size, track(&[Vec2::X; 3]).size], [[1; 3]; 2]);
}
