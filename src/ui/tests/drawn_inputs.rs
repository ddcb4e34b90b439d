//! The brush, and the editors of gradients and curves.

use super::*;

fn with_selected(id: &str, change: impl FnOnce(&mut Json)) -> User {
    let mut nodes = nodes();
    change(&mut nodes);
    let mut user = User::with_nodes(nodes);
    user.click(&format!("{id} node"));
    user
}

#[test]
fn one_stroke_raises_the_ground_and_is_one_undo_step() {
    let mut user = with_selected("sculpt", |nodes| {
        nodes["ground"]["inputs"] = json!({ "resolution": 128, "height": 0 });
        nodes["sculpt"] = json!({ "type": "sculpt", "inputs": { "terrain": wire("ground") } });
        nodes["scene"]["inputs"]["terrain"] = wire("sculpt");
    });
    let range = |user: &User| user.results().ground_view.as_ref().unwrap().ground.terrain.range().map(f32::round);
    user.click("Draw in viewport");
    user.fill("Brush radius", "10");
    user.fill("Brush strength", "2");
    let at = user.rect("Viewport image").lerp_inside([0.4, 0.7]);
    user.drag(at, at + vec2(120.0, 0.0));
    user.click("lower");
    user.click_at(at - vec2(200.0, 0.0));
    let strokes = user.input("sculpt", "strokes");
    assert!(strokes[0]["points"].as_array().unwrap().len() == 3 && strokes[1]["tool"] == "lower", "{strokes}");
    assert!(range(&user) == [-2.0, 2.0] && user.camera().is_none());
    for expected in [[0.0, 2.0], [0.0, 0.0]] {
        user.press(CTRL, Key::Z);
        assert_eq!(range(&user), expected);
    }
    assert!(!user.document().is_modified());
}

#[test]
fn a_mask_that_is_not_wired_tints_the_ground_for_as_long_as_it_is_painted() {
    let mut user = with_selected("painted", |nodes| {
        nodes["painted"] = json!({ "type": "paint_mask", "inputs": { "terrain": wire("ground"), "resolution": 256 } });
    });
    user.click("Tool: Brush");
    assert!(user.sees("erase") && !user.sees("raise"));
    user.click_ground();
    assert!(user.ground_color(None)[2] > 150 && user.input("scene", "surface") == wire("red"));
    user.press(PLAIN, Key::Escape);
    assert_eq!(user.ground_color(None), [255, 0, 0]);
}

#[test]
fn editing_a_gradient_or_a_curve_changes_the_picture_and_compiles_nothing() {
    let mut user = with_selected("ramp", |nodes| {
        nodes["curve"] = json!({ "type": "curve" });
        nodes["ramp"] = json!({ "type": "gradient", "inputs": { "value": wire("curve"), "stops": [[0, "#000000"], [1, "#0000FF"]] } });
        nodes["scene"]["inputs"]["surface"] = wire("ramp");
    });
    let before = user.results().work;
    user.tap(user.rect("stops handle 2").center());
    assert_eq!(user.window.get_by_label("stops colour hex").value().unwrap(), "#0000FF");
    user.click("stops editor");
    user.fill("stops colour hex", "00FF00");
    assert_eq!(user.input("ramp", "stops")[1], json!([0.5, "#00FF00"]));
    assert_eq!(user.ground_color(None), [0, 255, 0]);
    user.right_click_at(user.rect("stops handle 2").center());
    assert_eq!(user.input("ramp", "stops").as_array().unwrap().len(), 2);

    user.click("curve node");
    user.drag(user.rect("points handle 1").center(), user.rect("points editor").left_top() - vec2(5.0, 5.0));
    assert_eq!((user.input("curve", "points"), user.ground_color(None)), (json!([[0, 1], [1, 1]]), [0, 0, 255]));
    let after = user.results().work;
    assert_eq!([after.shaders, after.pipelines], [before.shaders, before.pipelines]);
}

#[test]
fn a_node_with_two_images_becomes_the_output_with_its_second_wire_and_bloom_opens_as_source() {
    let mut user = with_selected("mix", |nodes| {
        nodes["mix"] = json!({ "type": "image_mix" });
        nodes["bloom"] = json!({ "type": "bloom", "inputs": { "image": wire("scene") } });
    });
    user.connect("scene.out output", "mix.a input");
    assert_eq!(user.graph().output.as_deref(), Some("scene"));
    user.connect("bloom.out output", "mix.b input");
    assert_eq!(user.graph().output.as_deref(), Some("mix"));
    user.double_click("bloom node");
    assert!(user.sees("bloom.wgsl") && user.sees("Open in my editor"));
}
