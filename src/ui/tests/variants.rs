//! Variants, comparisons, variations, fitting and groups.

use super::*;

impl User {
    pub(super) fn paint(&mut self, hex: &str) {
        self.click("red node");
        self.fill("value hex", hex);
    }

    /// The colours on screen low in the viewport, left and right.
    fn halves(&mut self) -> [[u8; 3]; 2] {
        self.until(|user| user.app().panels.comparison.iter().all(|comparison| !comparison.textures.results.is_busy));
        self.window.step();
        let screen = self.window.render().unwrap();
        let viewport = self.rect("Viewport image");
        [0.3, 0.7]
            .map(|fraction| viewport.lerp_inside([fraction, 0.7]))
            .map(|at| screen[(at.x as u32, at.y as u32)].0[..3].try_into().unwrap())
    }

    fn saved(&self, name: &str) -> Json {
        serde_json::from_str(&self.read(name)).unwrap()
    }
}

#[test]
fn a_variant_holds_only_its_differences_which_are_marked_compared_and_reverted() {
    let mut user = User::new();
    user.paint("00FF00");
    user.choose("File", "Save as variant…");
    user.save_file_as("green");
    let changed = json!({ "red": { "inputs": { "value": "#00FF00" } } });
    assert_eq!(user.saved("green.json"), json!({ "version": 3, "extends": "g.json", "nodes": changed }));
    assert!(user.sees("green, a variant of g.json"));
    assert!(!user.sees("(unsaved)") && user.read("g.json").contains("#FF0000"));

    user.choose("Variant", "Compare with the base");
    assert_eq!(user.halves(), [[0, 255, 0], [255, 0, 0]]);
    user.drag(user.rect("Wipe").center(), user.rect("Viewport image").lerp_inside([0.9, 0.5]));
    assert_eq!(user.halves(), [[0, 255, 0]; 2]);
    user.click("Differences");
    assert!(user.sees("red.value changes from #FF0000 to #00FF00"));
    user.press(PLAIN, Key::Escape);
    user.click("Revert value");
    assert!(user.input("red", "value").is_null());
    assert!(user.ground_color(None) == [255, 0, 0] && !user.sees("Revert value"));
}

#[test]
fn an_untitled_graph_is_refused_as_a_base_before_a_file_is_asked_for() {
    let mut user = User::new();
    user.press(CTRL, Key::N);
    user.choose("File", "Save as variant…");
    assert!(user.sees("a variant extends a preset or a saved graph"));
}

#[test]
fn unsaved_edits_to_a_variant_survive_a_crash() {
    let variant = r#"{ "version": 1, "extends": "base.json" }"#;
    let mut user = User::in_folder(folder_with(variant, &[("base.json", &graph_text(nodes(), "scene"))]));
    user.paint("00FF00");
    let mut user = user.restart();
    user.press(PLAIN, Key::Enter);
    assert!(user.ground_color(None) == [0, 255, 0] && user.graph().variant.is_some());
}

#[test]
fn another_graph_is_seen_from_the_same_camera() {
    let mut user = User::new();
    let mut nodes = nodes();
    nodes["scene"]["inputs"] = json!({ "surface": wire("blue"), "camera_target": [0, 900, 0] });
    user.folder.write("skyward.json", graph_text(nodes, "scene"));
    user.choose("Variant", "Compare with a file…");
    user.pick_file("skyward.json");
    assert_eq!(user.halves(), [[255, 0, 0], [0, 0, 255]]);
    user.click("Stop comparing");
    assert_eq!(user.halves(), [[255, 0, 0]; 2]);
}

#[test]
fn a_blend_with_the_last_save_is_slid_saved_and_adopted() {
    let mut user = User::new();
    user.paint("0100FE");
    user.choose("Variant", "Compare with the last save");
    user.click("Blend");
    assert_eq!(user.halves(), [[128, 0, 127]; 2]);
    user.click("Save blend…");
    user.save_file_as("violet");
    assert_eq!(user.saved("violet.json")["nodes"], json!({ "red": { "inputs": { "value": "#80007F" } } }));
    let slider = user.rect("Blend amount");
    user.drag(slider.center(), slider.right_center());
    user.click("Adopt");
    assert!(user.ground_color(None) == [255, 0, 0] && !user.sees("Stop comparing"));
}

#[test]
fn a_variation_is_adopted_with_a_click_in_one_undo_step() {
    let mut user = User::new();
    user.paint("808080");
    user.choose("Variant", "Variations");
    user.until(|user| user.sees("Variation 8"));
    let screen = user.window.render().unwrap();
    let at = user.rect("Variation 3").lerp_inside([0.5, 0.8]);
    user.click("Variation 3");
    assert_ne!(user.ground_color(None), [128; 3]);
    assert_eq!(user.ground_color(None), screen[(at.x as u32, at.y as u32)].0[..3]);
    user.press(CTRL, Key::Z);
    assert_eq!(user.ground_color(None), [128; 3]);
}

#[test]
fn a_fit_matches_a_picture_and_leaves_what_is_locked() {
    let mut user = User::new();
    let stripes =
        image::RgbImage::from_fn(64, 36, |_, y| image::Rgb(if y < 4 { [0xE8, 0xDE, 0xBF] } else { [40, 160, 90] }));
    stripes.save(user.folder.path("meadow.PNG")).unwrap();
    user.choose("Variant", "Match an image");
    user.click("Choose an image…");
    user.pick_file("meadow.PNG");
    user.click("Inputs to tune");
    user.window.run_steps(20);
    user.click("Tune scene.sky");
    user.click("Fit");
    assert!(user.sees("Fitted: distance") && user.sees("After: ") && user.input("scene", "sky").is_null());
    let color = user.ground_color(None);
    assert!(color.iter().zip([40, 160, 90]).all(|(found, wanted)| found.abs_diff(wanted) < 12), "{color:?}");
}

#[test]
fn a_selection_becomes_a_group_that_is_entered_edited_and_left() {
    let mut user = User::new();
    user.connect("blue.out output", "red.value input");
    user.click("red node");
    user.press(CTRL, Key::G);
    user.enter("rim");
    assert!(user.sees("there is already a node type"));
    user.enter("material");
    assert_eq!((user.input("scene", "surface"), user.input("material", "red_value")), (wire("material"), wire("blue")));
    assert_eq!(user.ground_color(Some("material/red")), [0, 0, 255]);

    let outside = user.rect("material node");
    user.double_click("material node");
    assert!(user.ids() == "red" && user.ground_color(Some("red")) == [0, 0, 255] && user.sees("red: group output"));
    user.click("red node");
    user.click("Show input value");
    assert!(user.ground_color(None) != [0, 0, 255]);
    user.click("Show input value");
    user.paint("00FF00");
    user.choose("Add", "Group");
    user.click("material");
    assert!(user.sees("a group cannot hold itself") && user.sees("material problem"));
    user.press(CTRL, Key::S);
    assert!(!user.read("shaders/nodes/material.group.json").contains("\"material\""));
    user.press(PLAIN, Key::Delete);

    // Leaving asks about the group, and then about the graph around it.
    user.press(CTRL, Key::N);
    user.click("Save edits");
    assert!(user.read("shaders/nodes/material.group.json").contains("#00FF00") && user.sees("g has unsaved edits"));
    user.click("Cancel");
    assert_eq!(user.rect("material node"), outside);
    user.click("Unwire red_value");
    assert_eq!(user.ground_color(None), [0, 255, 0]);
}

#[test]
fn a_built_in_group_is_saved_as_a_copy_and_undo_goes_back_into_it() {
    let mut user = User::with_nodes(json!({ "light": { "type": "sand_light" }, "scene": { "type": "scene" } }));
    user.double_click("light node");
    user.click("glitter node");
    user.press(PLAIN, Key::B);
    user.click("Back to g");
    user.click("Save edits");
    assert!(user.read("shaders/nodes/sand_light.group.json").contains("\"bypass\": true") && user.sees("light node"));
    user.press(CTRL, Key::Z);
    assert!(user.sees("Back to g") && !user.graph().nodes["glitter"].bypass);
}

#[test]
fn an_older_variation_leaves_a_newer_wire_alone() {
    let mut user = User::new();
    user.choose("Variant", "Variations");
    user.until(|user| user.sees("Variation 8"));
    user.folder.write("g.json", user.read("g.json").replacen("\"#FF0000\"", r#"{ "from": "blue" }"#, 1));
    user.until(|user| user.input("red", "value") == wire("blue"));
    user.click("Variation 3");
    assert!(user.input("red", "value") == wire("blue") && !user.input("scene", "sky").is_null());
}

#[test]
fn the_tab_key_leaves_the_name_of_a_new_group() {
    let mut user = User::new();
    user.click("red node");
    user.press(CTRL, Key::G);
    user.write("paint");
    user.press(PLAIN, Key::Tab);
    user.press(PLAIN, Key::Space);
    user.click("Make the group");
    assert!(user.sees("paint.red_value input"));
}
