//! `journey` against figures that were measured on a frame of the game. docs/performance.md lists both.

use image::{ImageBuffer, Luma, RgbImage, imageops};
use serde_json::json;

use crate::test_dir::{TestDir, node};

type Grey = ImageBuffer<Luma<f32>, Vec<f32>>;

/// How much there is to see in the lower 45% of a picture of 1280×720, in 8-bit levels.
#[derive(Debug)]
struct DetailStats {
    /// The standard deviation of detail below 2 pixels, as the median over tiles of 64 pixels.
    grain: f32,
    /// The standard deviation of detail from 2 to 8 pixels, as the median over tiles of 64 pixels.
    ripple: f32,
    /// The standard deviation of what is coarser than 8 pixels.
    form: f32,
}

fn brightness([red, green, blue]: [u8; 3]) -> f32 {
    0.299 * f32::from(red) + 0.587 * f32::from(green) + 0.114 * f32::from(blue)
}

/// The brightness of the lowest 320 rows, from 0 to 1.
fn ground(picture: &RgbImage) -> Grey {
    Grey::from_fn(1280, 320, |x, y| Luma([brightness(picture.get_pixel(x, y + 400).0) / 255.0]))
}

fn deviation(values: &[f32]) -> f32 {
    let mean = values.iter().copied().map(f64::from).sum::<f64>() as f32 / values.len() as f32;
    255.0 * (values.iter().map(|value| (value - mean).powi(2)).sum::<f32>() / values.len() as f32).sqrt()
}

fn median(mut values: Vec<f32>) -> f32 {
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f32::total_cmp).1
}

impl DetailStats {
    fn of(picture: &RgbImage) -> Self {
        let sharp = ground(picture);
        let [fine, coarse] = [2.0, 8.0].map(|sigma| imageops::blur(&sharp, sigma));
        let band = |from: &Grey, to: &Grey| {
            let of_tile = |tile: u32| {
                let pixels = (0..64 * 64).map(|pixel| (tile % 20 * 64 + pixel % 64, tile / 20 * 64 + pixel / 64));
                deviation(&pixels.map(|pixel| from[pixel][0] - to[pixel][0]).collect::<Vec<_>>())
            };
            median((0..100).map(of_tile).collect())
        };
        Self { grain: band(&sharp, &fine), ripple: band(&fine, &coarse), form: deviation(&coarse) }
    }
}

/// The percentages of pixels that are 8 to 20, 20 to 35, and more levels above the median of the 9×9 around them.
fn sparks(picture: &RgbImage) -> [f32; 3] {
    let grey = ground(picture);
    let excess = |(x, y): (u32, u32)| {
        255.0 * (grey[(x, y)][0] - median((0..81).map(|n| grey[(x + n % 9 - 4, y + n / 9 - 4)][0]).collect()))
    };
    let excesses: Vec<f32> = (4..316).step_by(3).flat_map(|y| (4..1276).map(move |x| (x, y))).map(excess).collect();
    [7.5..19.5, 19.5..34.5, 34.5..256.0].map(|range| {
        100.0 * excesses.iter().filter(|&level| range.contains(level)).count() as f32 / excesses.len() as f32
    })
}

/// A picture for each pair of eye and target.
fn views(cameras: &[[[f32; 3]; 2]]) -> Vec<RgbImage> {
    let keys = |part: usize| {
        let keys: Vec<_> = cameras.iter().enumerate().map(|(time, camera)| json!([time, camera[part]])).collect();
        json!({ "keys": keys })
    };
    let scene = json!({ "inputs": { "camera_position": keys(0), "camera_target": keys(1) } });
    let dir = TestDir::new();
    dir.write("g.json", json!({ "version": 2, "extends": "journey", "nodes": { "scene": scene } }).to_string());
    dir.run(&format!("render g.json --frames 0..{} --fps 1 --samples 1 -o #.png", cameras.len() - 1));
    (0..cameras.len()).map(|frame| dir.image(&format!("{frame}.png")).into_rgb8()).collect()
}

fn ground_height([x, z]: [f32; 2]) -> f32 {
    let scene = json!({ "inputs": { "camera_position": [x, 200, z], "camera_target": [x, 0, z], "models": null } });
    let nodes = json!({ "scene": scene, "point": node("surface_inputs", json!({})), "shadow": { "bypass": true } });
    let dir = TestDir::new();
    dir.write("g.json", json!({ "version": 2, "extends": "journey", "nodes": nodes }).to_string());
    dir.json("probe g.json --size 101x101")["point"]["position"][1].as_f64().unwrap() as f32
}

#[test]
fn ahead_it_has_the_colours_detail_and_sparks_of_the_game() {
    let picture = TestDir::new().png("journey");
    let mut ranked: Vec<[u8; 3]> = picture.rows().skip(380).flatten().map(|pixel| pixel.0).collect();
    ranked.sort_by(|a, b| brightness(*a).total_cmp(&brightness(*b)));
    let at = |fraction: f32| {
        let around = &ranked[(fraction * ranked.len() as f32) as usize - 300..][..600];
        [0, 1, 2].map(|channel| median(around.iter().map(|pixel| f32::from(pixel[channel])).collect()) as u8)
    };
    for (found, game) in [
        (at(0.05), [0xC2, 0x83, 0x6E]),
        (at(0.5), [0xE2, 0xA8, 0x8B]),
        (at(0.95), [0xFA, 0xCF, 0xAB]),
        (at(0.995), [0xFF, 0xEE, 0xC9]),
        (picture.get_pixel(450, 130).0, [0xE8, 0xDE, 0xBF]),
    ] {
        assert!(found.iter().zip(game).all(|(a, b)| a.abs_diff(b) <= 6), "{found:X?}, not {game:X?}");
    }

    let detail = DetailStats::of(&picture);
    assert!(detail.grain >= 4.5 && detail.ripple >= 1.7 && detail.form >= 13.0, "{detail:?}");
    let sparks = sparks(&picture);
    assert!(
        sparks.iter().zip([10.8, 3.2, 1.1]).all(|(found, game)| (0.5..2.0).contains(&(found / game))),
        "{sparks:?}"
    );
}

#[test]
fn it_has_grain_ripples_and_form_at_six_headings_and_form_from_the_air() {
    let mut cameras = Vec::new();
    for [x, z] in [[0.0, 0.0], [-400.0, 250.0]] {
        let y = ground_height([x, z]) + 3.0;
        for heading in (0..6_u8).map(|step| (60.0 * f32::from(step)).to_radians()) {
            cameras.push([[x, y, z], [x + 30.0 * heading.cos(), y - 1.8, z + 30.0 * heading.sin()]]);
        }
    }
    cameras.push([[0.0, 300.0, 0.0], [500.0, 0.0, 200.0]]);
    let mut details: Vec<DetailStats> = views(&cameras).iter().map(DetailStats::of).collect();
    let from_the_air = details.pop().unwrap();
    assert!(from_the_air.form >= 6.0, "{from_the_air:?}");
    for (detail, camera) in details.iter().zip(cameras) {
        assert!(detail.grain >= 2.0 && detail.ripple >= 0.6 && detail.form >= 6.0, "{camera:?}: {detail:?}");
    }
}
