//! The viewport's tools, the shot, the reference picture and the manual.

use super::*;
use crate::ui::state::Tool;

#[test]
fn only_the_probe_pins_a_pixel_and_escape_leaves_a_tool() {
    let mut user = User::new();
    let view = |user: &User| (user.app().editor.view.tool.clone(), user.app().editor.view.probe_at.is_some());
    user.click_ground();
    assert_eq!(view(&user), (Tool::Select, false));
    user.probe_ground();
    user.click("File");
    for expected in [(Tool::Probe, true), (Tool::Select, true), (Tool::Select, false)] {
        user.press(PLAIN, Key::Escape);
        assert_eq!(view(&user), expected);
    }
}

#[test]
fn the_brush_adds_a_sculpt_and_starts_small_in_a_close_view() {
    let mut nodes = nodes();
    nodes["ground"]["inputs"] = json!({ "resolution": 128, "size": 40, "height": 0 });
    nodes["scene"]["inputs"]["camera_position"] = json!([-8, 2, 0]);
    let mut user = User::with_nodes(nodes);
    user.click("Tool: Brush");
    user.click_ground();
    assert_eq!((user.input("scene", "terrain"), user.input("sculpt", "terrain")), (wire("sculpt"), wire("ground")));
    assert!((0.3..1.0).contains(&user.input("sculpt", "strokes")[0]["radius"].as_f64().unwrap()));
}

#[test]
fn the_shots_size_and_length_are_saved_and_its_frame_has_that_shape_in_any_panel() {
    let mut user = User::new();
    user.fill("Length", "4.5");
    for width in [360.0, 7200.0] {
        user.click("Shot size");
        user.fill("Width in pixels", &width.to_string());
        user.press(PLAIN, Key::Escape);
        assert!((user.rect("The shot").aspect_ratio() * 720.0 / width - 1.0).abs() < 0.02);
    }
    user.press(CTRL, Key::S);
    let user = user.restart();
    assert_eq!((user.graph().size, user.app().panels.timeline.end(user.document())), (Some([7200, 720]), 4.5));
}

#[test]
fn comparing_with_a_picture_makes_it_the_reference_in_the_viewport_and_the_scopes() {
    let mut user = User::new();
    image::RgbImage::from_pixel(32, 18, image::Rgb([0, 200, 0])).save(user.folder.path("photo.png")).unwrap();
    user.choose("Variant", "Compare with a file…");
    user.pick_file("photo.png");
    user.click("Scopes");
    assert!(user.sees("Histogram of the reference") && user.sees("No problems"));
    let pixel = |user: &mut User, across| {
        let at = user.rect("The shot").lerp_inside([across, 0.7]);
        user.window.render().unwrap()[(at.x as u32, at.y as u32)].0
    };
    assert_eq!([pixel(&mut user, 0.25), pixel(&mut user, 0.75)], [[255, 0, 0, 255], [0, 200, 0, 255]]);
    user.click("Lay over");
    assert!(pixel(&mut user, 0.25)[..2].iter().all(|level| (90..140).contains(level)));
}

#[test]
fn a_key_is_dragged_up_on_its_curve() {
    let mut nodes = nodes();
    nodes["scene"]["inputs"]["fov"] = json!({ "keys": [[0, 30], [10, 30], [20, 50]] });
    let mut user = User::with_nodes(nodes);
    user.click("Curves of scene.fov");
    let [low, high] = ["Curve 1 keyframe 2", "Curve 1 keyframe 3"].map(|label| user.rect(label).center());
    user.drag(low, egui::pos2(low.x, low.y.midpoint(high.y)));
    user.click("monotone");
    assert_eq!(user.input("scene", "fov"), json!({ "keys": [[0, 30], [10, 40], [20, 50]], "ease": "monotone" }));
}

#[test]
fn the_inspector_shows_the_labels_units_and_sections_of_a_node_file() {
    let file = "/// @label Depth of tint: k\n/// @unit m: k\n/// @section Fine: k, nope\nfn paint(k: f32, lit_color: Color) -> Color { return k * lit_color; }";
    let mut user =
        User::with_files(json!({ "paint": { "type": "paint" }, "scene": { "type": "scene" } }), &[(PAINT, file)]);
    user.click("paint node");
    assert!(user.rect("Lit color").top() < user.rect("Fine").top() && user.sees("Depth of tint"));
    assert!(
        user.sees("paint.wgsl:3:1: @section names \"nope\"")
            && user.document().node_type_of("paint").unwrap().inputs[0].unit == Some("m".into())
    );
    user.click("Fine");
    user.until(|user| !user.sees("Depth of tint"));
}

#[test]
fn help_opens_the_tutorial_in_a_browser() {
    let mut user = User::with_files(nodes(), &[("editor.sh", "cp \"$1\" \"$(dirname \"$0\")/opened\"")]);
    user.choose("Help", "Tutorial");
    user.until(|user| user.read("opened").contains("<h1 id=\"tutorial\">Tutorial</h1>"));
}

#[test]
fn the_values_of_a_long_line_go_beneath_it() {
    let line = format!("    let a = value{};", " * 1.0".repeat(14));
    let mut user = User::with_files(
        nodes(),
        &[(COLOR, &format!("fn color(value: Color) -> Color {{\n    let b = 1.0;\n{line}\n    return a * b;\n}}"))],
    );
    user.double_click("red node");
    user.probe_ground();
    user.until(|user| user.sees("Value a"));
    user.settle();
    let [short, long] = ["Value b", "Value a"].map(|label| user.rect(label));
    assert!(long.top() > short.top() + 1.8 * short.height() && long.right() <= 1280.0);
}

#[test]
fn a_model_from_the_menu_stands_in_view_and_the_graph_stays_arranged() {
    let scene =
        json!({ "type": "scene", "inputs": { "camera_position": [2000, 5, 0], "camera_target": [2020, 0, 0] } });
    let mut user = User::with_nodes(json!({ "scene": scene }));
    user.choose("Add", "Model");
    user.click("model");
    user.connect("model.out output", "scene node");
    assert!((2005.0..2020.0).contains(&user.input("model", "position")[0].as_f64().unwrap()));
    user.click("Connect models");
    assert!(
        user.graph().is_arranged_automatically() && user.rect("model node").right() < user.rect("scene node").left()
    );
}
