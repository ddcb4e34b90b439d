//! Values on cards and in fields, reroute points, and room on a small screen.

use super::*;

#[test]
fn a_search_for_a_choice_adds_the_node_with_it_and_the_card_changes_it() {
    let mut user = User::new();
    user.search("multiply");
    user.press(PLAIN, Key::Enter);
    assert_eq!(user.input("arithmetic", "operation"), json!("multiply"));
    user.press(PLAIN, Key::F);
    user.click("arithmetic.operation is multiply");
    user.click("subtract");
    assert!(user.sees("arithmetic.operation is subtract"));
}

#[test]
fn a_number_on_a_card_is_dragged_or_typed_as_a_sum_and_the_card_stays() {
    let mut user = User::new();
    user.window.hover_at(user.empty_canvas());
    user.press(CTRL, Key::M);
    user.press(PLAIN, Key::F);
    let at = user.rect("rim.strength is 0.3").center();
    user.drag(at, at + vec2(75.0, 0.0));
    assert_eq!((user.input("rim", "strength"), user.graph().layout.len()), (json!(0.8), 0));
    user.wait_out_double_click();
    user.tap(at);
    user.write("3/2");
    user.press(PLAIN, Key::Enter);
    assert_eq!(user.input("rim", "strength"), json!(1.5));
}

#[test]
fn an_inputs_menu_pastes_keys_and_resets() {
    let mut user = User::new();
    user.click("rim node");
    let mut choose = |item: &str, pasted: Option<&str>| {
        user.right_click_at(user.rect("power value").center());
        user.click(item);
        if let Some(text) = pasted {
            user.window.event(Event::Paste(text.to_owned()));
            user.settle();
        }
        user.input("rim", "power")
    };
    assert_eq!(choose("Paste value", Some("2*3")), json!(6));
    assert_eq!(choose("Paste value", Some("sand")), json!(6));
    assert_eq!(choose("Set a keyframe", None), json!({ "keys": [[0, 6]] }));
    assert_eq!(choose("Reset to the default", None), Json::Null);
}

#[test]
fn the_eyedropper_takes_a_colour_from_the_window() {
    let mut user = User::start(folder_with(&graph_text(nodes(), "scene"), &[]), true);
    user.click("blue node");
    let swatch = user.window.get_by_role(egui::accesskit::Role::ColorWell).rect();
    user.click_at(swatch.center());
    user.click("Eyedropper");
    user.click_ground();
    assert_eq!((user.input("blue", "value"), user.app().editor.view.probe_at), (json!("#FF0000"), None));
}

#[test]
fn a_preview_shows_the_output_that_is_wired() {
    let mut nodes = nodes();
    nodes["parts"] = json!({ "type": "split", "inputs": { "vector": [0, 1, 0] } });
    nodes["blue"]["inputs"]["value"] = wire("parts.y");
    assert_eq!(User::with_nodes(nodes).ground_color(Some("parts")), [255; 3]);
}

fn laid_out(layout: Json) -> User {
    let nodes = json!({ "rim": { "type": "rim" }, "red": { "type": "color" }, "scene": { "type": "scene", "inputs": { "surface": wire("red") } } });
    User::with_layout(nodes, layout)
}

#[test]
fn a_reroute_point_is_added_moved_saved_and_removed_and_costs_no_drawing() {
    let mut user = laid_out(json!({ "rim": [-200, 0], "red": [0, 0], "scene": [500, 0] }));
    let work = user.results().work;
    let on_wire = user.middle_of_red_wire();
    for pressed in [true, false, true, false] {
        user.hold(PointerButton::Primary, on_wire, pressed);
    }
    user.settle();
    user.wait_out_double_click();
    user.drag(on_wire, on_wire + vec2(0.0, 50.0));
    assert!(user.rect("scene.surface reroute 1").center().distance(on_wire + vec2(0.0, 50.0)) < 2.0);
    user.press(CTRL, Key::S);
    assert_eq!(user.results().work, work);
    let mut user = user.restart();
    user.right_click_at(user.rect("scene.surface reroute 1").center());
    assert!(user.graph().reroutes.is_empty() && user.input("scene", "surface") == wire("red") && !user.sees("Search"));
}

#[test]
fn an_unfolded_card_moves_the_one_below_out_of_the_way_without_an_edit() {
    let mut user = laid_out(json!({ "rim": [0, 0], "red": [0, 135], "scene": [300, 0] }));
    user.click("rim more ports");
    assert!(user.rect("rim.strength input").bottom() < user.rect("red.out output").top());
    assert!(!user.document().is_modified());
}

#[test]
fn a_key_gives_the_window_to_the_panel_under_the_pointer() {
    let mut user = User::new();
    user.window.hover_at(user.empty_canvas());
    user.press(CTRL, Key::M);
    assert!(user.sees("scene node") && !user.sees("Viewport image"));
    user.press(CTRL, Key::M);
    assert!(user.sees("Viewport image"));
}

#[test]
fn help_has_no_backticks() {
    let mut user = User::new();
    user.search("combine");
    user.press(PLAIN, Key::Enter);
    let name = user.window.query_all_by_label("Mode").next().unwrap().rect();
    user.window.hover_at(name.center());
    user.window.run_steps(60);
    assert!(user.sees("max keeps two highlights") && !user.sees("`"));
}

#[test]
fn an_exports_file_name_can_be_typed_at_once() {
    let mut user = User::new();
    user.choose("File", "Export for a game…");
    user.click("Choose a file…");
    user.write("dunes");
    user.press(PLAIN, Key::Enter);
    assert!(user.read("dunes.wgsl").contains("fn shade("));
}

#[test]
fn a_new_graph_has_a_light_so_that_a_terrain_shows_at_once() {
    let mut user = User::new();
    user.press(CTRL, Key::N);
    let plain = user.ground_color(None);
    user.search("dune_field");
    user.press(PLAIN, Key::Enter);
    user.press(PLAIN, Key::F);
    user.connect("dune_field.out output", "scene.terrain input");
    assert!(user.ground_color(None) != plain && user.sees("No problems"));
}
