//! Hot reload, with real files and the system's watcher.

use std::fs;

use serde_json::json;

use super::{Lab, surface_graph};
use crate::evaluate::RenderSettings;
use crate::graph::{Edit, Input};
use crate::library::BUILT_IN;
use crate::testing::{TempDir, graph_text, poll_until, wire};

const PAINT: &str = "shaders/nodes/paint.wgsl";
const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];

fn paint(color: &str) -> String {
    format!("fn paint(\n    gain: f32, // = 1\n) -> Color {{\n    return gain * Color({color});\n}}\n")
}

fn graph(gain: f32) -> String {
    surface_graph("paint", json!({ "type": "paint", "inputs": { "gain": gain } }))
}

impl Lab {
    fn red() -> Self {
        let folder = TempDir::new();
        folder.write(PAINT, paint("1, 0, 0"));
        let mut lab = Self::open(folder.write("graphs/g.json", graph(1.0)), folder);
        assert_eq!(lab.color(), Some(RED));
        lab
    }

    /// The ground's colour, as the window would show it.
    fn color(&mut self) -> Option<[u8; 3]> {
        let plan = self.document.plan();
        let picture = self.evaluator.draw(plan, plan.output.clone().ok()??, &RenderSettings::new([16, 9])).ok()?;
        Some(picture.into_rgb8().get_pixel(8, 7).0)
    }

    #[track_caller]
    fn wait_until(&mut self, has_happened: impl Fn(&mut Self) -> bool) {
        poll_until(|| self.document.refresh() && has_happened(self));
    }

    #[track_caller]
    fn wait_for_problem(&mut self, text: &str) {
        self.wait_until(|lab| lab.document.problems().iter().any(|problem| problem.message.contains(text)));
    }

    #[track_caller]
    fn wait_for_color(&mut self, color: [u8; 3]) {
        self.wait_until(|lab| lab.color() == Some(color) && lab.document.problems().is_empty());
    }
}

#[test]
fn a_saved_node_file_changes_the_picture() {
    let mut lab = Lab::red();
    lab.folder.write(PAINT, paint("0, 1, 0"));
    lab.wait_for_color(GREEN);
}

#[test]
fn a_missing_include_is_reported_then_found_then_watched() {
    let mut lab = Lab::red();
    lab.folder.write(PAINT, format!("#include \"../../far/away/hue.wgsl\"\n{}", paint("HUE")));
    lab.wait_for_problem("hue.wgsl");
    lab.folder.write("far/away/hue.wgsl", "const HUE = vec3f(0, 1, 0);");
    lab.wait_for_color(GREEN);
    lab.folder.write("far/away/hue.wgsl", "const HUE = vec3f(1, 0, 0);");
    lab.wait_for_color(RED);
}

#[test]
fn a_saved_pass_changes_the_picture() {
    let mut lab = Lab::red();
    let pass = BUILT_IN.get_file("passes/picture.wgsl").unwrap().contents_utf8().unwrap();
    lab.folder.write("shaders/passes/picture.wgsl", pass.replace("shade(point)", "shade(point).grb"));
    lab.wait_for_color(GREEN);
}

#[test]
fn a_saved_graph_changes_the_picture_and_can_be_undone() {
    let mut lab = Lab::red();
    lab.folder.write("graphs/g.json", graph(0.0));
    lab.wait_for_color([0; 3]);
    lab.document.undo();
    assert_eq!(lab.color(), Some(RED));
}

#[test]
fn a_broken_file_keeps_the_picture_and_reports_its_location_until_it_is_fixed() {
    let mut lab = Lab::red();
    lab.folder.write(PAINT, paint("oops"));
    lab.wait_for_problem("oops");
    let problem = lab.document.problems().remove(0);
    assert!(problem.span.unwrap().to_string().ends_with("paint.wgsl:4:25"));
    assert_eq!((problem.node.as_deref(), lab.color()), (Some("paint"), Some(RED)));
    lab.folder.write(PAINT, paint("0, 1, 0"));
    lab.wait_for_color(GREEN);
}

#[test]
fn a_broken_graph_file_keeps_the_graph_and_is_not_overwritten() {
    let mut lab = Lab::red();
    let file = lab.folder.write("graphs/g.json", "{ \"version\": 1, oops");
    lab.wait_until(|lab| lab.document.read_error().is_some());
    assert_eq!(lab.color(), Some(RED));
    assert!(lab.document.save_as(&file).is_err());
    assert_eq!(fs::read_to_string(file).unwrap(), "{ \"version\": 1, oops");
}

#[test]
fn a_new_file_becomes_a_node_type_and_its_signature_its_pins() {
    let mut lab = Lab::red();
    let inputs = |lab: &mut Lab| lab.document.plan().library.node_type("fresh").map(|node_type| node_type.inputs.len());
    lab.folder.write("shaders/nodes/new/folder/fresh.wgsl", "fn fresh() -> f32 { return 1.0; }");
    lab.wait_until(|lab| inputs(lab) == Some(0));
    lab.folder.write("shaders/nodes/new/folder/fresh.wgsl", "fn fresh(a: f32, b: f32) -> f32 { return a; }");
    lab.wait_until(|lab| inputs(lab) == Some(2));
}

#[test]
fn a_node_whose_file_vanished_keeps_its_values_and_returns_with_it() {
    let mut lab = Lab::red();
    let before = lab.document.graph().clone();
    fs::remove_file(lab.folder.path(PAINT)).unwrap();
    lab.wait_until(|lab| lab.color().is_none());
    assert_eq!(*lab.document.graph(), before);
    lab.folder.write(PAINT, paint("0, 1, 0"));
    lab.wait_for_color(GREEN);
}

#[test]
fn a_change_on_disk_does_not_replace_unsaved_edits() {
    let mut lab = Lab::red();
    lab.document.edit(Edit::Set { id: "paint".into(), input: "gain".into(), to: Some(Input::Value(json!(2))) });
    lab.folder.write("graphs/g.json", graph(0.0));
    lab.wait_until(|lab| lab.document.has_conflict());
    assert_eq!(lab.color(), Some(RED));
    lab.document.resolve_conflict(true);
    assert_eq!((lab.color(), lab.document.is_modified()), (Some([0; 3]), false));
}

#[test]
fn a_saved_picture_and_a_saved_colour_table_change_the_picture() {
    let mut lab = Lab::red();
    let table = |row: &str| format!("LUT_1D_SIZE 2\n0 0 0\n{row}\n");
    let nodes = json!({
        "map": { "type": "texture", "inputs": { "path": "../maps/a.png" } },
        "scene": { "type": "scene", "inputs": { "surface": wire("map") } },
        "film": { "type": "lut", "inputs": { "image": wire("scene"), "path": "film.cube" } },
    });
    lab.folder.write("graphs/film.cube", table("1 1 1"));
    lab.folder.write("graphs/g.json", graph_text(nodes, "film"));
    lab.wait_for_problem("a.png");
    fs::create_dir(lab.folder.path("maps")).unwrap();
    for color in [GREEN, [255; 3]] {
        image::RgbImage::from_pixel(4, 4, image::Rgb(color)).save(lab.folder.path("maps/a.png")).unwrap();
        lab.wait_for_color(color);
    }
    lab.folder.write("graphs/film.cube", table("1 0 0"));
    lab.wait_for_color(RED);
}

#[test]
fn a_saved_heightmap_changes_the_ground() {
    let mut lab = Lab::red();
    let nodes = json!({
        "map": { "type": "heightmap", "inputs": { "path": "a.r16" } },
        "high": { "type": "height_mask" },
        "scene": { "type": "scene", "inputs": { "terrain": wire("map"), "surface": wire("high") } },
    });
    lab.folder.write("graphs/g.json", graph_text(nodes, "scene"));
    for level in [255, 0] {
        lab.folder.write("graphs/a.r16", [level; 8]);
        lab.wait_for_color([level; 3]);
    }
}

#[test]
fn saving_never_overwrites_a_change_that_has_not_been_seen_yet() {
    let mut lab = Lab::red();
    lab.document.edit(Edit::Bypass { id: "paint".into(), on: true });
    let file = lab.folder.write("graphs/g.json", graph(0.5));
    assert!(lab.document.save_as(&file).is_err() && lab.document.has_conflict());
    assert_eq!(fs::read_to_string(&file).unwrap(), graph(0.5));
    lab.document.resolve_conflict(false);
    assert_eq!(lab.document.save_as(&file), Ok(()));
}

#[test]
fn a_lost_device_is_replaced_for_the_next_picture() {
    let mut lab = Lab::red();
    lab.evaluator.renderer.get().unwrap().player.gpu.lose();
    lab.folder.write(PAINT, paint("0, 1, 0"));
    lab.wait_for_color(GREEN);
}
