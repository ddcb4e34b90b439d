//! Elevation models: their units, their extent and their holes.

use bytemuck::cast_slice;
use tiff_reader::TagValue;

use super::*;
use crate::testing::{short, tiff_file};

const UNSIGNED: [u16; 2] = [1, 16];
const SIGNED: [u16; 2] = [2, 16];
const FLOAT: [u16; 2] = [3, 32];
const LAND: [u16; 6] = [500, 510, 520, 530, 540, 550];

/// A GeoTIFF's tags for cells of this size, at `north`. `keys` are pairs of a GeoKey and its value.
fn placed(cell: f64, north: f64, keys: &[[u16; 2]]) -> Vec<(u16, TagValue)> {
    let directory = keys.iter().flat_map(|&[key, value]| [key, 0, 1, value]);
    vec![
        (33550, TagValue::Double(vec![cell, cell, 0.0])),
        (33922, TagValue::Double(vec![0.0, 0.0, 0.0, 7.0, north, 0.0])),
        (34735, TagValue::Short([1, 1, 0, keys.len() as u16].into_iter().chain(directory).collect())),
    ]
}

#[track_caller]
fn assert_shape(field: &Heightfield, extent: [f32; 2], range: [f32; 2]) {
    let found = [field.extent().to_array(), field.range()];
    let is_near = |(found, wanted): (&f32, &f32)| (found - wanted).abs() <= 0.005 * wanted.abs();
    assert!(found.as_flattened().iter().zip([extent, range].as_flattened()).all(is_near), "{found:?}");
}

#[test]
fn the_extent_comes_from_the_file_in_metres_feet_or_a_web_maps_units() {
    for (tags, cell, unit) in [
        (placed(10.0, 4e6, &[[1024, 1]]), 10.0, 1.0),
        (placed(10.0, 4e6, &[[1024, 1], [3076, 9002]]), 3.048, 0.3048),
        (placed(10.0, 4e6, &[[1024, 1], [3076, 9002], [4099, 9001]]), 3.048, 1.0),
        (placed(10.0, 8_399_738.0, &[[1024, 1], [3072, 3857]]), 5.0, 1.0),
    ] {
        let (field, _) = read_bytes("a.tif", tiff_file([3, 2], UNSIGNED, cast_slice(&LAND), &tags), DEFAULTS).unwrap();
        assert_shape(&field, [2.0 * cell, cell], [500.0 * unit, 550.0 * unit]);
    }
}

#[test]
fn a_grid_in_degrees_is_narrower_away_from_the_equator() {
    let slope: Vec<i16> = (0..1201 * 1201).map(|cell| (cell % 1201) as i16).collect();
    let geotiff = tiff_file([1201; 2], SIGNED, cast_slice(&slope), &placed(1.0 / 1200.0, -59.0, &[[1024, 2]]));
    let hgt: Vec<u8> = slope.iter().flat_map(|height| height.to_be_bytes()).collect();
    let words: Vec<String> = slope.iter().map(i16::to_string).collect();
    let header = "ncols 1201\r\nnrows 1201\r\nxllcenter 7\r\nyllcenter -60\r\ncellsize 0,000833333\r\n";
    for (name, bytes) in
        [("a.tif", geotiff), ("s60e007.hgt", hgt), ("a.txt", (header.to_owned() + &words.join(" ")).into())]
    {
        let (field, _) = read_bytes(name, bytes, DEFAULTS).unwrap();
        assert_shape(&field, [56_640.0, 111_400.0], [0.0, 1200.0]);
        assert!((field.sample(glam::Vec2::new(14_160.0, 0.0)).0 - 900.0).abs() < 1.0, "{name}");
    }
}

#[test]
fn a_graph_that_scales_a_file_itself_keeps_its_result() {
    let tags = placed(10.0, 4e6, &[[1024, 1]]);
    let land = tiff_file([3, 2], UNSIGNED, cast_slice(&LAND), &tags);
    let stretched = tiff_file([3, 2], UNSIGNED, cast_slice(&[0_u16, 1, 2, 3, 4, 65535]), &tags);
    let own_height = with_scaling(Scaling { is_height_set: true, height: 6553.5, ..SCALING });
    for (file, options, range) in [
        (&land, own_height, [50.0, 55.0]),
        (&land, with_scaling(Scaling { normalize: true, ..SCALING }), [0.0, 1.0]),
        (&land, with_scaling(Scaling { is_size_set: true, ..SCALING }), [500.0, 550.0]),
        (&stretched, DEFAULTS, [0.0, 1.0]),
    ] {
        assert_shape(&read_bytes("a.tif", file, options).unwrap().0, [400.0, 200.0], range);
    }
}

#[test]
fn every_usual_mark_of_a_missing_cell_is_filled_and_counted() {
    for mark in [f32::NAN, f32::MIN, f32::MAX, f32::NEG_INFINITY, -32768.0, -32767.0, -9999.0] {
        let heights = [-20.0, -20.0, mark, -20.0, mark, -20.0];
        let (field, warnings) =
            read_bytes("a.tif", tiff_file([3, 2], FLOAT, cast_slice(&heights), &[]), DEFAULTS).unwrap();
        assert_eq!(field.range(), [-20.0; 2], "{mark}");
        assert!(warnings[0].contains("in 2 of its 6 cells"), "{warnings:?}");
    }
    let nothing = read_bytes("a.r32", cast_slice(&[f32::NAN; 4]), DEFAULTS).unwrap_err();
    assert_eq!(nothing, "none of its cells has a height");
}

#[test]
fn a_mark_is_a_height_if_the_land_reaches_it() {
    let full_range = tiff_file([3, 2], SIGNED, cast_slice(&[-32768_i16, -30000, 0, 0, 0, 32767]), &[]);
    assert_eq!(read_bytes("a.tif", full_range, DEFAULTS).unwrap().0.range(), [-32768.0, 32767.0]);

    let zero_is_missing = [(42113, TagValue::Ascii("0".to_owned()))];
    let normalized = with_scaling(Scaling { normalize: true, ..SCALING });
    for (heights, first) in [([0_u16, 1, 50, 70, 90, 100], 0.0), ([0, 600, 500, 600, 600, 600], 1.0)] {
        let file = tiff_file([3, 2], UNSIGNED, cast_slice(&heights), &zero_is_missing);
        assert_eq!(read_bytes("a.tif", file, normalized).unwrap().0.heights()[0], first);
    }
}

#[test]
fn a_transparent_cell_of_an_elevation_model_is_missing() {
    let tags = [placed(10.0, 4e6, &[[1024, 1]]), vec![(277, short(2)), (338, short(2))]].concat();
    let file = tiff_file([2, 2], SIGNED, cast_slice(&[0_i16, 0, 9, 255, 9, 255, 9, 255]), &tags);
    assert_eq!(read_bytes("a.tif", file, DEFAULTS).unwrap().0.range(), [9.0; 2]);
}

#[test]
fn a_web_maps_tile_is_recognised_and_its_path_gives_its_width() {
    let folder = TempDir::new();
    let tile = image::RgbImage::from_fn(64, 64, |x, y| image::Rgb([129, (x + y) as u8, 128]));
    folder.write("10/512/511.png", "");
    tile.save(folder.path("10/512/511.png")).unwrap();
    let file = folder.stamp("10/512/511.png");
    let info = identify(&file).unwrap();
    assert_eq!((info.encoding, info.size.map(f32::round)), (Some(TileEncoding::Terrarium), Some(39_136.0)));
    let (field, warnings) = read(&file, ReadOptions { encoding: info.encoding, ..DEFAULTS }).unwrap();
    assert_shape(&field, [38_524.0; 2], [256.5, 382.5]);
    assert_eq!(warnings, [""; 0]);

    let photo = image::RgbImage::from_fn(64, 64, |x, y| image::Rgb([(100 + x * y % 40) as u8, 90, 60]));
    photo.save(folder.path("photo.png")).unwrap();
    assert_eq!(identify(&folder.stamp("photo.png")), None);
}

#[test]
fn a_faulty_ascii_grid_or_tile_says_where_and_why() {
    for (name, text, cause) in [
        ("a.asc", "ncols 2\nnrows 2\n1 2\n3 x", "line 4 has \"x\" where a number belongs"),
        ("a.asc", "ncols 2\nnrows 2\n1 2\n3", "3 of the 4 heights"),
        ("a.asc", "ncols 2\nnrows 2\n1 2\n3 4\n5", "line 5 has more heights"),
        ("a.asc", "ncols 90000\nnrows 90000\n1", "each side must be from 2 to 8193"),
        ("a.asc", "north: 10", "gdal_translate"),
        ("N00E000.hgt", "1234567", "7 bytes, does not fit"),
    ] {
        let error = read_bytes(name, text, DEFAULTS).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}
