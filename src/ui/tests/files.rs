//! Saving, opening, exporting and restoring files.

use super::*;

#[test]
fn saving_writes_the_graph_and_clears_the_mark() {
    let mut user = User::new();
    user.wire_blue();
    assert!(user.sees("(unsaved)"));
    user.press(CTRL, Key::S);
    assert_eq!(user.read("g.json"), user.graph().to_json());
    assert!(!user.sees("(unsaved)"));
}

#[test]
fn saving_keeps_the_comments_in_the_file() {
    let mut user = User::opening(&graph_text(nodes(), "scene").replace("\"rim\": {", "\"rim\": { // for crests"));
    user.wire_blue();
    user.press(CTRL, Key::S);
    assert!(user.read("g.json").contains("\"rim\": { // for crests\n"));
    assert!(user.read("g.json").contains("\"from\": \"blue\""));
    assert!(!user.sees("(unsaved)"));
}

#[test]
fn exporting_writes_a_copy_and_leaves_the_edits_unsaved() {
    let mut user = User::new();
    user.wire_blue();
    user.choose("File", "Export JSON…");
    user.save_file_as("copy");
    user.click("red node");
    for (format, name) in [("WGSL", "look"), ("GLSL", "look"), ("Web page", "look"), ("Mesh", "ground"), ("Map", "red")]
    {
        user.choose("File", "Export for a game…");
        user.click(format);
        user.click("Choose a file…");
        user.save_file_as(name);
    }
    assert!(user.read("look.glsl").contains("dunelab_color(") && user.read("look.html").contains("<canvas"));
    assert!(user.folder.path("ground.glb").exists());
    assert!(image::open(user.folder.path("red.png")).unwrap().to_rgb8()[(5, 5)].0 == [255, 0, 0]);
    assert_eq!(user.app().last_export.format, crate::tools::ExportFormat::Map);
    assert_eq!(user.read("copy.json"), user.graph().to_json());
    assert!(user.read("look.wgsl").contains("return blue_out;") && user.sees("(unsaved)"));
}

#[test]
fn opening_another_graph_asks_about_unsaved_edits() {
    let mut user = User::new();
    user.folder.write("other.json", lone_scene());
    user.wire_blue();
    for (answer, nodes) in [("Cancel", 5), ("Save edits", 1)] {
        user.press(CTRL, Key::O);
        user.pick_file("other.json");
        user.click(answer);
        assert_eq!(user.graph().nodes.len(), nodes);
    }
    assert!(user.read("g.json").contains("\"from\": \"blue\""));
}

#[test]
fn the_user_chooses_between_their_edits_and_a_changed_file() {
    let mut user = User::new();
    user.wire_blue();
    user.folder.write("g.json", lone_scene());
    user.until(|user| user.sees("has changed on disk"));
    user.click("Keep my edits");
    assert!(user.input("scene", "surface") == wire("blue") && user.sees("(unsaved)"));
}

#[test]
fn saving_elsewhere_keeps_paths_and_says_where_the_shaders_stayed() {
    let mut user = User::with_nodes(json!({ "map": { "type": "texture" }, "scene": { "type": "scene" } }));
    image::RgbImage::from_pixel(2, 2, image::Rgb([0, 255, 0])).save(user.folder.path("green.png")).unwrap();
    user.folder.write("shaders/nodes/mine.wgsl", "fn mine() -> f32 { return 1.0; }");
    user.click("map node");
    user.fill("path", "green.png");
    assert_eq!(user.ground_color(Some("map")), [0, 255, 0]);

    let far = user.folder.path("far/away/g.json");
    let document = &mut user.window.state_mut().editor.document;
    document.save_as(&far).unwrap();
    assert!(document.project().unfindable_shaders().is_some() && document.problems().is_empty());
    assert_eq!(user.input("map", "path"), "../../green.png");
}

#[test]
fn unsaved_work_is_offered_back_until_it_is_saved_or_discarded() {
    let mut user = User::new();
    user.wire_blue();
    let mut user = user.restart();
    user.click("Decide later");
    let mut user = user.restart();
    user.click("Restore g");
    assert!(user.input("scene", "surface") == wire("blue") && user.sees("(unsaved)"));
    let mut user = user.restart();
    user.click("Discard g");
    assert_eq!(user.input("scene", "surface"), wire("red"));
    user.wire_blue();
    user.press(CTRL, Key::S);
    let user = user.restart();
    assert!(!user.sees("Restore g") && user.folder.path("autosave").read_dir().unwrap().count() == 0);
}

#[test]
fn closing_the_window_asks_first() {
    let mut user = User::new();
    user.wire_blue();
    user.ask_to_close();
    user.window.step();
    assert!(user.has_sent(ViewportCommand::CancelClose));
    user.settle();
    assert!(user.sees("has unsaved edits"));
}

#[test]
fn a_look_at_the_map_format_ticks_no_node_for_a_shader() {
    let mut user = User::new();
    user.click("blue node");
    user.choose("File", "Export for a game…");
    for label in ["Map", "WGSL", "Choose a file…"] {
        user.click(label);
    }
    user.save_file_as("look.wgsl");
    assert!(user.read("look.wgsl").contains("fn shade_sky"));
}

#[test]
fn the_dialog_writes_a_set_of_textures_from_a_chosen_node() {
    let mut user = User::new();
    user.choose("File", "Export for a game…");
    for label in ["Textures", "Packed for Terrain3D"] {
        user.click(label);
    }
    let list = user.window.get_by_role_and_label(egui::accesskit::Role::ComboBox, "albedo").rect();
    user.click_at(list.center());
    let entry = user.window.query_all_by_role_and_label(egui::accesskit::Role::Button, "blue").last().unwrap().rect();
    user.click_at(entry.center());
    user.click("Choose a folder…");
    user.click_containing("  Open");
    user.until(|user| user.sees("albedo from blue"));
    assert!(user.folder.path("g/albedo_height.png").exists());
}

#[test]
fn a_godot_export_gets_a_folder_of_its_own_and_the_next_one_updates_that() {
    let mut user = User::new();
    for message in ["wrote 11 files", "updated ground.gdshader, ground.tres"] {
        user.choose("File", "Export for a game…");
        user.click("Godot");
        user.click("Choose a folder…");
        user.click_containing("  Open");
        user.until(|user| user.sees(message));
        user.paint("808080");
    }
    assert!(user.read("g/scene.tscn").starts_with("[gd_scene") && !user.folder.path("g/g").exists());
}

#[test]
fn a_new_graph_keeps_the_shaders_of_the_project() {
    let mut user = User::new();
    user.folder.write("shaders/nodes/mine.wgsl", "fn mine() -> f32 { return 1.0; }");
    user.press(CTRL, Key::N);
    let document = user.document();
    assert!(document.project().file().is_none() && document.plan().library.node_type("mine").is_some());
}
