//! Animated nodes, whose output depends on the time and not on earlier frames.

use std::fs;

use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, node, wire};

/// One node and a plain, seen from straight above at 20 pixels to the metre with +X to the right.
fn from_above(kind: &str, inputs: Json, is_lift: bool) -> TestDir {
    let mut scene = json!({ "camera_position": [0, 5, 0], "camera_target": [0, 0, 0], "fov": 90 });
    scene["lift"] = if is_lift { wire("it") } else { json!(0) };
    TestDir::with_graph(
        json!({ "it": node(kind, inputs), "at": node("surface_inputs", json!({})), "scene": node("scene", scene) }),
    )
}

/// The shift along +X, in pixels, that best aligns the node's picture at time 0 with that at time 1.
fn shift_per_second(dir: &TestDir, flags: &str) -> i32 {
    let [before, after] =
        [0, 1].map(|time| dir.exr(&format!("g.json --node it --size 200x200 --samples 1 --time {time} {flags}")));
    let mismatch = |shift: i32| -> f32 {
        let pixels = (20..180).flat_map(|x| (0..200).map(move |y| (x, y)));
        pixels
            .map(|(x, y)| (before.get_pixel(x, y)[0] - after.get_pixel(x.saturating_add_signed(shift), y)[0]).abs())
            .sum()
    };
    (-9..=9).min_by(|a, b| mismatch(*a).total_cmp(&mismatch(*b))).unwrap()
}

#[test]
fn a_frame_is_the_same_alone_or_in_any_range() {
    let dir = TestDir::new();
    dir.run("render storm --size 96x54 --frames 8..11 --fps 4 -o all/f_###.png");
    dir.run("render storm --size 96x54 --frames 10..10 --fps 4 -o part_#.png");
    dir.run("render storm --size 96x54 --time 2.5 -o alone.png");
    let read = |name| fs::read(dir.path(name)).unwrap();
    assert!(read("all/f_010.png") == read("part_10.png") && read("part_10.png") == read("alone.png"));
    assert!(read("all/f_010.png") != read("all/f_011.png"));
    assert_eq!(fs::read_dir(dir.path("all")).unwrap().count(), 4);
}

#[test]
fn ripples_drift_with_the_wind_and_slide_downhill() {
    let dir = from_above(
        "ripple_blend",
        json!({ "wavelength": 1, "crossing": 0, "patchiness": 0, "drift": 0.2, "slide": 0.3 }),
        false,
    );
    assert_eq!([shift_per_second(&dir, ""), shift_per_second(&dir, "--set it.wind_direction=180")], [4, -4]);
    // The crests move at 6 pixels a second, through patches that stay.
    let slides = ["0.6", "-0.6"].map(|tilt| shift_per_second(&dir, &format!("--set it.normal=[{tilt},0.8,0]")));
    assert!((5..=6).contains(&slides[0]) && (5..=6).contains(&-slides[1]), "{slides:?}");
}

#[test]
fn sand_waves_travel_and_lift_the_ground() {
    let inputs = json!({ "spacing": 4, "speed": 0.25, "height": 0.5, "gusts": 0 });
    assert_eq!(shift_per_second(&from_above("sand_waves", inputs.clone(), false), ""), 5);
    let at = &from_above("sand_waves", inputs, true).json("probe g.json --size 201x201 --time 6")["at"];
    assert!(at["position"][1].as_f64().unwrap() > 0.2 && at["normal"][0].as_f64().unwrap() < -0.2, "{at}");
}

#[test]
fn a_trail_is_walked_has_raised_edges_and_fills_in() {
    let inputs = json!({ "path": [[-4, 0], [4, 0]], "style": "surf", "width": 1, "depth": 0.2, "edges": 0.4, "speed": 2, "fill_time": 20 });
    let dir = from_above("trail", inputs, true);
    let height = |time: u32, row: u32| {
        dir.json(&format!("probe g.json --size 201x201 --at 100,{row} --time {time}"))["at"]["position"][1]
            .as_f64()
            .unwrap()
    };
    assert!(height(1, 100).abs() < 1e-3, "the walker has not come yet");
    assert!(height(3, 100) < -0.18 && height(3, 113) > 0.05 && height(3, 140).abs() < 1e-3);
    assert!((height(12, 100) + 0.1).abs() < 0.01 && height(23, 100).abs() < 1e-3);
}

#[test]
fn footprints_alternate_from_side_to_side() {
    let dir = from_above("trail", json!({ "path": [[-4, 0], [4, 0]], "width": 1, "stride": 1 }), false);
    let lift = dir.exr("g.json --node it --size 200x200");
    let is_pressed = |x: u32, y: u32| lift.get_pixel(x, y)[0] < -0.05;
    assert_eq!(
        [100, 120, 140].map(|x| [is_pressed(x, 94), is_pressed(x, 105)]),
        [[true, false], [false, true], [true, false]]
    );
}

#[test]
fn dust_stays_near_the_ground_and_can_be_limited_to_crests() {
    let dir = TestDir::with_graph(json!({
        "scene": node("scene", json!({ "surface": 0, "sky": 0, "camera_position": [-20, 3, 0] })),
        "dust": node("dust", json!({ "image": wire("scene"), "crests": 0 })),
    }));
    let light = |flags: &str, rows: std::ops::Range<usize>| -> f32 {
        dir.exr(&format!("g.json --size 64x64 {flags}"))
            .rows()
            .skip(rows.start)
            .take(rows.len())
            .flatten()
            .map(|pixel| pixel[0])
            .sum()
    };
    assert!(light("", 32..64) > 50.0 && light("", 0..12) < 0.1 * light("", 32..44));
    assert_eq!(light("--set dust.crests=1", 0..64), 0.0);
}
