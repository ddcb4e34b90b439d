//! The graphs that ship with the program.

use std::fs;
use std::path::Path;

use image::{DynamicImage, imageops};

use crate::test_dir::TestDir;

#[test]
fn every_preset_is_embedded_and_valid() {
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("graphs")).unwrap() {
        let name = file.unwrap().path().file_stem().unwrap().to_str().unwrap().to_owned();
        assert_eq!(TestDir::new().run(&format!("check {name} --json")), "[]\n");
    }
}

#[test]
fn each_core_node_of_journey_shows_in_its_picture() {
    let dir = TestDir::new();
    let original = dir.png("journey --size 160x90 --samples 1");
    for id in ["heightfield", "erode", "ripples", "grain", "diffuse", "rim", "ocean", "glitter", "shine", "bloom"] {
        assert!(dir.png(&format!("journey --size 160x90 --samples 1 --set {id}.bypass=true")) != original, "{id}");
    }
}

#[test]
fn sand_is_warm_and_snow_is_cold() {
    let warmth = |name: &str| {
        let picture = TestDir::new().png(&format!("{name} --size 160x90 --samples 1"));
        picture.rows().skip(60).flatten().map(|pixel| f32::from(pixel[0]) - f32::from(pixel[2])).sum::<f32>() / 4800.0
    };
    assert!(warmth("journey") > 50.0 && warmth("snow") < -10.0);
}

#[test]
fn journey_has_the_colours_and_grain_of_the_game() {
    let picture = TestDir::new().png("journey");
    let grey =
        |[red, green, blue]: [u8; 3]| 0.299 * f32::from(red) + 0.587 * f32::from(green) + 0.114 * f32::from(blue);
    let mut ground: Vec<[u8; 3]> = picture.rows().skip(380).flatten().map(|pixel| pixel.0).collect();
    ground.sort_by(|a, b| grey(*a).total_cmp(&grey(*b)));
    let at = |fraction: f32| ground[(fraction * ground.len() as f32) as usize];
    for (found, reference, tolerance) in [
        (at(0.05), [0xC2, 0x83, 0x6E], 10),
        (at(0.5), [0xE2, 0xA8, 0x8B], 6),
        (at(0.95), [0xFA, 0xCF, 0xAB], 22),
        (at(0.995), [0xFF, 0xEE, 0xC9], 8),
        (picture.get_pixel(450, 130).0, [0xE8, 0xDE, 0xBF], 3),
    ] {
        assert!(found.iter().zip(reference).all(|(a, b)| a.abs_diff(b) <= tolerance), "{found:X?}, not {reference:X?}");
    }

    let sharp = DynamicImage::from(picture).to_luma32f();
    let soft = imageops::blur(&sharp, 2.0);
    for (columns, rows, reference, tolerance) in
        [(100..400, 600..700, 3.8, 0.6), (720..880, 560..700, 17.0, 2.5), (620..780, 270..330, 1.1, 0.8)]
    {
        let pixels: Vec<_> = rows.flat_map(|y| columns.clone().map(move |x| (x, y))).collect();
        let power: f32 =
            pixels.iter().map(|&(x, y)| (sharp.get_pixel(x, y)[0] - soft.get_pixel(x, y)[0]).powi(2)).sum();
        let grain = 255.0 * (power / pixels.len() as f32).sqrt();
        assert!((grain - reference).abs() < tolerance, "{grain}, not {reference}");
    }
}
