//! A project that `dunelab new` made with this release, opened by a simulated later release whose shaders differ.

use std::sync::Arc;

use serde_json::{Value as Json, json};

use crate::compile::{Plan, built_in_library};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, RenderSettings};
use crate::graph::Embedded;
use crate::library::upgrade::ShippedFiles;
use crate::library::{Library, NodeType, Stage, shipped_shaders};
use crate::testing::{TempDir, graph, wire};

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];

/// Copies of all of this release's shaders.
struct OldProject(TempDir);

impl OldProject {
    fn new() -> Self {
        let folder = TempDir::new();
        for (path, file) in shipped_shaders().iter() {
            folder.write(path, file.current);
        }
        Self(folder)
    }

    fn edit(&self, path: &str, from: &str, to: &str) {
        let text = self.read(path);
        assert!(text.contains(from), "{path} has no {from:?}");
        self.0.write(path, text.replace(from, to));
    }

    fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.0.path(path)).unwrap()
    }

    fn open(&self, release: ShippedFiles) -> Library {
        library_of(release, None).reload(&self.0.path(""))
    }
}

fn library_of(release: ShippedFiles, new_native: Option<NodeType>) -> Library {
    let built_in = built_in_library();
    let natives = built_in.node_types().filter(|node_type| node_type.source().is_none());
    Library::built_in(Arc::new(release), natives.map(|node_type| NodeType::clone(node_type)).chain(new_native))
}

fn current_release() -> ShippedFiles {
    ShippedFiles::clone(&shipped_shaders())
}

/// A release in which `Surface` has another field. Every shader that makes a `Surface` changes with it.
fn with_new_surface_field() -> ShippedFiles {
    let mut release = current_release()
        .with_change("lib/surface.wgsl", |text| text.replace("struct Surface {", "struct Surface {\n    wetness: f32,"))
        .with_change("lib/frame.wgsl", |text| text.replace("Surface(\n", "Surface(0.0,\n"));
    for pass in ["passes/geometry.wgsl", "passes/bake.wgsl"] {
        release = release.with_change(pass, |text| text.replace("Surface(\n", "Surface(0.0,\n"));
    }
    release
}

/// The colour of the ground where `node` is its surface, and all problems.
fn draw(library: Library, node: Json) -> ([u8; 3], Vec<Diagnostic>) {
    let nodes = json!({ "node": node, "scene": { "type": "scene", "inputs": { "surface": wire("node") } } });
    let plan = Plan::new(&graph(nodes, "scene"), Arc::new(library), ".".as_ref());
    let settings = RenderSettings { samples: 1, ..RenderSettings::new([8, 8]) };
    let picture = Evaluator::new(None).draw(&plan, plan.picture().unwrap(), &settings).unwrap();
    (picture.to_rgb8().get_pixel(4, 7).0, [plan.problems.clone(), plan.library.warnings()].concat())
}

fn red() -> Json {
    json!({ "type": "color", "inputs": { "value": "#FF0000" } })
}

fn with_color_node_swizzled(release: ShippedFiles) -> ShippedFiles {
    release.with_change("nodes/color.wgsl", |text| text.replace("return value", "return value.grb"))
}

#[test]
fn untouched_copies_are_replaced_by_the_built_ins_whatever_their_line_endings() {
    for ending in ["\n", "\r\n"] {
        let project = OldProject::new();
        for (path, file) in shipped_shaders().iter() {
            project.0.write(path, file.current.replace('\n', ending));
        }
        let library = project.open(with_color_node_swizzled(with_new_surface_field()));
        assert_eq!(draw(library, red()), (GREEN, Vec::new()));
    }
}

#[test]
fn an_untouched_copy_that_a_graph_embeds_is_replaced_too() {
    let copy = current_release().get("nodes/color.wgsl").unwrap().current.replace('\n', "\r\n");
    let embedded = Embedded { shaders: [("nodes/color.wgsl".to_owned(), copy)].into(), ..Embedded::default() };
    let library = library_of(with_color_node_swizzled(current_release()), None)
        .reload_with(&TempDir::new().path(""), Arc::new(embedded));
    assert_eq!(draw(library, red()), (GREEN, Vec::new()));
}

#[test]
fn an_edited_node_keeps_its_effect_and_an_input_that_it_lacks_is_a_warning() {
    let project = OldProject::new();
    project.edit("nodes/color.wgsl", "return value", "return value.gbr");
    let release =
        current_release().with_change("nodes/color.wgsl", |text| text.replace("fn color(", "fn color(gain: f32,"));
    let node = json!({ "type": "color", "inputs": { "value": "#FF0000", "gain": 2 } });
    let (ground, problems) = draw(project.open(release), node);
    assert_eq!((ground, problems.len()), (BLUE, 1));
    assert!(!problems[0].is_error() && problems[0].message.contains("color.wgsl has no input \"gain\""));
}

#[test]
fn edited_library_files_and_passes_keep_their_effect_and_get_the_rest_of_the_new_release() {
    let project = OldProject::new();
    project.edit("lib/surface.wgsl", "struct Surface {", "const MINE = 1.0;\n\nstruct Surface { // My note.");
    project.edit("passes/geometry.wgsl", "const MAX_LIFT = 8.0", "const MAX_LIFT = 20.0");
    project.edit("passes/picture.wgsl", "= shade(point)", "= MINE * shade(point).grb");
    assert_eq!(draw(project.open(with_new_surface_field()), red()), (GREEN, Vec::new()));
}

#[test]
fn a_users_library_file_gains_new_functions_and_its_own_of_the_same_name_wins_in_the_users_nodes() {
    let release = || {
        let node = "#include \"../lib/paint.wgsl\"\nfn painted() -> Color { return first() + second(); }";
        let functions = "fn first() -> Color { return Color(1, 0, 0); }\nfn second() -> Color { return Color(); }";
        current_release()
            .with_change("lib/paint.wgsl", |_| functions.to_owned())
            .with_change("nodes/painted.wgsl", |_| node.to_owned())
    };
    let project = OldProject::new();
    let mine = "#include \"../lib/paint.wgsl\"\nfn mine() -> Color { return first() + second(); }";
    project.0.write("nodes/mine.wgsl", mine);
    for (users_file, expected) in [("fn other() {}", RED), ("fn first() -> Color { return Color(0, 0, 1); }", BLUE)] {
        project.0.write("lib/paint.wgsl", users_file);
        assert_eq!(draw(project.open(release()), json!({ "type": "mine" })), (expected, Vec::new()));
        assert_eq!(draw(project.open(release()), json!({ "type": "painted" })), (RED, Vec::new()));
    }
}

#[test]
fn an_edit_that_cannot_be_merged_gives_a_warning_and_the_other_edits_stay() {
    let project = OldProject::new();
    project.edit("lib/frame.wgsl", "/ 720.0", "/ 1080.0");
    project.edit("passes/picture.wgsl", "= shade(point)", "= shade(point).grb");
    let before = project.read("lib/frame.wgsl");
    let (ground, problems) = draw(project.open(with_new_surface_field()), red());
    assert_eq!((ground, problems.len()), (GREEN, 1));
    let warning = problems[0].to_string();
    assert!(warning.contains("frame.wgsl:1:1: warning") && warning.contains("built-in file is used"), "{warning}");
    assert_eq!(project.read("lib/frame.wgsl"), before);
}

#[test]
fn a_typo_in_an_old_copy_is_still_an_error_on_its_own_line() {
    let project = OldProject::new();
    project.edit("passes/geometry.wgsl", "const NEAREST", "const BROKEN = oops;\nconst NEAREST");
    let line = project.read("passes/geometry.wgsl").lines().position(|line| line.contains("oops")).unwrap() + 1;
    let library = project.open(with_new_surface_field());
    assert_eq!(library.warnings(), Vec::new());
    let plan = Plan::new(&graph(json!({ "scene": { "type": "scene" } }), "scene"), Arc::new(library), ".".as_ref());
    let error = crate::compile::ProgramKind::Geometry(None).compile(&plan).err().unwrap();
    assert!(error.to_string().contains(&format!("geometry.wgsl:{line}:16: error")), "{error}");
}

#[test]
fn a_users_file_overrides_a_new_native_node_of_the_same_name() {
    let folder = TempDir::new();
    folder.write("nodes/model.wgsl", "fn model() -> Color { return Color(0, 1, 0); }");
    let built_in = library_of(current_release(), Some(NodeType::native("model", Stage::Scene, "", Vec::new())));
    let library = built_in.reload(&folder.path(""));
    assert_eq!(library.reload(&folder.path("elsewhere")).node_type("model").unwrap().stage, Stage::Scene);
    assert_eq!(draw(library, json!({ "type": "model" })), (GREEN, Vec::new()));
}
