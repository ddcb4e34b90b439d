//! Hot reload, with real files and the system's watcher.

use std::fs;
use std::sync::Arc;

use serde_json::json;

use crate::evaluate::{Evaluator, RenderSettings};
use crate::graph::{Edit, Input};
use crate::library::BUILT_IN;
use crate::session::document::Document;
use crate::session::project::Project;
use crate::testing::{TempDir, graph_text, poll_until, wire};

const PAINT: &str = "shaders/nodes/paint.wgsl";
const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];

struct Fixture {
    folder: TempDir,
    document: Document,
    evaluator: Evaluator,
}

fn paint(color: &str) -> String {
    format!("fn paint(\n    gain: f32, // = 1\n) -> Color {{\n    return gain * Color({color});\n}}\n")
}

fn graph(gain: f32) -> String {
    let paint = json!({ "type": "paint", "inputs": { "gain": gain } });
    graph_text(json!({ "paint": paint, "scene": { "type": "scene", "inputs": { "surface": wire("paint") } } }), "scene")
}

impl Fixture {
    fn red() -> Self {
        let folder = TempDir::new();
        folder.write(PAINT, paint("1, 0, 0"));
        let mut document =
            Document::open(Project::locate(&folder.write("graphs/g.json", graph(1.0)), None, &[]).unwrap());
        document.watch(Arc::new(|| ()));
        let mut fixture = Self { folder, document, evaluator: Evaluator::new(None) };
        assert_eq!(fixture.color(), Some(RED));
        fixture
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
    fn wait_for_color(&mut self, color: [u8; 3]) {
        self.wait_until(|fixture| fixture.color() == Some(color) && fixture.document.problems().is_empty());
    }
}

#[test]
fn a_saved_node_file_changes_the_picture() {
    let mut fixture = Fixture::red();
    fixture.folder.write(PAINT, paint("0, 1, 0"));
    fixture.wait_for_color(GREEN);
}

#[test]
fn a_missing_include_is_reported_then_found_then_watched() {
    let mut fixture = Fixture::red();
    fixture.folder.write(PAINT, format!("#include \"../../far/away/hue.wgsl\"\n{}", paint("HUE")));
    fixture
        .wait_until(|fixture| fixture.document.problems().iter().any(|problem| problem.message.contains("hue.wgsl")));
    fixture.folder.write("far/away/hue.wgsl", "const HUE = vec3f(0, 1, 0);");
    fixture.wait_for_color(GREEN);
    fixture.folder.write("far/away/hue.wgsl", "const HUE = vec3f(1, 0, 0);");
    fixture.wait_for_color(RED);
}

#[test]
fn a_saved_pass_changes_the_picture() {
    let mut fixture = Fixture::red();
    let pass = BUILT_IN.get_file("passes/picture.wgsl").unwrap().contents_utf8().unwrap();
    fixture.folder.write("shaders/passes/picture.wgsl", pass.replace("shade(point)", "shade(point).grb"));
    fixture.wait_for_color(GREEN);
}

#[test]
fn a_saved_graph_changes_the_picture_and_can_be_undone() {
    let mut fixture = Fixture::red();
    fixture.folder.write("graphs/g.json", graph(0.0));
    fixture.wait_for_color([0; 3]);
    fixture.document.undo();
    assert_eq!(fixture.color(), Some(RED));
}

#[test]
fn a_broken_file_keeps_the_picture_and_reports_its_location_until_it_is_fixed() {
    let mut fixture = Fixture::red();
    fixture.folder.write(PAINT, paint("oops"));
    fixture.wait_until(|fixture| fixture.document.problems().iter().any(|problem| problem.message.contains("oops")));
    let problem = fixture.document.problems().remove(0);
    assert!(problem.span.unwrap().to_string().ends_with("paint.wgsl:4:25"));
    assert_eq!((problem.node.as_deref(), fixture.color()), (Some("paint"), Some(RED)));
    fixture.folder.write(PAINT, paint("0, 1, 0"));
    fixture.wait_for_color(GREEN);
}

#[test]
fn a_broken_graph_file_keeps_the_graph_and_is_not_overwritten() {
    let mut fixture = Fixture::red();
    let file = fixture.folder.write("graphs/g.json", "{ \"version\": 1, oops");
    fixture.wait_until(|fixture| fixture.document.read_error().is_some());
    assert_eq!(fixture.color(), Some(RED));
    assert!(fixture.document.save_as(&file).is_err());
    assert_eq!(fs::read_to_string(file).unwrap(), "{ \"version\": 1, oops");
}

#[test]
fn a_new_file_becomes_a_node_type_and_its_signature_its_pins() {
    let mut fixture = Fixture::red();
    let inputs = |fixture: &mut Fixture| {
        fixture.document.plan().library.node_type("fresh").map(|node_type| node_type.inputs.len())
    };
    fixture.folder.write("shaders/nodes/new/folder/fresh.wgsl", "fn fresh() -> f32 { return 1.0; }");
    fixture.wait_until(|fixture| inputs(fixture) == Some(0));
    fixture.folder.write("shaders/nodes/new/folder/fresh.wgsl", "fn fresh(a: f32, b: f32) -> f32 { return a; }");
    fixture.wait_until(|fixture| inputs(fixture) == Some(2));
}

#[test]
fn a_node_whose_file_vanished_keeps_its_values_and_returns_with_it() {
    let mut fixture = Fixture::red();
    let before = fixture.document.graph().clone();
    fs::remove_file(fixture.folder.path(PAINT)).unwrap();
    fixture.wait_until(|fixture| fixture.color().is_none());
    assert_eq!(*fixture.document.graph(), before);
    fixture.folder.write(PAINT, paint("0, 1, 0"));
    fixture.wait_for_color(GREEN);
}

#[test]
fn a_change_on_disk_does_not_replace_unsaved_edits() {
    let mut fixture = Fixture::red();
    fixture.document.edit(Edit::Set { id: "paint".into(), input: "gain".into(), to: Some(Input::Value(json!(2))) });
    fixture.folder.write("graphs/g.json", graph(0.0));
    fixture.wait_until(|fixture| fixture.document.has_conflict());
    assert_eq!(fixture.color(), Some(RED));
    fixture.document.resolve_conflict(true);
    assert_eq!((fixture.color(), fixture.document.is_modified()), (Some([0; 3]), false));
}

#[test]
fn a_saved_picture_and_a_saved_colour_table_change_the_picture() {
    let mut fixture = Fixture::red();
    let table = |row: &str| format!("LUT_1D_SIZE 2\n0 0 0\n{row}\n");
    let nodes = json!({
        "map": { "type": "texture", "inputs": { "path": "../maps/a.png" } },
        "scene": { "type": "scene", "inputs": { "surface": wire("map") } },
        "film": { "type": "lut", "inputs": { "image": wire("scene"), "path": "film.cube" } },
    });
    fixture.folder.write("graphs/film.cube", table("1 1 1"));
    fixture.folder.write("graphs/g.json", graph_text(nodes, "film"));
    fixture.wait_until(|fixture| fixture.document.problems().iter().any(|problem| problem.message.contains("a.png")));
    fs::create_dir(fixture.folder.path("maps")).unwrap();
    for color in [GREEN, [255; 3]] {
        image::RgbImage::from_pixel(4, 4, image::Rgb(color)).save(fixture.folder.path("maps/a.png")).unwrap();
        fixture.wait_for_color(color);
    }
    fixture.folder.write("graphs/film.cube", table("1 0 0"));
    fixture.wait_for_color(RED);
}

#[test]
fn a_saved_heightmap_changes_the_ground() {
    let mut fixture = Fixture::red();
    let nodes = json!({
        "map": { "type": "heightmap", "inputs": { "path": "a.r16" } },
        "high": { "type": "height_mask" },
        "scene": { "type": "scene", "inputs": { "terrain": wire("map"), "surface": wire("high") } },
    });
    fixture.folder.write("graphs/g.json", graph_text(nodes, "scene"));
    for level in [255, 0] {
        fixture.folder.write("graphs/a.r16", [level; 8]);
        fixture.wait_for_color([level; 3]);
    }
}

#[test]
fn saving_never_overwrites_a_change_that_has_not_been_seen_yet() {
    let mut fixture = Fixture::red();
    fixture.document.edit(Edit::Bypass { id: "paint".into(), on: true });
    let file = fixture.folder.write("graphs/g.json", graph(0.5));
    assert!(fixture.document.save_as(&file).is_err() && fixture.document.has_conflict());
    assert_eq!(fs::read_to_string(&file).unwrap(), graph(0.5));
    fixture.document.resolve_conflict(false);
    assert_eq!(fixture.document.save_as(&file), Ok(()));
}

#[test]
fn a_lost_device_is_replaced_for_the_next_picture() {
    let mut fixture = Fixture::red();
    fixture.evaluator.renderer.get().unwrap().player.gpu.lose();
    fixture.folder.write(PAINT, paint("0, 1, 0"));
    fixture.wait_for_color(GREEN);
}
