//! Bloom, grading and tone mapping, measured on unclipped pictures.

use image::Rgba32FImage;
use serde_json::json;

use crate::test_dir::{TestDir, node, wire};

/// A picture that is black but for a square in its middle, and its bloom.
fn lamp() -> TestDir {
    let dir = TestDir::with_graph(json!({
        "lamp": node("lamp", json!({})),
        "scene": node("scene", json!({ "surface": wire("lamp"), "sky": wire("lamp") })),
        "bloom": node("bloom", json!({ "image": wire("scene"), "threshold": 1, "knee": 0 })),
    }));
    let lamp = "fn lamp(\n light: f32, // = 5\n width: f32, // = 0.03125\n over: f32, // = 1\n) -> f32 {\n\
        return select(0.0, light / over, all(abs(surface.screen - 0.501) < vec2f(width / 2.0)));\n}";
    dir.write("shaders/nodes/lamp.wgsl", lamp);
    dir
}

/// The mean light of the pixels further from the middle than `radius`, a fraction of the picture's height.
fn light_beyond(picture: &Rgba32FImage, radius: f32) -> f32 {
    let side = picture.height() as f32;
    let is_far = |x: u32, y: u32| (x as f32 / side - 0.5).hypot(y as f32 / side - 0.5) >= radius;
    picture.enumerate_pixels().filter(|(x, y, _)| is_far(*x, *y)).map(|(_, _, pixel)| pixel[0]).sum::<f32>()
        / (side * side)
}

#[test]
fn bloom_spreads_what_passes_the_threshold_and_nothing_else() {
    let dir = lamp();
    let area = 0.03125_f32.powi(2);
    let glowing = dir.exr("g.json --size 256x256");
    assert!((light_beyond(&glowing, 0.0) / area - (5.0 + 4.0)).abs() < 0.2);
    assert!(light_beyond(&glowing, 0.05) > 0.1 * area);
    assert_eq!(light_beyond(&dir.exr("g.json --size 256x256 --set lamp.light=0.99"), 0.05), 0.0);
}

#[test]
fn bloom_has_the_same_radius_at_any_resolution() {
    let dir = lamp();
    let [small, large] =
        ["256x256", "1024x1024"].map(|size| light_beyond(&dir.exr(&format!("g.json --size {size}")), 0.06));
    assert!((small / large - 1.0).abs() < 0.1, "{small} and {large}");
}

#[test]
fn one_spark_glows_unless_the_firefly_filter_is_on() {
    let dir = lamp();
    let spark = "g.json --size 256x256 --set lamp.width=0.004 --set lamp.light=50";
    let [plain, filtered] =
        [0, 1].map(|on| light_beyond(&dir.exr(&format!("{spark} --set bloom.firefly_filter={on}")), 0.01));
    assert!(plain > 10.0 * filtered && filtered > 0.0, "{plain} and {filtered}");
}

#[test]
fn bloom_does_not_spread_nan() {
    let picture = lamp().exr("g.json --size 256x256 --set lamp.light=0 --set lamp.over=0");
    assert_eq!(picture.pixels().filter(|pixel| pixel[0].is_nan()).count(), 8 * 8);
}

fn graded(kind: &str, color: [f32; 3], inputs: serde_json::Value) -> [f32; 3] {
    let mut post = node(kind, inputs);
    post["inputs"]["image"] = wire("scene");
    let dir = TestDir::with_graph(json!({ "scene": node("scene", json!({ "surface": color })), "post": post }));
    let [red, green, blue, _] = dir.exr("g.json --size 8x8 --samples 1").get_pixel(4, 6).0;
    [red, green, blue]
}

#[track_caller]
fn assert_close(found: [f32; 3], expected: [f32; 3]) {
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 4e-3), "{found:?}, not {expected:?}");
}

#[test]
fn each_grading_control_does_what_it_says() {
    let grade = |inputs| graded("color_grade", [0.36, 0.18, 0.09], inputs);
    assert_close(grade(json!({})), [0.36, 0.18, 0.09]);
    assert_close(grade(json!({ "exposure": 1 })), [0.72, 0.36, 0.18]);
    assert_close(grade(json!({ "contrast": 2 })), [0.72, 0.18, 0.045]);
    assert_close(grade(json!({ "saturation": 0 })), [0.2118; 3]);
    assert_close(grade(json!({ "lift": [0.1, 0, 0], "gamma": [1, 2, 1], "gain": [1, 1, 2] })), [0.424, 0.4243, 0.18]);
    let [warm, magenta] = [grade(json!({ "temperature": 1 })), grade(json!({ "tint": 1 }))];
    assert!(warm[0] > 0.4 && warm[2] < 0.08 && magenta[1] < 0.17 && magenta[0] > 0.4);
}

#[test]
fn the_tone_curves_meet_their_published_values() {
    let map = |mode: &str, color| graded("tonemap", color, json!({ "mode": mode }));
    assert_close(map("neutral", [0.5, 0.3, 0.2]), [0.46, 0.26, 0.16]);
    assert_close(map("neutral", [2.04, 1.04, 0.54]), [0.9611, 0.5454, 0.3376]);
    assert_close(map("aces", [0.18; 3]), [0.1056; 3]);
    assert_close(map("agx", [0.18; 3]), [0.2145; 3]);
    assert_close(map("none", [3.0, 0.5, 0.0]), [3.0, 0.5, 0.0]);
}

#[test]
fn dither_preserves_a_colour_between_two_levels() {
    // sRGB level 128.3.
    let dir = TestDir::with_graph(json!({ "scene": node("scene", json!({ "surface": 0.216_97, "sky": 0.216_97 })) }));
    let mean =
        dir.png("g.json --size 64x64 --samples 1").pixels().map(|pixel| f32::from(pixel[0])).sum::<f32>() / 4096.0;
    assert!((mean - 128.3).abs() < 0.12, "{mean}");
}

#[test]
fn post_nodes_apply_in_order_around_bloom_and_past_bypassed_ones() {
    let grade =
        |image: &str, input: &str, value: f32| node("color_grade", json!({ "image": wire(image), input: value }));
    let dir = TestDir::with_graph(json!({
        "scene": node("scene", json!({ "surface": 0.1, "sky": 0.1 })),
        "a": grade("scene", "exposure", 1.0),
        "b": grade("a", "lift", 0.5),
        "bloom": node("bloom", json!({ "image": wire("b"), "knee": 0 })),
        "c": grade("bloom", "gain", 0.5),
        "d": grade("c", "gain", 3.0),
    }));
    for (flags, expected) in
        [("", 0.9), ("--set a.bypass=true", 0.825), ("--set d.bypass=true --set bloom.bypass=true", 0.3)]
    {
        assert_close([dir.exr(&format!("g.json --size 8x8 {flags}")).get_pixel(4, 6)[0]; 3], [expected; 3]);
    }
}
