//! Folding frames, ungrouping, and pins that take several wires.

use super::*;

#[test]
fn a_folded_frame_keeps_its_ids_and_wires_and_is_saved_copied_and_unfolded() {
    let mut user = User::new();
    let (nodes, work) = (user.graph().nodes.clone(), user.results().work);
    user.select_colors();
    user.press(PLAIN, Key::O);
    user.enter("Paint");
    assert!(user.sees("Paint.surface output") && !user.sees("red node") && user.graph().nodes == nodes);
    assert_eq!(user.results().work.shaders, work.shaders);
    user.press(CTRL, Key::S);

    let mut user = user.restart();
    user.connect("rim.out output", "Paint frame");
    user.click("Connect red: value");
    assert!(user.input("red", "value") == wire("rim") && user.sees("Paint.rim input"));
    user.click("Paint frame");
    user.press(CTRL, Key::D);
    assert!(user.graph().comment_frames[1].is_folded() && user.input("red_2", "value") == wire("rim"));
    user.press(PLAIN, Key::Delete);
    user.press(PLAIN, Key::F);
    let before = user.graph().clone();
    user.double_click("Paint frame");
    assert!(user.sees("red node") && user.sees("Frame 1: Paint") && user.graph().comment_frames.len() == 1);
    user.assert_one_undo_step_from(&before);
}

#[test]
fn ungrouping_keeps_the_picture_and_the_values_and_is_one_undo_step() {
    let light = json!({ "type": "sand_light", "inputs": { "lit_color": wire("red"), "rim_strength": 0.9 } });
    let mut nodes = nodes();
    (nodes["light"], nodes["scene"]["inputs"]["surface"]) = (light, wire("light"));
    let mut user = User::with_nodes(nodes);
    let (before, color) = (user.graph().clone(), user.ground_color(None));
    user.click("light node");
    user.choose("Edit", "Ungroup");
    assert!(!user.graph().nodes.contains_key("light") && user.sees("Frame 1: light") && user.sees("No problems"));
    assert_eq!((user.input("rim_2", "strength"), user.ground_color(None)), (json!(0.9), color));
    user.assert_one_undo_step_from(&before);
}

#[test]
fn a_second_model_joins_the_first_on_the_scenes_pin_and_comes_off_alone() {
    let scene = json!({ "type": "scene", "inputs": { "models": wire("a") } });
    let mut user = User::with_nodes(json!({ "a": { "type": "model" }, "b": { "type": "model" }, "scene": scene }));
    user.connect("b.out output", "scene.models input");
    assert_eq!(user.input("scene", "models"), json!([wire("a"), wire("b")]));
    assert_eq!(user.results().ground_view.as_ref().unwrap().models.batches.len(), 2);
    user.drag(user.rect("scene.models input").center(), user.empty_canvas());
    assert_eq!(user.input("scene", "models"), wire("a"));
}

#[test]
fn an_arranged_graph_keeps_its_cards_and_lanes_when_a_node_is_added_and_drops_the_lane_of_a_replaced_wire() {
    let mut user = User::with_nodes(json!({
        "red": { "type": "color" },
        "blue": { "type": "color", "inputs": { "value": wire("red") } },
        "scene": { "type": "scene", "inputs": { "surface": wire("red"), "sky": wire("blue") } },
    }));
    let lane = user.rect("scene.surface reroute 1");
    user.search("ocean");
    user.press(PLAIN, Key::Enter);
    assert_eq!((user.graph().layout.len(), user.rect("scene.surface reroute 1")), (4, lane));
    user.press(CTRL, Key::Z);
    user.wire_blue();
    assert!(user.graph().is_arranged_automatically() && !user.sees("scene.surface reroute"));
}
