//! The inspector, the timeline, the generated WGSL and the display of problems.

use super::*;

#[test]
fn a_slider_drag_changes_the_preview_compiles_nothing_and_is_one_undo_step() {
    let mut user = User::new();
    user.click("rim node");
    let slider = user.rect("strength");
    let before = user.results().clone();
    user.drag(slider.center(), slider.right_center());
    let after = user.results();
    assert_eq!((user.input("rim", "strength"), after.work.shaders), (json!(2), before.work.shaders));
    assert!(after.thumbnails["rim"] != before.thumbnails["rim"]);
    user.press(CTRL, Key::Z);
    assert!(!user.document().is_modified());
}

#[test]
fn a_typed_number_may_leave_the_slider_but_not_the_limits() {
    let mut user = User::new();
    for (typed, kept) in [("150", json!(150)), ("999", json!(179)), ("nan", json!(179))] {
        user.fill("fov value", typed);
        assert_eq!(user.input("scene", "fov"), kept);
    }
    user.click("Reset fov");
    assert_eq!(user.input("scene", "fov"), Json::Null);
}

#[test]
fn a_colour_is_saved_as_hex_until_it_is_brighter_than_white() {
    let mut user = User::new();
    user.click("red node");
    user.fill("value hex", "00ff00");
    assert_eq!((user.input("red", "value"), user.ground_color(None)), (json!("#00FF00"), [0, 255, 0]));
    user.fill("value intensity", "4");
    assert_eq!(user.input("red", "value"), json!([0, 4, 0]));
}

#[test]
fn looking_at_a_node_changes_nothing() {
    let mut user = User::new();
    for id in ["ground", "red", "rim", "scene"] {
        user.click(&format!("{id} node"));
    }
    assert!(!user.document().history().can_undo());
}

#[test]
fn a_bypassed_terrain_is_a_plain() {
    let mut user = User::new();
    let before = user.results().picture.clone();
    user.click("ground node");
    user.click("Bypassed");
    assert!(user.graph().nodes["ground"].bypass && user.results().picture != before);
}

#[test]
fn orbiting_changes_the_graph_only_when_the_view_is_kept() {
    let mut user = User::new();
    let center = user.rect("Viewport image").center();
    let before = user.results().picture.clone();
    user.drag(center, center + vec2(60.0, 30.0));
    assert!(user.results().picture != before && !user.document().is_modified());
    user.click("Reset view");
    assert!(user.results().picture == before);

    user.gesture(PointerButton::Middle, &[center, center + vec2(30.0, 0.0), center + vec2(60.0, 0.0)]);
    user.click("Keep as scene camera");
    assert!(user.input("scene", "camera_target")[2].as_f64().unwrap() < -1.0);
}

#[test]
fn the_generated_wgsl_follows_the_wiring() {
    let mut user = User::new();
    user.choose("View", "Generated WGSL");
    user.until(|user| user.sees("return red_out;"));
    user.wire_blue();
    user.until(|user| user.sees("return blue_out;"));
}

#[test]
fn the_generated_wgsl_of_a_group_gives_the_output_that_it_previews() {
    let inner = json!({ "at": { "type": "surface_inputs" } });
    let group = json!({ "version": 1, "group": { "outputs": { "out": "at.distance" } }, "nodes": inner });
    let nodes = json!({ "far": { "type": "far" }, "scene": { "type": "scene" } });
    let mut user = User::with_files(nodes, &[("shaders/nodes/far.group.json", &group.to_string())]);
    user.click("far node");
    user.click("In viewport");
    user.choose("View", "Generated WGSL");
    user.until(|user| user.sees("return far_at_out.distance;"));
}

#[test]
fn a_broken_shader_shows_its_location_and_a_badge_over_the_last_good_picture() {
    let mut user = User::new();
    user.folder.write(COLOR, "fn color(value: Color) -> Color {\n  return oops;\n}");
    user.until(|user| user.sees("color.wgsl:2:10"));
    user.settle();
    assert!(user.sees("red problem") && user.sees("Last good image") && !user.sees("rim problem"));
    assert_eq!(user.ground_color(None), [255, 0, 0]);

    user.folder.write(COLOR, "fn color(value: Color, more: f32) -> Color { return value.grb; }");
    user.until(|user| user.ground_color(None) == [0, 255, 0] && user.sees("red.more input"));
    assert!(user.sees("No problems") && !user.sees("red problem"));
}

#[test]
fn a_new_node_file_appears_in_the_menu() {
    let mut user = User::new();
    user.folder.write("shaders/nodes/strata.wgsl", "/// @category Rocks\nfn strata() -> f32 { return 1.0; }");
    user.until(|user| user.document().plan().library.node_type("strata").is_some());
    user.choose("Add", "Rocks");
    user.click("strata");
    assert_eq!(user.ground_color(Some("strata")), [255; 3]);
}

#[test]
fn a_graph_with_every_kind_of_error_opens_with_its_problems() {
    let mut nodes = nodes();
    nodes["rim"]["inputs"] =
        json!({ "power": "x", "gone": wire("red"), "color": wire("rim.no"), "view": wire("nobody") });
    nodes["alien"] = json!({ "type": "alien", "inputs": { "a": wire("alien"), "b": wire("rim") } });
    let mut user = User::opening(&graph_text(nodes, "nowhere"));
    assert!(user.sees("alien.b input") && user.sees("rim problem") && user.sees("No image yet"));
    user.click("rim node");
    user.click("Reset power");
    assert_eq!(user.input("rim", "power"), Json::Null);
    assert!(User::opening("{ oops").sees("g.json:1:"));
}

#[test]
fn time_is_scrubbed_played_and_paused() {
    let mut user = User::new();
    user.folder.write(COLOR, "fn color(value: Color) -> Color { return value * f32(surface.time < 20.0); }");
    user.until(|user| user.document().project().shaders().is_dir() && user.results().work.shaders > 5);
    user.fill("Time", "25");
    assert_eq!([user.ground_color(None), user.ground_color(Some("red"))], [[0; 3]; 2]);
    user.window.key_press(Key::Space);
    user.until(|user| user.ground_color(None) == [255, 0, 0]);
    user.window.key_press(Key::Space);
    user.settle();
    assert!(user.sees("Play") && user.ground_color(Some("red")) == [255, 0, 0]);
}

#[test]
fn a_trail_is_drawn_on_the_ground_under_the_pointer() {
    let scene = json!({ "type": "scene", "inputs": { "lift": wire("trail"), "camera_position": [-10, 10, 0] } });
    let mut user = User::with_nodes(json!({ "trail": { "type": "trail" }, "scene": scene }));
    user.click("trail node");
    user.click("Draw in viewport");
    let center = user.rect("Viewport image").center();
    user.drag(center, center + vec2(200.0, 0.0));
    let points: Vec<[f32; 2]> = serde_json::from_value(user.input("trail", "path")).unwrap();
    assert!(points.len() == 3 && points[0] == [0.0; 2] && points[2][0] == 0.0 && points[2][1] > 5.0, "{points:?}");
    assert!(user.camera().is_none());
    user.press(CTRL, Key::Z);
    assert_eq!(user.input("trail", "path"), Json::Null);
}

#[test]
fn a_wind_is_turned_by_its_arrow_and_others_are_added() {
    let mut nodes = nodes();
    nodes["dunes"] = json!({ "type": "dunes", "inputs": { "terrain": wire("ground"), "steps": 2 } });
    let mut user = User::with_nodes(nodes);
    user.click("dunes node");
    let tip = user.rect("wind 1 arrow").center();
    user.drag(tip, tip + vec2(-42.0, 21.0));
    user.click("Add wind");
    assert_eq!(user.input("dunes", "winds"), json!([[90, 0.5], [-90, 0.5]]));
}

#[test]
fn a_still_scene_asks_for_no_frames() {
    let mut user = User::new();
    user.window.run_steps(60);
    let work = user.results().work;
    assert_eq!((user.window.run(), user.results().work), (1, work));
}
