//! Haze, dust and clouds.

use serde_json::json;

use crate::test_dir::{TestDir, node, wire};

#[test]
fn fog_in_the_colour_of_the_sky_leaves_no_line_at_the_horizon_and_hides_the_sun() {
    let scene = json!({
        "surface": wire("fog"), "sky": wire("sky"), "sun_azimuth": 0, "sun_elevation": 0,
        "camera_position": [0, 2, 0], "camera_target": [9, 2, 0], "fov": 20,
    });
    let dir = TestDir::with_graph(json!({
        "sky": node("sky", json!({ "disc_over_land": false, "sun_size": 4 })),
        "fog": node("fog", json!({ "color": 0, "fog_color": wire("sky"), "distance": 10, "sun_glow": 0 })),
        "scene": node("scene", scene),
    }));
    let picture = dir.exr("g.json --size 200x100 --samples 1");
    let step_at = |x: u32| picture[(x, 49)][1] - picture[(x, 50)][1];
    assert!(step_at(20).abs() < 0.01 && step_at(80).abs() < 0.01 && step_at(100) > 5.0);
}

#[test]
fn dust_over_far_crests_has_no_speckles() {
    let scene = json!({ "terrain": wire("land"), "surface": 0, "sky": 0, "camera_position": [-150, 25, 0] });
    let dir = TestDir::with_graph(json!({
        "land": node("dune_field", json!({ "resolution": 256, "size": 400, "spacing": 60, "height": 10 })),
        "scene": node("scene", scene),
        "dust": node("dust", json!({ "image": wire("scene"), "terrain": wire("land"), "color": 1, "density": 0.3 })),
    }));
    let picture = dir.exr("g.json --size 480x270 --samples 1");
    let values: Vec<f32> = picture.pixels().map(|pixel| pixel[0]).collect();
    let dusty = values.iter().filter(|&&value| value > 0.1).count();
    let speckles = values.windows(3).filter(|row| row[1] > row[0].max(row[2]) + 0.05).count();
    assert!(dusty > 3000 && speckles < dusty / 200, "{speckles} of {dusty}");
}

#[test]
fn cumulus_clouds_are_brighter_at_their_tops_than_at_their_bases() {
    let clouds = json!({
        "shape": "cumulus", "sky": [0, 0, 0], "color": [1, 1, 0], "shade_color": [1, 0, 0], "opacity": 1, "softness": 0.01,
    });
    let scene = json!({ "sky": wire("clouds"), "camera_position": [0, 2, 0], "camera_target": [9, 6, 0], "fov": 36 });
    let dir = TestDir::with_graph(json!({ "clouds": node("clouds", clouds), "scene": node("scene", scene) }));
    let picture = dir.exr("g.json --size 600x200 --samples 1");
    // The mean light of the cloud pixels that have clear sky `rows` further down.
    let light_at_edge = |rows: i32| {
        let pixels = (5..195_u32).flat_map(|y| (0..600).map(move |x| (x, y)));
        let edge =
            pixels.filter(|&(x, y)| picture[(x, y)][0] > 0.99 && picture[(x, y.saturating_add_signed(rows))][0] == 0.0);
        let lights: Vec<f32> = edge.map(|pixel| picture[pixel][1]).collect();
        lights.iter().sum::<f32>() / lights.len() as f32
    };
    assert!(light_at_edge(-3) > light_at_edge(3) + 0.25, "{} and {}", light_at_edge(-3), light_at_edge(3));
}

#[test]
fn the_moon_has_its_own_place_size_and_phase() {
    let view = json!({ "camera_position": [0, 1, 0], "camera_target": [0, 2, 1], "fov": 20, "sky": wire("moon") });
    let inputs =
        json!({ "azimuth": 90, "elevation": 45, "size": 10, "sky": 0, "color": 1, "opacity": 1, "seas": 0, "halo": 0 });
    let dir = TestDir::with_graph(json!({ "moon": node("moon", inputs), "scene": node("scene", view) }));
    let light =
        |flags: &str| dir.exr(&format!("g.json --size 100x100 {flags}")).pixels().map(|pixel| pixel[0]).sum::<f32>();
    let area = std::f32::consts::PI * (50.0 * 5_f32.to_radians().tan() / 10_f32.to_radians().tan()).powi(2);
    for (flags, share) in [("", 1.0), ("--set moon.phase=90", 0.5), ("--set moon.azimuth=-90", 0.0)] {
        assert!((light(flags) / area - share).abs() < 0.02, "{flags}: {}", light(flags) / area);
    }
}
