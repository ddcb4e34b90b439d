//! An evaluator still works after a panic.

use serde_json::json;

use crate::evaluate::{Evaluator, RenderSettings};
use crate::testing::plan;

#[test]
fn the_picture_after_a_panic_in_a_pass_is_drawn_on_a_new_device() {
    let plan = plan(json!({ "scene": { "type": "scene" } }), "scene");
    let draw =
        |evaluator: &mut Evaluator| evaluator.draw(&plan, plan.find("scene").unwrap(), &RenderSettings::new([64, 36]));
    let mut evaluator = Evaluator::new(None);
    let before = draw(&mut evaluator).unwrap();
    assert!(evaluator.renderer.get().unwrap().player.gpu.guarded::<()>(|| panic!("index 7")).is_err());
    assert!(draw(&mut evaluator).unwrap() == before);
}
