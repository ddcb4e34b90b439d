//! Previews, wires, panning and zooming in the graph panel.

use super::*;

#[test]
fn every_node_has_a_preview_even_if_it_is_not_wired() {
    let user = User::new();
    assert_eq!(user.results().thumbnails.len(), user.graph().nodes.len());
    assert_eq!([user.ground_color(Some("red")), user.ground_color(Some("blue"))], [[255, 0, 0], [0, 0, 255]]);
}

#[test]
fn a_dragged_wire_changes_the_picture_and_is_one_undo_step() {
    let mut user = User::new();
    user.wire_blue();
    assert_eq!((user.input("scene", "surface"), user.ground_color(None)), (wire("blue"), [0, 0, 255]));
    user.press(CTRL, Key::Z);
    assert_eq!((user.input("scene", "surface"), user.ground_color(None)), (wire("red"), [255, 0, 0]));
}

#[test]
fn a_wire_that_cannot_connect_says_why() {
    let mut user = User::new();
    user.connect("ground.out output", "scene.surface input");
    assert!(user.sees("takes a color, but \"ground\" gives a terrain"));
    user.connect("red.out output", "blue.value input");
    user.connect("blue.out output", "red.value input");
    assert!(user.sees("cycle"));
    assert_eq!((user.input("scene", "surface"), user.input("red", "value")), (wire("red"), json!("#FF0000")));
    user.press(CTRL, Key::Z);
    assert!(!user.sees("cycle"));
}

#[test]
fn a_wire_comes_off_by_pulling_or_by_a_right_click() {
    let mut user = User::new();
    user.drag(user.rect("scene.surface input").center(), user.empty_canvas());
    user.right_click_at(user.rect("scene.terrain input").center());
    assert!(user.graph().nodes["scene"].inputs.is_empty());
}

#[test]
fn folded_pins_unfold_and_stay_visible_once_wired() {
    let mut user = User::new();
    assert!(!user.sees("rim.color input"));
    user.click("rim more ports");
    user.connect("blue.out output", "rim.color input");
    user.click("rim more ports");
    assert!(user.sees("rim.color input") && !user.sees("rim.power input"));
}

#[test]
fn a_node_is_added_where_the_menu_was_opened_and_deleted_by_key() {
    let mut user = User::new();
    user.right_click_at(user.empty_canvas());
    user.write("ocea");
    user.click("Add ocean");
    assert!(user.rect("ocean node").left_top().distance(user.empty_canvas()) < 40.0);
    user.press(PLAIN, Key::Delete);
    assert!(!user.graph().nodes.contains_key("ocean"));
}

#[test]
fn a_moved_node_follows_the_pointer_and_costs_no_drawing() {
    let mut user = User::new();
    let from = user.rect("red node").center();
    let work = user.results().work;
    user.drag(from, from + vec2(-90.0, 10.0));
    assert!(user.rect("red node").center().distance(from + vec2(-90.0, 10.0)) < 1.0);
    assert_eq!((user.graph().layout.len(), user.results().work), (5, work));
}

#[test]
fn any_preview_can_fill_the_viewport() {
    let mut user = User::new();
    user.right_click_at(user.rect("blue node").center());
    user.click("Show in viewport");
    assert_eq!(user.ground_color(None), [0, 0, 255]);
    user.click("Back to output");
    assert_eq!(user.ground_color(None), [255, 0, 0]);
}

#[test]
fn the_wheel_zooms_and_f_brings_the_whole_graph_back() {
    let mut user = User::new();
    let before = user.rect("scene node");
    user.window.hover_at(before.center());
    let unit = egui::MouseWheelUnit::Point;
    let phase = egui::TouchPhase::Move;
    user.window.event(Event::MouseWheel { unit, phase, delta: vec2(0.0, 120.0), modifiers: PLAIN });
    user.window.run_steps(40);
    let zoomed = user.rect("scene node");
    assert!(zoomed.width() > 1.3 * before.width() && (zoomed.center().x - before.center().x).abs() < 1.0);
    user.press(PLAIN, Key::F);
    assert_eq!(user.rect("scene node"), before);
}

#[test]
fn a_pin_may_vanish_while_its_wire_is_being_dragged() {
    let mut user = User::new();
    user.window.drag_at(user.rect("blue.out output").center());
    user.window.hover_at(user.empty_canvas());
    user.window.run_steps(3);
    user.folder.write("g.json", graph_text(json!({ "scene": { "type": "scene" } }), "scene"));
    user.until(|user| user.graph().nodes.len() == 1);
    user.window.drop_at(user.empty_canvas());
    user.settle();
    assert!(user.sees("scene node") && !user.sees("blue node"));
}

#[test]
fn a_wire_behind_a_card_does_not_take_its_clicks() {
    let nodes = json!({
        "red": { "type": "color" },
        "between": { "type": "color" },
        "scene": { "type": "scene", "inputs": { "surface": wire("red") } },
    });
    let layout = json!({ "red": [0, 60], "between": [300, 50], "scene": [600, 0] });
    let mut user = User::with_layout(nodes, layout);
    let on_wire = user.middle_of_red_wire();
    assert!(user.rect("between node").contains(on_wire));
    user.click_at(on_wire);
    assert_eq!(user.app().editor.selection.active(), Some("between"));
    user.right_click_at(on_wire);
    assert!(user.input("scene", "surface") == wire("red") && user.sees("Duplicate"));
}
