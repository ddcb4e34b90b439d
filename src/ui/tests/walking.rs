//! Steering a walker, and editing its path.

use super::*;

fn user(path: Json) -> User {
    User::with_nodes(json!({
        "box": { "type": "model", "inputs": { "shape": "box", "height": 1 } },
        "walker": { "type": "walker", "inputs": { "model": wire("box"), "path": path, "speed": 5 } },
        "scene": { "type": "scene", "inputs": { "models": wire("walker"), "camera_position": [0, 30, 20] } },
    }))
}

fn position(user: &User) -> glam::Vec3 {
    let view = user.results().ground_view.as_ref().unwrap();
    view.motion("walker").unwrap().at(view.time).position
}

#[test]
fn keys_steer_while_time_plays_and_the_run_is_kept_as_one_undo_step() {
    let mut user = user(json!([[0, 0]]));
    user.press(PLAIN, Key::W);
    assert!(!user.sees("Your run"));
    user.window.key_press(Key::Space);
    user.until(|user| user.sees("Walk with W"));
    user.window.key_down(Key::W);
    user.until(|user| position(user).x > 2.0);
    user.window.key_down(Key::A);
    user.until(|user| position(user).z < -1.0);
    user.window.key_up(Key::W);
    user.window.key_up(Key::A);
    user.press(PLAIN, Key::Space);
    let steered = position(&user);
    let eye = user.results().ground_view.as_ref().unwrap().frustum.eye;
    assert!((6.5..7.5).contains(&eye.distance(steered)) && !user.document().is_modified());

    user.click("Keep as its path");
    assert!(position(&user).distance(steered) < 0.05 && user.input("walker", "distance")["keys"].is_array());
    user.click("Keep as scene camera");
    assert!(user.camera().is_none() && user.results().ground_view.as_ref().unwrap().frustum.eye.distance(eye) < 0.3);
    user.press(CTRL, Key::Z);
    user.press(CTRL, Key::Z);
    assert!(position(&user) == glam::Vec3::ZERO && !user.document().is_modified());
}

#[test]
fn the_points_of_a_path_are_moved_inserted_and_deleted() {
    let mut user = user(json!([[-12, 0], [12, 0]]));
    let points = |user: &User| serde_json::from_value::<Vec<[f32; 2]>>(user.input("walker", "path")).unwrap();
    user.click("walker node");
    user.click("Draw in viewport");
    let middle = user.rect("Insert after point 1").center();
    user.drag(middle, middle + vec2(0.0, 30.0));
    let [first, inserted, last] = points(&user)[..] else { panic!("{:?}", points(&user)) };
    assert!([first, last] == [[-12.0, 0.0], [12.0, 0.0]] && inserted[0].abs() < 0.2 && inserted[1] > 1.0);

    user.drag(user.rect("Point 3").center(), middle);
    assert!(points(&user).len() == 3 && glam::Vec2::from(points(&user)[2]).length() < 0.2);
    user.right_click_at(user.rect("Point 1").center());
    assert!(points(&user).len() == 2 && points(&user)[0] == inserted && user.camera().is_none());
}
