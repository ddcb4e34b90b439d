//! Dragging literals, completion, finding and the other commands of the source panel.

use super::*;

impl User {
    /// With the node `paint` as the ground's colour, and its source open.
    pub(super) fn painting(code: &str) -> Self {
        let nodes = json!({ "paint": { "type": "paint" }, "scene": { "type": "scene", "inputs": { "surface": wire("paint") } } });
        let mut user = Self::with_files(nodes, &[(PAINT, code)]);
        user.double_click("paint node");
        user
    }

    fn code(&self) -> String {
        self.window.get_by_label("WGSL source").value().unwrap()
    }

    /// Where the first `word` of the code is on screen.
    fn place_of(&mut self, word: &str) -> Pos2 {
        let code = self.code();
        let before = &code[..code.find(word).unwrap()];
        let column = before.rsplit('\n').next().unwrap().len() as f32 + word.len() as f32 / 2.0;
        let font = egui::TextStyle::Monospace.resolve(&self.window.ctx.global_style());
        let size = self.window.ctx.fonts_mut(|fonts| vec2(fonts.glyph_width(&font, 'x'), fonts.row_height(&font)));
        self.rect("WGSL source").min + vec2(38.0, 6.0) + size * vec2(column, before.matches('\n').count() as f32 + 0.5)
    }

    fn click_word(&mut self, word: &str) {
        self.wait_out_double_click();
        let at = self.place_of(word);
        self.click_at(at);
    }
}

#[test]
fn a_dragged_number_changes_the_picture_and_is_one_undo_step() {
    let mut user = User::painting("fn paint() -> Color {\n    let red = 0.50;\n    return vec3f(red, 0, 0);\n}");
    let at = user.place_of("0.50");
    user.drag(at, at + vec2(50.0, 0.0));
    user.until(|user| user.ground_color(None) == [255, 0, 0]);
    user.settle();
    assert!(user.read(PAINT).contains("red = 1.00;"));

    user.drag(at, at - vec2(100.0, 0.0));
    user.until(|user| user.ground_color(None) == [0, 0, 0]);
    user.settle();

    user.press(CTRL, Key::Z);
    user.until(|user| user.read(PAINT).contains("red = 1.00;"));
}

#[test]
fn a_colour_in_the_code_has_a_picker_with_hsv_numbers() {
    let mut user = User::painting("fn paint() -> Color { return Color(1, 0, 0); }");
    user.click("Colour Color(1, 0, 0)");
    user.fill("Hue", "2*60");
    user.until(|user| user.ground_color(None) == [0, 255, 0]);
    assert!(user.read(PAINT).contains("Color(0.0, 1.0, 0.0)"));
}

#[test]
fn a_literal_becomes_an_input_of_the_node() {
    let mut user = User::painting("fn paint() -> Color {\n    return 0.75 * Color(1, 1, 1);\n}");
    let color = user.ground_color(None);
    user.click_word("0.75");
    user.press(CTRL, Key::I);
    user.enter("paint");
    assert!(user.sees("\"paint\" is taken"));
    user.enter("gain");
    user.until(|user| user.sees("gain value"));
    user.settle();
    assert!(user.read(PAINT).contains("gain: f32, // = 0.75 [0, 1.5]") && user.ground_color(None) == color);
}

#[test]
fn completion_offers_the_surface_and_adds_a_missing_include() {
    let mut user = User::painting("fn paint() -> Color { return Color(); }");
    user.retype("let a = surface.");
    assert!(user.sees("Complete footprint"));
    user.write("sh");
    assert!(user.sees("behind a hill") && !user.sees("Complete footprint"));
    user.press(PLAIN, Key::Enter);
    user.write(" * value_noi");
    user.press(PLAIN, Key::Tab);
    assert_eq!(user.code(), "#include \"../lib/noise.wgsl\"\n\nlet a = surface.shadow * value_noise");
    user.write(" + sq");
    user.press(PLAIN, Key::Escape);
    user.write(";");
    assert!(user.code().ends_with("+ sq;") && !user.sees("Complete sqrt"));
}

#[test]
fn a_name_has_help_under_the_pointer_and_an_include_can_be_opened() {
    let mut user = User::painting("#include \"../lib/vectors.wgsl\"\nfn paint() -> Color { return Color(sqrt(0.5)); }");
    let at = user.place_of("sqrt");
    user.window.hover_at(at);
    user.window.run_steps(60);
    assert!(user.sees("The square root."));
    user.click_word("vectors");
    user.press(CTRL, Key::B);
    assert!(user.code().contains("fn safe_pow"));
}

#[test]
fn text_is_found_replaced_and_commented_out() {
    let mut user = User::painting("fn paint() -> Color {\n    let a = 1.0;\n    return Color(a, a, abs(a));\n}");
    user.click_word("let");
    user.press(CTRL, Key::F);
    user.write("a");
    user.click("Exact");
    assert!(user.sees("1 of 4"));
    user.click("Replace with");
    user.write("level");
    user.click("Replace");
    assert!(user.code().contains("let level = 1.0;") && user.sees("1 of 3"));
    user.click("Replace all");
    user.click("Close find");
    user.click_word("1.0");
    user.press(CTRL, Key::Slash);
    let expected = "    // let level = 1.0;\n    return Color(level, level, abs(level));";
    user.until(|user| user.read(PAINT).contains(expected));
}

#[test]
fn a_drag_leaves_the_cursor_on_its_number_and_a_line_after_a_brace_is_indented() {
    let mut user = User::painting("fn paint() -> Color {\n    return 0.50 * Color(1, 1, 1);\n}");
    let at = user.place_of("0.50");
    user.drag(at, at + vec2(50.0, 0.0));
    user.press(CTRL, Key::I);
    user.enter("gain");
    user.until(|user| user.code().contains("return gain * Color"));

    user.retype("  if true {");
    user.press(PLAIN, Key::Enter);
    assert_eq!(user.code(), "  if true {\n      ");
}
