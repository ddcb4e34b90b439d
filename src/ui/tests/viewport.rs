//! The viewport, and the tools that explain its pixels.

use super::*;

fn lit_by(color: Json) -> User {
    let mut nodes = nodes();
    nodes["red"]["inputs"]["value"] = color;
    nodes["grade"] = json!({ "type": "color_grade", "inputs": { "image": wire("scene"), "exposure": 1 } });
    User::opening(&graph_text(nodes, "grade"))
}

#[test]
fn a_known_grey_is_the_same_in_a_preview_the_viewport_and_the_png() {
    let mut nodes = nodes();
    nodes["red"]["inputs"]["value"] = json!("#777777");
    let mut user = User::with_nodes(nodes);
    user.press(PLAIN, Key::F12);
    user.fill("Width in pixels", "90");
    user.fill("Height in pixels", "50");
    user.click("Choose a file…");
    user.save_file_as("picture");
    let screen = user.window.render().unwrap();
    let png = image::open(user.folder.path("picture.png")).unwrap().into_rgba8();
    let on_screen = |label| user.rect(label).lerp_inside([0.5, 0.7]);
    let [preview, viewport] =
        ["red node", "Viewport image"].map(on_screen).map(|at| screen[(at.x as u32, at.y as u32)]);
    assert_eq!([preview, viewport, png[(45, 40)]].map(|pixel| pixel.0), [[0x77, 0x77, 0x77, 255]; 3]);
    assert_eq!(png.dimensions(), (90, 50));
}

#[test]
fn a_pinned_pixel_shows_every_nodes_value_unclipped() {
    let mut user = lit_by(json!([3, 0.5, 0]));
    user.probe_ground();
    for words in ["red: 3.00 0.50 0.00", "blue: 0.00 0.00 1.00", "scene: 3.00 0.50 0.00", "grade: 6.00 1.00 0.00"] {
        assert!(user.sees(words), "{words}");
    }
    assert!(user.window.query_all_by_label_contains("ground: ").count() == 1 && user.sees("out at the probe"));
    user.click("Unpin");
    assert!(!user.sees("red: "));
}

#[test]
fn nan_is_marked_and_the_node_that_made_it_is_named() {
    let mut nodes = nodes();
    nodes["root"] = json!({ "type": "root", "inputs": { "x": -1 } });
    nodes["red"]["inputs"]["value"] = wire("root");
    let root = ("shaders/nodes/root.wgsl", "fn root(x: f32) -> f32 { return sqrt(x); }");
    let mut user = User::with_files(nodes, &[root]);
    let screen = user.window.render().unwrap();
    let at = user.rect("Viewport image").lerp_inside([0.5, 0.8]);
    assert!(screen[(at.x as u32, at.y as u32)].0 == [255, 0, 255, 255]);
    assert!(user.sees("root problem") && !user.sees("red problem"));
    user.click("root");
    user.click("Reset x");
    assert!(user.app().textures.overlay.is_none() && user.sees("No problems"));
}

#[test]
fn the_scopes_show_what_exceeds_one() {
    let mut user = lit_by(json!([3, 0, 0]));
    user.click("Scopes");
    user.click("False colour:");
    let results = user.results().clone();
    let overlay = results.overlay.as_ref().unwrap().pixels().unwrap();
    let histograms = results.histograms.as_ref().unwrap();
    let hot =
        overlay.pixels().filter(|pixel| pixel.0 == [255, 128, 26, 255]).count() as f32 / overlay.pixels().len() as f32;
    assert!(hot > 0.5 && (hot - histograms.share_over_white).abs() < 0.01 && overlay[(0, 0)][0] == overlay[(0, 0)][2]);
    // 3 is 1.58 stops above 1, in a histogram of ten stops from -6.
    assert_eq!((0..128).max_by_key(|&bin| histograms.light[0][bin]), Some(97));
    assert!(user.sees("Histogram of the image") && user.sees("over 2"));
}

#[test]
fn costs_are_shown_on_request() {
    let mut user = lit_by(json!(0.5));
    for is_shown in [true, false] {
        user.choose("View", "Cost per node");
        assert_eq!(["red: ", "scene: ", " ± ", "ms once"].map(|note| user.sees(note)), [is_shown; 4]);
        assert!(!user.sees("blue: "));
    }
}

#[test]
fn the_sun_follows_the_pointer_in_one_undo_step() {
    let scene = json!({ "type": "scene", "inputs": { "camera_position": [0, 5, 0], "camera_target": [9, 5, 0], "sun_azimuth": 0, "sun_elevation": 10 } });
    let mut user = User::with_nodes(json!({ "scene": scene }));
    let sun = user.rect("Sun handle").center();
    user.drag(sun, sun + vec2(150.0, 30.0));
    assert!(user.rect("Sun handle").center().distance(sun + vec2(150.0, 30.0)) < 2.0);
    assert!(user.camera().is_none());
    assert!(user.input("scene", "sun_azimuth").as_f64() > Some(10.0));
    assert!(user.input("scene", "sun_elevation").as_f64() < Some(8.0));
    user.press(CTRL, Key::Z);
    assert!(!user.document().is_modified());
}

#[test]
fn with_the_right_button_down_keys_fly_and_the_pointer_looks_around() {
    let mut user = User::new();
    let at = user.rect("Viewport image").center();
    user.gesture(PointerButton::Secondary, &[at, at + vec2(20.0, 0.0), at + vec2(40.0, 0.0)]);
    let turned = user.camera().unwrap();
    assert!(turned.position.to_array() == [-150.0, 50.0, 0.0] && turned.target.z > 5.0);
    user.hold(PointerButton::Secondary, at, true);
    user.window.key_down(Key::A);
    user.window.run_steps(10);
    assert!(user.camera().unwrap().position.z < -5.0 && !user.sees("Add "));
}
