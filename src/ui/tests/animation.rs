//! Keyframes, the timeline and videos.

use super::*;

#[test]
fn keys_are_set_in_the_inspector_and_dragged_and_removed_on_the_timeline() {
    let mut user = User::new();
    user.click("Keyframe fov");
    user.fill("Time", "10");
    user.fill("fov value", "65");
    assert_eq!(user.input("scene", "fov"), json!({ "keys": [[0, 45], [10, 65]] }));

    // Past the other key, which it must not pick up.
    let [first, second] = ["scene.fov keyframe 1", "scene.fov keyframe 2"].map(|label| user.rect(label).center());
    user.gesture(PointerButton::Primary, &[0.0, 0.5, 1.0, 1.5, 2.0].map(|fraction| first.lerp(second, fraction)));
    assert_eq!(user.input("scene", "fov"), json!({ "keys": [[10, 65], [20, 45]] }));
    user.press(CTRL, Key::Z);
    assert_eq!(user.input("scene", "fov"), json!({ "keys": [[0, 45], [10, 65]] }));

    user.right_click_at(first);
    user.click("smooth");
    assert_eq!(user.input("scene", "fov")["ease"], "smooth");
    user.right_click_at(first);
    user.click("Remove this keyframe");
    user.click("Keyframe fov");
    assert!(user.input("scene", "fov") == json!(65) && !user.sees("scene.fov keyframe"));
}

#[test]
fn the_view_and_the_sun_are_keyed_at_the_present_time_and_playing_compiles_nothing() {
    let mut user = User::new();
    user.click("Key view");
    user.click("Keyframe sun_azimuth");
    user.fill("Time", "2");
    let sun = user.rect("Sun handle").center();
    user.drag(sun, sun + vec2(-60.0, 20.0));
    let at = user.rect("Viewport image").center();
    user.drag(at, at + vec2(80.0, 0.0));
    let moved = user.camera().unwrap();
    user.click("Key view");
    assert!(user.camera().is_none() && user.input("scene", "sun_azimuth")["keys"][1][0] == 2);
    let eye = |user: &User| user.results().ground_view.as_ref().unwrap().frustum.eye;
    assert!(eye(&user).distance(moved.position) < 0.01);

    let before = user.results().work;
    user.fill("Time", "1");
    let after = user.results().work;
    assert!((eye(&user).z - moved.position.z / 2.0).abs() < 0.01);
    assert_eq!([after.shaders, after.pipelines], [before.shaders, before.pipelines]);
}

#[test]
fn a_video_is_saved_from_the_file_menu_and_a_cancelled_one_leaves_no_file() {
    let mut nodes = nodes();
    nodes["red"]["inputs"]["value"] = json!({ "keys": [[0, "#FF0000"], [0.1, "#00FF00"]] });
    let mut user = User::with_nodes(nodes);
    let save = |user: &mut User, end: Option<&str>, name: &str| {
        user.choose("File", "Save a video…");
        user.fill("Width in pixels", "32");
        user.fill("Height in pixels", "18");
        if let Some(end) = end {
            user.fill("End", end);
        }
        user.click("gif");
        user.click("Choose a file…");
        user.save_file_as(name);
    };
    save(&mut user, None, "short");
    let decoder = gif::Decoder::new(std::fs::File::open(user.folder.path("short.gif")).unwrap()).unwrap();
    assert_eq!(decoder.into_iter().count(), 3);

    user.waits_for_tasks = false;
    save(&mut user, Some("80000"), "long");
    assert!(user.sees("Saving a video"));
    user.click("Cancel");
    user.until(|user| user.app().task.is_none());
    assert!(!user.folder.path("long.gif").exists());
}
