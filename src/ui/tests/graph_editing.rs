//! Searching, selecting, copying, renaming and other edits in the graph panel.

use egui::OutputCommand;

use super::*;

impl User {
    pub(super) fn search(&mut self, words: &str) {
        self.window.hover_at(self.empty_canvas());
        self.press(PLAIN, Key::A);
        self.write(words);
    }

    pub(super) fn select_colors(&mut self) {
        self.click("red node");
        self.wait_out_double_click();
        let at = self.rect("blue node").center();
        for pressed in [true, false] {
            let button =
                Event::PointerButton { pos: at, button: PointerButton::Primary, pressed, modifiers: Modifiers::SHIFT };
            self.window.event_modifiers(button, Modifiers::SHIFT);
        }
        self.settle();
    }

    fn copy(&mut self, event: Event) -> String {
        self.window.event(event);
        self.window.step();
        let mut commands = self.window.output().platform_output.commands.iter().cloned();
        commands
            .find_map(|command| if let OutputCommand::CopyText(text) = command { Some(text) } else { None })
            .unwrap()
    }

    /// Asserts that one undo returns to `before`, and one redo comes back.
    #[track_caller]
    pub(super) fn assert_one_undo_step_from(&mut self, before: &Graph) {
        let after = self.graph().clone();
        self.press(CTRL, Key::Z);
        assert!(self.graph() == before && *before != after);
        self.press(CTRL | Modifiers::SHIFT, Key::Z);
        assert_eq!(*self.graph(), after);
    }
}

#[test]
fn search_is_fuzzy_shows_help_and_responds_to_keys() {
    let mut user = User::new();
    user.search("gltr");
    assert!(user.sees("Sparkles from grains") && !user.sees("Add rim"));
    user.press(PLAIN, Key::Enter);
    user.search("haze");
    assert!(user.sees("Add fog"));
    user.press(PLAIN, Key::Escape);
    user.search("e_mask");
    user.press(PLAIN, Key::ArrowDown);
    user.press(PLAIN, Key::Enter);
    assert!(user.ids().ends_with("scene glitter height_mask") && !user.sees("Add "), "{}", user.ids());
}

#[test]
fn a_wire_dropped_on_nothing_offers_the_nodes_that_fit() {
    let mut user = User::new();
    let before = user.graph().clone();
    user.drag(user.rect("scene.out output").center(), user.empty_canvas());
    assert!(user.sees("Add bloom") && !user.sees("Add erode"));
    user.click("Add bloom");
    assert_eq!((user.input("bloom", "image"), user.graph().output.as_deref()), (wire("scene"), Some("bloom")));
    user.assert_one_undo_step_from(&before);

    user.press(PLAIN, Key::L);
    user.drag(user.rect("rim.normal input").center(), user.empty_canvas());
    user.enter("grain");
    assert_eq!(user.input("rim", "normal"), wire("grain_normal"));
}

#[test]
fn an_input_that_takes_anything_is_offered_colours_while_it_holds_a_number() {
    let mut user = User::with_nodes(json!({ "sum": { "type": "combine" }, "scene": { "type": "scene" } }));
    user.drag(user.rect("sum.b input").center(), user.empty_canvas());
    user.enter("glitter");
    assert_eq!(user.input("sum", "b"), wire("glitter"));
}

#[test]
fn a_wire_dropped_on_a_node_with_hidden_pins_asks_which_or_says_that_none_fits() {
    let mut user = User::new();
    user.connect("blue.out output", "rim node");
    assert!(user.sees("Connect normal") && !user.sees("Connect power") && user.input("rim", "color").is_null());
    user.click("Connect color");
    assert_eq!(user.input("rim", "color"), wire("blue"));
    user.connect("ground.out output", "rim node");
    assert!(user.sees("none of its ports fits a wire of type terrain"));
}

#[test]
fn a_node_dropped_on_a_short_wire_goes_into_it_and_its_ends_make_room() {
    let nodes = json!({ "red": { "type": "color" }, "fog": { "type": "fog" }, "scene": { "type": "scene", "inputs": { "surface": wire("red") } } });
    let layout = json!({ "red": [0, 0], "fog": [100, 200], "scene": [220, 0] });
    let mut user =
        User::opening(&json!({ "version": 1, "nodes": nodes, "output": "scene", "layout": layout }).to_string());
    let before = user.graph().clone();
    user.drag(user.rect("fog node").center(), user.middle_of_red_wire());
    assert_eq!((user.input("fog", "color"), user.input("scene", "surface")), (wire("red"), wire("fog")));
    let [red, fog, scene] = ["red node", "fog node", "scene node"].map(|label| user.rect(label));
    assert!(red.right() < fog.left() && fog.right() < scene.left());
    user.assert_one_undo_step_from(&before);
}

#[test]
fn a_box_selects_and_the_middle_button_pans() {
    let mut user = User::new();
    let red = user.rect("red node");
    let scene = user.rect("scene node");
    user.drag(red.left_center() - vec2(40.0, 0.0), red.center());
    assert!(user.app().editor.selection.nodes.iter().eq(["red"]) && user.rect("scene node") == scene);
    let from = user.empty_canvas();
    user.gesture(PointerButton::Middle, &[from, from + vec2(20.0, 0.0), from + vec2(40.0, 0.0)]);
    assert!(user.rect("scene node").left() > scene.left() + 10.0);
    user.press(CTRL, Key::A);
    user.press(PLAIN, Key::Delete);
    assert!(user.ids().is_empty() && user.sees("Press A or right-click"));
}

#[test]
fn nodes_are_copied_as_json_into_another_window() {
    let mut user = User::new();
    let mut other = User::new();
    user.connect("red.out output", "blue.value input");
    user.select_colors();
    let text = user.copy(Event::Cut);
    let before = other.graph().clone();
    assert!(serde_json::from_str::<Json>(&text).is_ok() && user.ids() == "ground rim scene");
    other.window.hover_at(other.empty_canvas());
    other.window.event(Event::Paste(text));
    other.settle();
    assert_eq!((other.input("red_2", "value"), other.input("blue_2", "value")), (json!("#FF0000"), wire("red_2")));
    other.assert_one_undo_step_from(&before);
    other.window.event(Event::Paste("a shopping list".to_owned()));
    other.until(|other| other.sees("the clipboard holds no nodes"));
}

#[test]
fn a_duplicate_keeps_its_inputs_and_can_be_reset() {
    let mut user = User::new();
    user.fill("fov value", "30");
    user.press(CTRL, Key::D);
    assert!(!user.rect("scene_2 node").intersects(user.rect("scene node")));
    assert_eq!((user.input("scene_2", "surface"), user.input("scene_2", "fov")), (wire("red"), json!(30)));
    user.choose("Edit", "Reset to defaults");
    assert_eq!((user.input("scene_2", "surface"), user.input("scene_2", "fov")), (wire("red"), Json::Null));
}

#[test]
fn a_renamed_node_keeps_its_wires_and_a_taken_name_is_refused() {
    let mut user = User::new();
    user.click("red node");
    for name in ["blue", "warm sand"] {
        user.press(PLAIN, Key::F2);
        user.write(name);
        user.press(PLAIN, Key::Enter);
        assert_eq!(user.sees("there is already a node"), name == "blue");
    }
    assert!(user.input("scene", "surface") == wire("warm sand") && user.sees("warm sand node"));
}

#[test]
fn a_comment_frame_is_titled_carries_its_nodes_grows_and_is_deleted_alone() {
    let scene = json!({ "type": "scene", "inputs": { "surface": wire("red") } });
    let mut user = User::with_nodes(json!({ "red": { "type": "color" }, "scene": scene }));
    user.press(PLAIN, Key::C);
    user.enter("The view");
    let before = user.graph().clone();
    let title = user.rect("Frame 1: The view");
    let [scene, red] = ["scene node", "red node"].map(|label| user.rect(label));
    user.drag(title.center(), title.center() + vec2(100.0, 0.0));
    assert!((user.rect("scene node").left() - scene.left() - 100.0).abs() < 1.0);
    assert_eq!(user.rect("red node"), red);
    user.assert_one_undo_step_from(&before);

    let corner = user.rect("Corner of frame 1").center();
    user.drag(corner, corner + vec2(80.0, 0.0));
    assert!(user.rect("Frame 1: The view").width() > title.width() + 60.0);
    user.press(PLAIN, Key::Delete);
    assert!(user.graph().comment_frames.is_empty() && user.sees("scene node"));
}

#[test]
fn undo_works_across_a_reload() {
    let mut user = User::new();
    let first = user.graph().clone();
    user.wire_blue();
    user.press(CTRL, Key::S);
    user.folder.write("g.json", lone_scene());
    user.until(|user| user.ids() == "lone");
    for _ in 0..2 {
        user.press(CTRL, Key::Z);
    }
    assert_eq!(*user.graph(), first);
}

#[test]
fn only_visible_previews_are_drawn() {
    let mut nodes: Json = (0..200).map(|index| (format!("n{index}"), json!({ "type": "number" }))).collect();
    let layout: Json = (0..200).map(|index| (format!("n{index}"), json!([index * 5000, 0]))).collect();
    nodes["n0"] = json!({ "type": "scene" });
    let user = User::opening(&json!({ "version": 1, "nodes": nodes, "output": "n0", "layout": layout }).to_string());
    assert!((1..10).contains(&user.results().thumbnails.len()));
}

#[test]
fn a_wire_that_is_released_while_the_graph_is_hidden_stays() {
    let mut user = User::new();
    let pin = user.rect("scene.surface input").center();
    let viewport = egui::pos2(400.0, 150.0);
    user.hold(PointerButton::Primary, pin, true);
    user.window.hover_at(viewport);
    user.press(CTRL, Key::M);
    assert!(!user.sees("scene.surface input"));
    user.hold(PointerButton::Primary, viewport, false);
    user.press(CTRL, Key::M);
    user.right_click_at(user.empty_canvas());
    assert_eq!(user.input("scene", "surface"), wire("red"));
}

#[test]
fn a_pin_in_front_of_another_card_starts_a_wire() {
    let nodes = json!({ "rim": { "type": "rim" }, "top": { "type": "ocean" }, "scene": { "type": "scene" } });
    let layout = json!({ "rim": [0, 22], "top": [100, 0], "scene": [400, 0] });
    let mut user = User::with_layout(nodes, layout);
    let header = user.rect("rim node").lerp_inside([0.2, 0.05]);
    user.click_at(header);
    let [from, to] = ["rim.out output", "scene.surface input"].map(|label| user.rect(label).center());
    for _ in 0..3 {
        user.window.hover_at(from);
        user.window.step();
    }
    user.drag(from, to);
    assert_eq!([user.input("scene", "surface"), user.input("top", "strength")], [wire("rim"), json!(null)]);
}

#[test]
fn a_node_from_the_menu_covers_no_other_even_in_a_full_panel() {
    let nodes: Json = (0..12).map(|index| (format!("n{index}"), json!({ "type": "rim" }))).collect();
    let layout: Json = (0..12).map(|index| (format!("n{index}"), json!([170 * index, 0]))).collect();
    let mut user = User::opening(&json!({ "version": 2, "nodes": nodes, "layout": layout }).to_string());
    user.choose("Add", "Light");
    user.click("sand_light");
    assert!(user.graph().layout["sand_light"][1].abs() > 100.0 && user.sees("sand_light node"));
}
