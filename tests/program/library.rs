//! The crate as another program uses it.

use dunelab::{Camera, Look};
use serde_json::json;

use crate::test_dir::{TestDir, node, wire};

fn clock() -> TestDir {
    let dir = TestDir::with_graph(
        json!({ "n": node("clock", json!({})), "scene": node("scene", json!({ "surface": wire("n"), "sky": 1 })) }),
    );
    dir.write("shaders/nodes/clock.wgsl", "fn clock(blue: f32) -> Color { return Color(surface.time, 0.0, blue); }");
    dir
}

fn lowest_pixel(look: &Look) -> [u8; 4] {
    *look.render(8, 8).unwrap().last_chunk().unwrap()
}

#[test]
fn the_time_an_input_and_the_camera_change_the_picture() {
    let dir = clock();
    let mut look = Look::load(dir.path("g.json")).unwrap();
    assert_eq!(lowest_pixel(&look), [0, 0, 0, 255]);
    look.set_time(1.0).unwrap();
    look.set("n.blue=1").unwrap();
    assert_eq!(lowest_pixel(&look), [255, 0, 255, 255]);
    let upward = Camera { position: [0.0, 5.0, 0.0], target: [1.0, 9.0, 0.0], fov: 30.0 };
    look.set_camera(Some(upward)).unwrap();
    assert_eq!(lowest_pixel(&look), [255; 4]);
    assert!(look.set_camera(Some(Camera { fov: f32::NAN, ..upward })).is_err() && look.set_time(f32::NAN).is_err());
}

#[test]
fn an_error_has_its_place_and_leaves_the_look_as_it_was() {
    let dir = clock();
    let mut look = Look::load(dir.path("g.json")).unwrap();
    let problem = look.set("n.bleu=1").unwrap_err().problems().next().unwrap();
    assert_eq!((problem.place, problem.node), (Some(("--set".to_owned(), 1, 3)), Some("n".to_owned())));
    assert!(problem.is_error && problem.message.contains("did you mean \"blue\""));
    assert_eq!(lowest_pixel(&look), [0, 0, 0, 255]);
}

#[test]
fn a_long_expression_needs_little_of_the_callers_stack() {
    let dir = clock();
    dir.write("shaders/nodes/clock.wgsl", format!("fn clock(x: f32) -> f32 {{ return 1.0{}; }}", " + x".repeat(150)));
    let work = move || {
        let look = Look::load(dir.path("g.json")).unwrap();
        (look.wgsl().unwrap().contains("fn clock"), lowest_pixel(&look))
    };
    assert_eq!(std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap().join().unwrap(), (true, [255; 4]));
}
