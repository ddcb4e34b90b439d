//! Graded glitter: faint sparks outnumber bright ones, its mean is steady, and it twinkles where it lies.

use image::Rgba32FImage;
use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, merge, node, wire};

/// White glitter on a plain, with the sun ahead.
fn glittering(more: Json) -> TestDir {
    let mut inputs = json!({ "brightness": "graded", "color": 1, "strength": 1, "threshold": 0.99, "scale": 1.5 });
    merge(&mut inputs, &more);
    let scene = json!({ "surface": wire("sparks"), "sky": 0, "sun_azimuth": 0, "sun_elevation": 25, "fov": 60 });
    TestDir::with_graph(json!({ "sparks": node("glitter", inputs), "scene": node("scene", scene) }))
}

/// The camera looks level along +X, so the horizon is in the middle row.
fn seen_from(dir: &TestDir, [x, y, z]: [f32; 3], size: &str) -> Rgba32FImage {
    let camera = format!("--set scene.camera_position=[{x},{y},{z}] --set scene.camera_target=[{},{y},{z}]", x + 9.0);
    dir.exr(&format!("g.json --size {size} --samples 1 {camera}"))
}

fn reds(picture: &Rgba32FImage) -> Vec<f32> {
    picture.pixels().map(|pixel| pixel[0]).collect()
}

fn mean(values: &[f32]) -> f32 {
    values.iter().copied().map(f64::from).sum::<f64>() as f32 / values.len() as f32
}

fn correlation(pairs: &[[f32; 2]]) -> f32 {
    let of = |term: fn(f32, f32) -> f32| mean(&pairs.iter().map(|&[a, b]| term(a, b)).collect::<Vec<_>>());
    let [a, b] = [of(|a, _| a), of(|_, b| b)];
    (of(|a, b| a * b) - a * b) / ((of(|a, _| a * a) - a * a) * (of(|_, b| b * b) - b * b)).sqrt()
}

#[test]
fn faint_sparks_outnumber_bright_ones_and_a_few_are_brighter_than_white() {
    let values = reds(&seen_from(&glittering(json!({})), [0.0, 2.0, 0.0], "800x450"));
    let [faint, middle, bright] =
        [0.1..0.4, 0.4..1.0, 1.0..99.0].map(|range| values.iter().filter(|&value| range.contains(value)).count());
    assert!(faint > middle && middle > 3 * bright && bright > 50, "{faint}, {middle}, {bright}");
}

#[test]
fn the_mean_is_steady_with_distance_and_resolution_and_far_sparks_merge_into_a_sheen() {
    let dir = glittering(json!({}));
    let near = reds(&seen_from(&dir, [0.0, 2.0, 0.0], "800x450"));
    for (height, size) in [(2.7, "800x450"), (40.0, "800x450"), (2.0, "480x270"), (2.0, "1920x1080")] {
        let ratio = mean(&reds(&seen_from(&dir, [0.0, height, 0.0], size))) / mean(&near);
        assert!((ratio - 1.0).abs() < 0.06, "from {height} m at {size}: {ratio}");
    }
    let far = reds(&seen_from(&dir, [0.0, 900.0, 0.0], "800x450"));
    let largest_step = far.windows(2).map(|pair| (pair[0] - pair[1]).abs()).fold(0.0, f32::max);
    assert!((mean(&far) / mean(&near) - 1.0).abs() < 0.04 && largest_step < 0.005, "{largest_step}");
}

#[test]
fn in_a_slow_flight_sparks_stay_on_their_grains_and_twinkle() {
    // All grains are equally likely to flash, so that the sun's path does not count as a likeness.
    let dir = glittering(json!({ "spread": 1, "threshold": 0.6, "strays": 0 }));
    let height = 2.0;
    let first = seen_from(&dir, [0.0, height, 0.0], "801x451");
    // After a step sideways, each row of the ground has moved by whole pixels if it is a multiple of 20 below the horizon.
    let likeness = |steps: u16, is_followed: bool| {
        let later = seen_from(&dir, [0.0, height, f32::from(steps) * height / 20.0], "801x451");
        let mut pairs = Vec::new();
        for shift in 5..=11 {
            let row = 225 + 20 * shift;
            let moved = if is_followed { shift * u32::from(steps) } else { 0 };
            pairs.extend((0..801 - moved).map(|x| [first[(x + moved, row)][0], later[(x, row)][0]]));
        }
        correlation(&pairs)
    };
    let [on_the_ground, on_the_screen, much_later] = [likeness(1, true), likeness(1, false), likeness(30, true)];
    assert!(on_the_ground > 0.85 && on_the_screen < 0.3, "{on_the_ground} and {on_the_screen}");
    assert!(much_later < 0.4, "{much_later}");
}

#[test]
fn no_spark_pops_between_two_levels_of_grain() {
    let dir = glittering(json!({ "view": [0, 1, 0], "light": [0, 1, 0], "scale": 4 }));
    // A larger scale does to the grains what a greater distance does, and each pixel keeps its point.
    let keys = json!({ "keys": [[0, 2], [24, 8]] });
    dir.run(&format!(
        "render g.json --size 128x128 --samples 1 --frames 0..24 --fps 1 -o #.exr --set sparks.scale={keys} \
        --set scene.camera_position=[0,2,0] --set scene.camera_target=[0,0,0]"
    ));
    let frame = |index: u32| reds(&dir.image(&format!("{index}.exr")).into_rgba32f());
    let likeness = |a, b| correlation(&frame(a).into_iter().zip(frame(b)).map(Into::into).collect::<Vec<_>>());
    assert!((0..24).all(|index| likeness(index, index + 1) > 0.8));
    assert!(likeness(0, 24) < 0.3);
}
