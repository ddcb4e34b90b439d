//! The values in the source panel's margin, and the way from a NaN to its line.

use super::*;
use crate::lsp::tests::Editor;

const LOOP: &str = "fn paint() -> Color {
    var sum = 0.0;
    for (var i = 0; i < 4; i++) {
        sum += 0.25;
    }
    let green = vec3f(0.0, sum, 0.0);
    if sum > 2.0 {
        return green;
    }
    return green.grb;
}";

#[test]
fn a_pinned_pixel_shows_values_counts_and_what_did_not_run_and_leaves_the_picture_alone() {
    let mut user = User::painting(LOOP);
    let picture = user.results().picture.clone();
    assert!(!user.sees("Value sum") && user.results().locals.is_empty());
    user.probe_ground();
    for words in ["Value sum 0.00", "Value i 3 ×4", "Value sum 1.00 ×4", "Value green 0.00 1.00 0.00"] {
        assert!(user.sees(words), "{words}");
    }
    assert!(user.sees("Not run: return green;"));
    assert!(!user.sees("Not run: return green.grb") && user.results().picture == picture);
}

#[test]
fn locals_cost_nothing_until_both_a_pixel_and_the_source_are_shown() {
    let mut user = User::new();
    let work = user.results().work;
    user.double_click("rim node");
    assert_eq!(user.results().work.shaders, work.shaders);
    user.probe_ground();
    assert_eq!(user.results().work.shaders, work.shaders + 1);
}

#[test]
fn a_clicked_name_fills_the_viewport() {
    let mut user = User::painting(LOOP);
    user.probe_ground();
    user.click("Value green");
    assert!(user.ground_color(None) == [0, 255, 0] && user.sees("Preview of green in paint"));
    user.click("Back to output");
    assert_eq!(user.ground_color(None), [255, 0, 0]);
}

#[test]
fn a_click_anywhere_on_a_mark_reads_the_nan_which_the_previews_mark_too() {
    let code = "fn paint() -> Color {
    let column = floor(surface.screen.x * 909.0);
    let root = sqrt(abs(column - 400.0) - 0.5);
    return Color(min(column, 1.0) + root * 1e-9);
}";
    let mut user = User::painting(code);
    let overlay = user.results().overlay.clone().unwrap();
    let overlay = overlay.pixels().unwrap();
    let row = overlay.height() * 4 / 5;
    let marked: Vec<u32> = (0..overlay.width()).filter(|&column| overlay[(column, row)][3] > 0).collect();
    assert!(marked.len() >= 3);
    user.click("Tool: Probe");
    for column in marked {
        user.wait_out_double_click();
        let at = user.rect("Viewport image").min + vec2(column as f32 + 0.5, row as f32 + 0.5);
        user.click_at(at);
        assert!(user.sees("paint gives") && user.sees("Value root NaN"), "{column}");
    }
    user.click("paint, line 3");
    assert!(user.sees("Underlined: let root"));

    user.retype("fn paint() -> Color { return Color(sqrt(-surface.distance)); }");
    user.until(|user| ["paint", "scene"].iter().all(|id| user.ground_color(Some(id)) == [255, 0, 255]));
}

#[test]
fn another_editor_gets_the_values_and_the_line_of_a_nan_until_the_lab_is_gone() {
    let nodes =
        json!({ "paint": { "type": "paint" }, "scene": { "type": "scene", "inputs": { "surface": wire("paint") } } });
    let mut user = User::with_files(nodes, &[(PAINT, LOOP)]);
    user.probe_ground();
    let mut editor = Editor::in_folder(&user.folder.path(""));
    let hints = |editor: &mut Editor| -> Vec<String> {
        editor.work();
        let describe = |hint: &Json| format!("{} {}", hint["position"]["line"], hint["label"].as_str().unwrap());
        editor.ask("inlayHint").as_array().unwrap().iter().map(describe).collect()
    };
    let wait_for = |user: &mut User, editor: &mut Editor, expected: &str| {
        poll_until(|| {
            user.window.step();
            hints(editor).iter().any(|hint| hint == expected)
        });
    };
    wait_for(&mut user, editor.type_in(PAINT, LOOP), "1 sum = 0.0");
    assert_eq!(
        hints(&mut editor)[1..],
        ["2 i = 3 ×4", "3 sum = 1.0 ×4", "5 green = 0.0 1.0 0.0", "9 return = 1.0 0.0 0.0"]
    );
    assert!(editor.was_told_to_refresh_hints());
    editor.type_in(PAINT, &LOOP.replace("sum += 0.25;", "sum += 0.5;\n"));
    assert_eq!(hints(&mut editor)[1..3], ["2 i = 3 ×4", "6 green = 0.0 1.0 0.0"]);

    let nan = "fn paint() -> Color {\n    let root = sqrt(-surface.distance);\n    return Color(root);\n}";
    user.folder.write(PAINT, nan);
    wait_for(&mut user, editor.type_in(PAINT, nan), "1 ← NaN or infinity starts here");
    drop(user.window);
    poll_until(|| hints(&mut editor).is_empty());
}
