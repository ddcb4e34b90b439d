//! Typing into the inspector's fields and a node's name.

use super::*;

#[test]
fn a_click_selects_a_hex_code_so_that_typing_replaces_it() {
    let mut user = User::new();
    user.click("red node");
    user.click("value hex");
    user.write("#102030");
    assert_eq!(user.input("red", "value"), json!("#102030"));
}

#[test]
fn tab_goes_from_number_to_number_past_the_sliders() {
    let mut user = User::new();
    user.click("sun_azimuth value");
    for number in ["8", "16"] {
        user.write(number);
        user.press(PLAIN, Key::Tab);
    }
    assert_eq!(["sun_azimuth", "sun_elevation"].map(|name| user.input("scene", name)), [json!(8), json!(16)]);
}

#[test]
fn a_typed_camera_shows_even_after_looking_around() {
    let mut user = User::new();
    let from = egui::pos2(400.0, 150.0);
    user.drag(from, from + vec2(60.0, 0.0));
    assert!(user.sees("Reset view"));
    user.fill("camera_position y", "400");
    assert!(!user.sees("Reset view"));
}

#[test]
fn long_numbers_leave_a_rows_reset_button_in_its_place() {
    let mut user = User::new();
    user.fill("camera_position x", "1");
    let button = user.rect("Reset camera_position");
    for axis in ["x", "y", "z"] {
        user.fill(&format!("camera_position {axis}"), "1136.4671");
    }
    assert_eq!(user.rect("Reset camera_position"), button);
}

#[test]
fn tab_goes_from_a_rows_last_field_to_the_next_row_and_never_to_its_reset_button() {
    let mut user = User::new();
    user.click("camera_position x");
    for text in ["-60", "12", "-60"] {
        user.overwrite(text);
        user.press(PLAIN, Key::Tab);
    }
    user.enter("90");
    assert_eq!(user.input("scene", "camera_position"), json!([-60, 12, -60]));
    assert_eq!(user.input("scene", "camera_target"), json!([90, 0, 0]));
}

#[test]
fn a_field_keeps_what_is_typed_when_a_warning_appears_above_it() {
    let mut user = User::new();
    user.click("camera_position y");
    user.overwrite("-500");
    user.press(PLAIN, Key::Tab);
    user.until(|user| user.sees("under the ground"));
    user.enter("7");
    assert_eq!(user.input("scene", "camera_position")[2], json!(7));
}

#[test]
fn a_typed_number_is_applied_by_a_click_on_the_canvas() {
    let mut user = User::new();
    user.click("rim node");
    user.click("power value");
    user.overwrite("7");
    user.click_at(user.empty_canvas());
    assert_eq!(user.input("rim", "power"), json!(7));
}

#[test]
fn a_typed_name_is_applied_by_a_click_in_another_text_field() {
    let mut user = User::new();
    user.click("red node");
    user.press(PLAIN, Key::F2);
    user.write("sand");
    user.click("value hex");
    assert_eq!(user.input("scene", "surface"), wire("sand"));
}
