//! The window around the panels: docking, menus, and files that are dropped on it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::*;
use crate::session::{presets, thumbnail};

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

impl User {
    pub(super) fn drop_file(&mut self, name: &str) {
        self.window.input_mut().dropped_files.push(Arc::new(Dropped(self.folder.path(name))));
        self.settle();
    }
}

#[test]
fn a_docked_panel_is_remembered_and_damaged_preferences_are_not_trusted() {
    let mut user = User::new();
    let standard = user.rect("Inspector");
    let target = user.empty_canvas() + vec2(0.0, 120.0);
    user.gesture(PointerButton::Primary, &[standard.center(), target - vec2(0.0, 30.0), target, target]);
    let docked = user.rect("Inspector");
    assert!(docked.top() > standard.top() + 200.0);
    let mut user = user.restart();
    assert_eq!(user.rect("Inspector"), docked);

    let preferences = user.read("preferences.json");
    user.choose("View", "Reset panels");
    assert_eq!(user.rect("Inspector"), standard);
    for damaged in [preferences.replace("\"Scopes\"", "\"Graph\""), preferences[..40].to_owned()] {
        user.folder.write("preferences.json", damaged);
        user = user.restart();
        assert_eq!(user.rect("Inspector"), standard);
    }
}

#[test]
fn no_drop_leaves_a_tab_named_after_a_container() {
    for down in [0.1, 0.5, 0.9] {
        let mut user = User::new();
        let target = egui::pos2(640.0, user.rect("Graph").bottom() + 290.0 * down);
        let tab = user.rect("Inspector").center();
        user.gesture(PointerButton::Primary, &[tab, target - vec2(0.0, 30.0), target, target]);
        assert!(user.sees("Graph") && !["Horizontal", "Vertical", "Tabs"].iter().any(|name| user.sees(name)));
    }
}

#[test]
fn a_closed_panel_frees_its_space_and_opens_again() {
    let mut user = User::new();
    for _ in 0..2 {
        user.double_click("red node");
        assert!(user.sees("WGSL source"));
        user.click("Close");
        assert!(!user.sees("WGSL source") && user.sees("scene node"));
    }
}

#[test]
fn the_shortcuts_dialog_lists_keys_and_gestures() {
    let mut user = User::new();
    user.press(PLAIN, Key::F1);
    assert!(["Duplicate", "Ctrl+D", "Ctrl+Shift+Z", "Leave a tool"].iter().all(|words| user.sees(words)));
    user.press(PLAIN, Key::Escape);
    assert!(!user.sees("Ctrl+D"));
}

#[test]
fn a_preset_is_chosen_by_its_picture_and_the_last_file_is_offered_again() {
    assert!(presets().all(|(name, _)| thumbnail(name).dimensions() == (320, 180)));
    let mut user = User::new();
    user.press(CTRL, Key::P);
    user.window.get_by_label("Open snow").click();
    user.until(|user| user.document().project().name() == "snow");
    user.window.key_press_modifiers(CTRL, Key::N);
    user.until(|user| user.ids() == "light scene");
    user.choose("File", "Open recent");
    user.click("g.json");
    assert_eq!(user.ids(), "ground red blue rim scene");
}

#[test]
fn dropped_files_become_nodes_or_open() {
    let mut user = User::new();
    image::RgbImage::from_pixel(2, 2, image::Rgb([0, 255, 0])).save(user.folder.path("Green.PNG")).unwrap();
    user.folder.write("white.wgsl", "fn white() -> f32 { return 1.0; }");
    user.folder.write("other/white.wgsl", "fn white() -> f32 { return 0.0; }");
    user.folder.write("lone.json", lone_scene());
    for name in ["Green.PNG", "white.wgsl", "other/white.wgsl"] {
        user.drop_file(name);
    }
    assert_eq!([user.ground_color(Some("texture")), user.ground_color(Some("white"))], [[0, 255, 0], [255; 3]]);
    assert!(user.sees("another file has that name"));
    user.drop_file("notes.txt");
    assert!(user.sees("it is not a graph, shader"));
    user.drop_file("lone.json");
    user.click("Discard edits");
    assert_eq!(user.ids(), "lone");
}

#[test]
fn dropped_land_becomes_the_terrain_and_its_holes_are_reported() {
    let mut user = User::new();
    user.folder.write("desert.asc", "ncols 2 nrows 2 cellsize 3000 nodata_value -1 900 910 -1 920");
    user.drop_file("desert.asc");
    user.until(|user| user.sees("no height in 1 of its 4 cells"));
    let view = user.results().ground_view.clone().unwrap();
    assert_eq!((view.ground.terrain.size(), view.ground.terrain.range()), (3000.0, [900.0, 920.0]));
    assert!(view.frustum.eye.y > 1200.0);
}
