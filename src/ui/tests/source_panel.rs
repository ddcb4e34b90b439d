//! The WGSL editor.

use super::*;

impl User {
    pub(super) fn retype(&mut self, code: &str) {
        self.click("WGSL source");
        self.overwrite(code);
    }
}

#[test]
fn typing_into_a_built_in_makes_a_copy_and_changes_the_picture() {
    let mut user = User::new();
    user.double_click("red node");
    assert!(user.sees("Typing makes a copy") && !user.folder.path("shaders").exists());
    user.retype("fn color(value: Color) -> Color { return value.grb; }");
    user.until(|user| user.ground_color(None) == [0, 255, 0]);
    assert!(user.read(COLOR).contains("value.grb") && user.sees("Saved as you type"));
    user.click("Revert");
    user.until(|user| user.ground_color(None) == [255, 0, 0]);
    assert!(!user.folder.path(COLOR).exists() && user.sees("Typing makes a copy"));
}

#[test]
fn a_problem_links_to_its_underlined_span_where_typing_fixes_it() {
    let mut user = User::new();
    user.folder.write(COLOR, "// 砂\nfn color(value: Color) -> Color {\n  /* é */ return lue.grb;\n}");
    user.until(|user| user.sees("color.wgsl:3:18"));
    user.click("color.wgsl:3:18:");
    assert!(user.sees("Underlined: lue"));
    user.write("va");
    user.until(|user| user.ground_color(None) == [0, 255, 0] && user.sees("No problems"));
    assert!(!user.sees("Underlined"));
}

#[test]
fn lines_are_indented_within_braces_however_fast_they_are_typed() {
    let mut user = User::new();
    user.double_click("red node");
    user.retype("  one");
    // All within one frame, as when the window is slow.
    let enter = Event::Key { key: Key::Enter, physical_key: None, pressed: true, repeat: false, modifiers: PLAIN };
    for text in [" { // why", "two;", "}"] {
        user.window.input_mut().events.extend([Event::Text(text.to_owned()), enter.clone()]);
    }
    user.until(|user| user.read(COLOR) == "  one { // why\n      two;\n  }\n  ");
}

#[test]
fn the_users_own_editor_gets_a_copy_and_its_changes_show() {
    let mut user = User::new();
    user.folder
        .write("editor.sh", "sed 's/return value/return value.grb/' \"$1\" > \"$1.new\" && mv \"$1.new\" \"$1\"");
    user.double_click("red node");
    user.click("Open in my editor");
    user.until(|user| user.ground_color(None) == [0, 255, 0]);
    assert!(user.window.get_by_label("WGSL source").value().unwrap().contains("value.grb"));
}

#[test]
fn text_that_cannot_be_saved_is_kept_and_holds_the_lab_open() {
    let mut user = User::new();
    user.double_click("red node");
    user.folder.write("shaders", "a file in the folder's place");
    user.retype("// mine");
    user.press(CTRL, Key::N);
    assert!(user.sees("Discard my text") && user.sees("scene node"));
    std::fs::remove_file(user.folder.path("shaders")).unwrap();
    user.click("Write my text");
    assert_eq!(user.read(COLOR), "// mine");
}

#[test]
fn a_new_node_type_starts_from_a_template_that_works() {
    let mut user = User::new();
    user.choose("Add", "New node type…");
    for (name, is_refused) in [("rim", true), ("../up", true), ("loop", true), ("strata", false)] {
        user.enter(name);
        assert_eq!(user.sees("Create"), is_refused, "{name}");
    }
    assert!(user.read("shaders/nodes/strata.wgsl").contains("fn strata(") && user.sees("WGSL source"));
    assert!(user.sees("No problems") && user.ground_color(Some("strata"))[0] > 150);
}

#[test]
fn revert_keeps_another_editors_changes_and_can_be_undone() {
    const EXTERNAL: &str = "fn color(value: Color) -> Color { return value.grb; }";
    const TYPED: &str = "fn color(value: Color) -> Color { return value.gbr; }";
    let mut user = User::new();
    user.double_click("red node");
    user.folder.write(COLOR, EXTERNAL);
    user.until(|user| user.ground_color(None) == [0, 255, 0]);
    user.click("Revert");
    assert_eq!(user.read(COLOR), EXTERNAL);

    user.retype(TYPED);
    user.until(|user| user.read(COLOR) == TYPED);
    user.click("Revert");
    assert_eq!(user.read(COLOR), EXTERNAL);
    user.click("Undo revert");
    assert_eq!(user.read(COLOR), TYPED);
}
