use glam::Vec2;

use super::*;
use crate::source::Source;
use crate::testing::TempDir;

fn colors(asset: &Asset) -> Vec<Vec<[f32; 4]>> {
    let Texels::Colors(levels) = &asset.texels else { panic!("{asset:?}") };
    levels.iter().map(|level| level.iter().map(|texel| texel.map(f32::from)).collect()).collect()
}

#[test]
fn mips_of_a_colour_picture_average_linear_light_and_of_a_data_picture_raw_values() {
    let folder = TempDir::new();
    let stripes = image::GrayImage::from_fn(8, 3, |x, _| image::Luma([[0, 128][x as usize % 2]]));
    stripes.save(folder.path("a.png")).unwrap();
    for (is_color, mean) in [(true, 0.2159 / 2.0), (false, 0.502 / 2.0)] {
        let levels = colors(&read_picture(&folder.stamp("a.png"), is_color).unwrap());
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
        let error = picture::open_image(&folder.stamp(name)).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn curves_are_applied_before_the_cube() {
    let swap: String = (0..8).map(|index| format!("{} {} {}\r\n", index / 4, index / 2 % 2, index % 2)).collect();
    let text = format!("TITLE \"a # b\"\r\nLUT_1D_SIZE 2\r\nLUT_3D_SIZE 2 # sides\r\n0 0 0\r\n0.5 1 1\r\n{swap}");
    let table = read_table(&Source::new("a.cube", text)).unwrap();
    assert_eq!(colors(&table)[0][table.size[0] as usize - 1], [0.0, 0.0, 0.5, 1.0]);
}

#[test]
fn an_invalid_table_gives_an_error_with_its_line() {
    for (text, expected) in [
        ("", "a.cube:1:1: error: it has no LUT_3D_SIZE"),
        ("LUT_3D_SIZE 9999", "a.cube:1:1: error: the size must be an integer from 2 to 129"),
        ("LUT_3D_SIZE 2\n0 0 0\n", "a.cube:2:6: error: its size needs 8 rows of colours, but it has 1"),
        ("LUT_1D_SIZE 2\n0 0 0\n0,5 1 1", "a.cube:3:1: error: expected 3 numbers, with points for decimals"),
        ("LUT_1D_SIZE 2\nDOMAIN_MAX 0 1 1\n0 0 0\n1 1 1", "a.cube:4:6: error: its domain's minimum"),
    ] {
        let error = read_table(&Source::new("a.cube", text)).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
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
