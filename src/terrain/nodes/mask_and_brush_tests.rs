use glam::Vec2;
use serde_json::{Value as Json, json};

use super::tests::run;
use crate::terrain::Heightfield;

/// 64 m wide, on a slope, with a crest along x = -16 and a gully along x = 16.
fn crest_and_gully() -> Heightfield {
    let bell = |x: f32| 4.0 * (-x * x / 9.0).exp();
    Heightfield::from_fn(65, 64.0, |at| 0.3 * at.y + bell(at.x + 16.0) - bell(at.x - 16.0))
}

fn along_x(field: &Heightfield, places: [f32; 3]) -> [f32; 3] {
    places.map(|x| (field.sample(Vec2::new(x, 0.0)).0 * 10.0).round() / 10.0)
}

fn stroke(tool: &str, strength: f32, points: Json) -> Json {
    json!({ "tool": tool, "radius": 8, "strength": strength, "points": points })
}

#[test]
fn curvature_and_occlusion_find_crests_and_hollows_and_ignore_an_even_slope() {
    let land = crest_and_gully();
    let mask = |name, inputs| along_x(&run(name, &[&land], inputs), [-16.0, 0.0, 16.0]);
    assert_eq!(mask("curvature", json!({})), [1.0, 0.0, 0.0]);
    assert_eq!(mask("curvature", json!({ "shows": "hollows" })), [0.0, 0.0, 1.0]);
    assert_eq!(mask("curvature", json!({ "shows": "both" })), [1.0, 0.5, 0.0]);
    let [crest, slope, gully] = mask("ambient_occlusion", json!({ "radius": 8, "strength": 1 }));
    assert!(crest == 1.0 && slope == 1.0 && (0.3..0.7).contains(&gully), "{crest} {slope} {gully}");
}

#[test]
fn a_stroke_raises_by_its_strength_even_where_it_crosses_itself_and_strokes_add_up() {
    let plain = Heightfield::from_fn(65, 64.0, |at| 1e-4 * at.x);
    let sculpted =
        |strokes: Json| along_x(&run("sculpt", &[&plain], json!({ "strokes": strokes })), [-20.0, 5.0, 20.0]);
    let there_and_back = stroke("raise", 1.0, json!([[-20, 0], [10, 0], [-20, 0]]));
    assert_eq!(sculpted(json!([there_and_back])), [1.0, 1.0, 0.0]);
    let dent = stroke("lower", 0.5, json!([[5, 0]]));
    assert_eq!(sculpted(json!([there_and_back, there_and_back, dent])), [2.0, 1.5, 0.0]);
    // The terrain is mirrored past its edge at 32.
    assert_eq!(sculpted(json!([stroke("raise", 1.0, json!([[44, 0]]))])), [0.0, 0.0, 1.0]);
}

#[test]
fn smoothing_lowers_a_crest_and_keeps_a_slope() {
    let land = crest_and_gully();
    let strokes = json!([stroke("smooth", 1.0, json!([[-16, 0]])), stroke("smooth", 1.0, json!([[0, -40], [0, 40]]))]);
    let smoothed = run("sculpt", &[&land], json!({ "strokes": strokes }));
    assert!(smoothed.sample(Vec2::new(-16.0, 0.0)).0 < 2.6);
    assert!((0..65).all(|row| (smoothed.heights()[65 * row + 32] - land.heights()[65 * row + 32]).abs() < 1e-3));
}

#[test]
fn a_mask_is_painted_and_erased_and_repeats_as_its_terrain_does() {
    let land = crest_and_gully();
    let strokes = json!([stroke("paint", 1.0, json!([[-20, 0], [0, 0]])), stroke("erase", 0.5, json!([[0, 0]]))]);
    let mask = run("paint_mask", &[&land], json!({ "strokes": strokes, "resolution": 200 }));
    assert_eq!(along_x(&mask, [-20.0, 0.0, 20.0]), [1.0, 0.5, 0.0]);
    assert!(mask.tiles() == land.tiles() && (mask.size() - land.size()).abs() < 1e-3);
}

#[test]
fn a_bad_stroke_is_named_by_its_number() {
    let port = super::brush::SCULPT.declare().port("strokes").unwrap().clone();
    for (bad, expected) in [
        (stroke("paint", 1.0, json!([[0, 0]])), "this node's tools are raise, lower, smooth"),
        (stroke("smooth", 2.0, json!([[0, 0]])), "its strength must be from 0 to 1"),
        (stroke("raise", 1.0, json!([])), "from 1 to 1000 points"),
        (json!({ "tool": "raise" }), "missing field `radius`"),
    ] {
        let message = port.read(&json!([stroke("raise", 1.0, json!([[0, 0]])), bad])).unwrap_err();
        assert!(message.starts_with("has a bad stroke, number 2") && message.contains(expected), "{message}");
    }
}
