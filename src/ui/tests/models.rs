//! Dropping a model, clicking it, and its handles.

use super::*;

const SQUARE: &str = "mtllib a.mtl\nusemtl a\nv 0 0 -9\nv 0 0 9\nv 0 18 9\nv 0 18 -9\nf 1 2 3 4\n";

impl User {
    /// The colour of the model that the viewport shows, if any.
    fn model_color(&self) -> Option<[f32; 3]> {
        let view = self.results().ground_view.as_ref()?;
        let [red, green, blue, _] = view.models.batches.first()?.mesh.parts[0].vertices[0].color.map(f32::from);
        Some([red, green, blue])
    }
}

fn with_dropped_model() -> User {
    let mut user = User::new();
    user.folder.write("a.obj", SQUARE);
    user.folder.write("a.mtl", "newmtl a\nKd 0 1 0\n");
    user.until(|user| user.results().ground_view.is_some());
    user.drop_file("a.obj");
    user.until(|user| user.model_color() == Some([0.0, 1.0, 0.0]));
    user
}

#[test]
fn a_dropped_model_is_wired_in_follows_its_files_and_is_one_undo() {
    let mut user = with_dropped_model();
    assert_eq!(user.ids(), "ground red blue rim scene sun_shadow sun_and_sky dusting mix model obstacle");
    assert_eq!(user.app().editor.problems, []);
    user.folder.write("a.mtl", "newmtl a\nKd 1.0 1.0 0.0\n");
    user.until(|user| user.model_color() == Some([1.0, 1.0, 0.0]));
    user.folder.write("a.obj", &SQUARE[..SQUARE.len() - 6]);
    user.until(|user| user.app().editor.problems.iter().any(|problem| problem.message.contains("on line 7")));
    assert!(user.model_color().is_some() && user.app().textures.main.is_some());
    user.press(CTRL, Key::Z);
    assert_eq!(user.ids(), "ground red blue rim scene");
}

#[test]
fn a_click_selects_a_model_and_each_drag_of_a_handle_is_one_undo() {
    let mut user = with_dropped_model();
    let on_model = user.rect("Move over the ground").center() + vec2(-14.0, -22.0);
    user.click("rim node");
    assert!(!user.sees("Move over the ground"));
    user.click_at(on_model);
    assert_eq!(user.app().editor.selection.active(), Some("model"));
    for (handle, input) in
        [("Move over the ground", "position"), ("Move along Y", "position"), ("Turn", "rotation"), ("Scale", "height")]
    {
        let before = user.input("model", input);
        let knob = user.rect(handle).center();
        user.wait_out_double_click();
        user.drag(knob, knob + vec2(30.0, -8.0));
        assert_ne!(user.input("model", input), before, "{handle}");
        user.press(CTRL, Key::Z);
        assert_eq!(user.input("model", input), before, "{handle}");
    }
    assert_eq!(user.camera(), None);
}
