//! Graphs that extend others.

use serde_json::{Value as Json, json};

use super::open_watched;
use crate::graph::{Edit, Input};
use crate::library::BUILT_IN;
use crate::session::{Document, Project, presets};
use crate::testing::{TempDir, graph_text, poll_until, wire};

fn base(power: u32) -> String {
    let nodes = json!({
        "grain": { "type": "grain_normal" },
        "rim": { "type": "rim", "inputs": { "normal": wire("grain"), "power": power, "strength": power, "color": "#FF0000" } },
        "scene": { "type": "scene", "inputs": { "surface": wire("rim") } },
    });
    graph_text(nodes, "scene")
}

fn open(folder: &TempDir, extends: &str, nodes: Json) -> Document {
    let text = json!({ "version": 1, "extends": extends, "nodes": nodes });
    open_watched(folder.write("v.json", format!("{text:#}")))
}

fn value(document: &Document, input: &str) -> Option<Json> {
    let Input::Value(json) = document.graph().nodes.get("rim")?.inputs.get(input)? else { return None };
    Some(json.clone())
}

fn saved_nodes(document: &Document) -> Json {
    serde_json::from_str::<Json>(&document.graph().to_json()).unwrap()["nodes"].clone()
}

#[test]
fn every_preset_and_group_is_stored_as_the_lab_saves_it_and_is_left_to_be_arranged() {
    // A file keeps its format version until its content changes.
    let is_body = |line: &&str| !line.starts_with("  \"version\"") && !line.starts_with("  \"extends\"");
    let body = |text: &str| text.lines().filter(is_body).collect::<Vec<_>>().join("\n");
    for (name, text) in presets() {
        let document = Document::open(Project::preset(name).unwrap());
        assert_eq!(body(&document.graph().to_json()), body(text));
        assert!(document.graph().is_arranged_automatically(), "{name}");
    }
    let group = crate::compile::built_in_library().node_type("sand_light").unwrap().group.clone().unwrap();
    assert_eq!(body(BUILT_IN.get_file(&group.path).unwrap().contents_utf8().unwrap()), body(&group.graph.to_json()));
}

#[test]
fn a_variant_changes_resets_adds_and_removes_and_is_saved_as_just_that() {
    let folder = TempDir::new();
    folder.write("base.json", base(1));
    let nodes = json!({
        "grain": null,
        "rim": { "inputs": { "power": 5, "strength": 1, "color": null } },
        "scene": { "bypass": true, "inputs": { "sky": wire("sky") } },
        "sky": { "type": "sky", "inputs": {} },
    });
    let document = open(&folder, "base.json", nodes.clone());
    assert!(document.problems().iter().map(|problem| &problem.message).eq(["it is bypassed, so the image is empty"]));
    assert!(document.graph().nodes.keys().eq(["rim", "scene", "sky"]));
    assert!(document.graph().nodes["rim"].inputs.keys().eq(["power", "strength"]));
    assert_eq!(value(&document, "power"), Some(json!(5)));
    assert_eq!(saved_nodes(&document), nodes);
}

#[test]
fn a_change_to_any_base_applies_under_unsaved_edits_and_their_undo() {
    let folder = TempDir::new();
    folder.write("far/base.json", base(1));
    folder.write("far/middle.json", r#"{ "version": 1, "extends": "base.json" }"#);
    let mut document = open(&folder, "far/middle.json", json!({ "rim": { "inputs": { "strength": 1 } } }));
    document.edit(Edit::set("rim", "color", Some(Input::Value(json!("#00FF00")))));
    folder.write("far/base.json", base(2));
    poll_until(|| document.refresh() && value(&document, "power") == Some(json!(2)));
    assert_eq!(saved_nodes(&document), json!({ "rim": { "inputs": { "strength": 1, "color": "#00FF00" } } }));
    assert!(document.is_modified() && !document.has_conflict());
    document.undo();
    assert!(value(&document, "power") == Some(json!(2)) && !document.is_modified() && !document.history().can_undo());
}

#[test]
fn a_cycle_a_missing_base_and_a_vanished_node_are_explained() {
    let folder = TempDir::new();
    folder.write("base.json", base(1));
    folder.write("loop.json", r#"{ "version": 1, "extends": "v.json" }"#);
    let orphan = json!({ "rin": { "inputs": { "power": 2 } } });
    for (extends, expected) in [
        ("loop.json", "loop.json:1:28: error: the graphs extend one another in a cycle"),
        ("v.json", "v.json:3:14: error: the graphs extend one another in a cycle"),
        ("jorney", "did you mean \"journey\"?"),
        ("base", "did you mean \"base.json\"?"),
        ("base.json", "v.json:5:5: error: node \"rin\": the base \"base.json\" has no node \"rin\""),
    ] {
        let problem = open(&folder, extends, orphan.clone()).problems()[0].to_string();
        assert!(problem.contains(expected), "{problem}");
    }
    assert_eq!(saved_nodes(&open(&folder, "base.json", orphan.clone())), orphan);

    let misspelt = open(&folder, "base.json", json!({ "rim": { "inputs": { "pwer": null } } }));
    assert!(misspelt.problems()[0].message.contains("\"power\"?"));
    let mut document = open(&folder, "later/base.json", json!({}));
    folder.write("later/base.json", base(3));
    poll_until(|| document.refresh() && value(&document, "power") == Some(json!(3)));
}

#[test]
fn a_variant_keeps_its_base_and_files_when_it_moves_and_never_replaces_its_base() {
    let folder = TempDir::new();
    folder.write("a/grain.png", "");
    let nodes = json!({ "rim": { "type": "texture", "inputs": { "path": "grain.png" } } });
    let base = folder.write("a/base.json", graph_text(nodes, "rim"));
    let mut document = open(&folder, "a/base.json", json!({}));
    assert!(document.save_as(&base).unwrap_err().message.contains("extends it"));
    document.save_as(&folder.path("b/moved.json")).unwrap();
    assert_eq!((value(&document, "path"), saved_nodes(&document)), (Some(json!("../a/grain.png")), json!({})));
}

#[test]
fn a_version_1_variant_is_saved_with_its_presets_first_number_and_a_version_2_one_as_it_was() {
    let folder = TempDir::new();
    for (version, saved) in [(1, "snow@1"), (2, "snow")] {
        let file = folder.write("g.json", json!({ "version": version, "extends": "snow" }).to_string());
        Document::open(Project::at_file(file.clone())).save_as(&file).unwrap();
        let written: serde_json::Value = serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
        assert_eq!(written, json!({ "version": 3, "extends": saved, "nodes": {} }));
    }
}
