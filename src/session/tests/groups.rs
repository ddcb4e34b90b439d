//! Node types that are graphs.

use serde_json::{Value as Json, json};

use super::{open_watched, surface_graph};
use crate::evaluate::{Evaluator, RenderSettings};
use crate::graph::{Edit, Input};
use crate::session::{Document, Grouping, Project};
use crate::testing::{TempDir, poll_until, wire};
use crate::tools::probe;

fn group(inputs: Json, nodes: Json) -> String {
    let group = json!({ "inputs": inputs, "outputs": { "out": "last.out" } });
    format!("{:#}", json!({ "version": 1, "group": group, "nodes": nodes }))
}

fn adder(amount: f32) -> String {
    let nodes = json!({ "last": { "type": "combine", "inputs": { "a": 0.5, "b": amount, "mode": "add" } } });
    group(json!({ "x": ["last.a"] }), nodes)
}

fn open(folder: &TempDir, node: Json) -> Document {
    open_watched(folder.write("g.json", surface_graph("it", node)))
}

fn read(document: &Document, id: &str) -> Vec<f32> {
    let settings = RenderSettings::new([4, 4]);
    let values = probe(&mut Evaluator::new(None).on(&Default::default(), document.plan(), &settings), [2, 2]).unwrap();
    values.into_iter().find(|value| value.node == id).unwrap().numbers
}

fn picture(evaluator: &mut Evaluator, document: &Document) -> image::DynamicImage {
    let settings = RenderSettings { samples: 1, ..RenderSettings::new([96, 54]) };
    evaluator.draw(document.plan(), document.step_to_draw(None).unwrap(), &settings).unwrap()
}

#[test]
fn groups_nest_take_values_are_entered_and_reload() {
    let folder = TempDir::new();
    folder.write("shaders/nodes/plus.group.json", adder(1.0));
    let twice = json!({ "first": { "type": "plus" }, "last": { "type": "plus", "inputs": { "x": wire("first") } } });
    folder.write("shaders/nodes/twice.group.json", group(json!({ "x": ["first.x"] }), twice));
    assert_eq!(read(&open(&folder, json!({ "type": "twice" })), "it"), [2.5]);

    let mut document = open(&folder, json!({ "type": "twice", "inputs": { "x": 10 } }));
    assert_eq!([read(&document, "it"), read(&document, "it/first")], [[12.0], [11.0]]);
    assert_eq!(read(&document.enter("it").unwrap().enter("last").unwrap(), "last"), [12.0]);
    folder.write("shaders/nodes/plus.group.json", adder(3.0));
    poll_until(|| document.refresh() && read(&document, "it") == [16.0]);
    document.edit(Edit::Bypass { id: "it".into(), on: true });
    assert!(document.check().is_empty() && document.plan().find("it/first").is_none());
}

#[test]
fn errors_in_and_around_a_group_have_locations() {
    let folder = TempDir::new();
    let holding = |type_name: &str| group(json!({}), json!({ "last": { "type": type_name } }));
    for (name, text) in [
        ("plus", adder(1.0)),
        ("hen", holding("egg")),
        ("egg", holding("hen")),
        ("dangling", adder(1.0).replace("last.a", "last.q")),
        ("duplicate", group(json!({ "a": ["last.a"], "b": ["last.a"] }), json!({ "last": { "type": "combine" } }))),
        ("malformed", adder(1.0).replace("last.a", "a")),
        ("wrong", adder(1.0).replace("\"add\"", "\"ad\"")),
    ] {
        folder.write(&format!("shaders/nodes/{name}.group.json"), text);
    }
    for (node, span, expected) in [
        (json!({ "type": "hen" }), ".group.json:11:", "a group cannot hold itself: egg -> hen -> egg"),
        (json!({ "type": "dangling" }), "dangling.group.json:3:", "names last.q, which is not there"),
        (json!({ "type": "duplicate" }), "duplicate.group.json:3:", "and so does an input before it"),
        (json!({ "type": "malformed" }), "malformed.group.json:3:", "must be ID.NAME"),
        (json!({ "type": "wrong" }), "wrong.group.json:19:", "node \"it/last\": input \"mode\" has no choice"),
        (json!({ "type": "plus", "inputs": { "y": 1 } }), "g.json:7:", "plus has no input \"y\""),
        (json!({ "type": "plus", "inputs": { "x": true } }), "g.json:7:", "takes a number"),
    ] {
        let problems = open(&folder, node).problems();
        let errors: Vec<_> = problems.iter().filter(|problem| problem.is_error()).map(ToString::to_string).collect();
        assert!(errors.len() == 1 && errors[0].contains(span) && errors[0].contains(expected), "{errors:?}");
    }
}

#[test]
fn groups_that_expand_to_too_many_nodes_are_rejected_before_inlining() {
    let folder = TempDir::new();
    for level in 0..9 {
        let type_name = if level == 0 { "number".to_owned() } else { format!("g{}", level - 1) };
        let ids = (0..9).map(|index| index.to_string()).chain(["last".to_owned()]);
        let nodes: Json = ids.map(|id| (id, json!({ "type": type_name }))).collect();
        folder.write(&format!("shaders/nodes/g{level}.group.json"), group(json!({}), nodes));
    }
    assert!(open(&folder, json!({ "type": "g8" })).problems()[0].message.contains("more than 20000 nodes"));
}

#[test]
fn collapsing_any_stage_and_the_shipped_light_leave_the_picture_as_it_was() {
    let folder = TempDir::new();
    let mut evaluator = Evaluator::new(None);
    let mut document =
        Document::open(Project::at_file(folder.write("g.json", r#"{ "version": 1, "extends": "journey" }"#)));
    let before = picture(&mut evaluator, &document);
    for (name, ids) in [
        ("hills", "bank hollow"),
        ("sheen", "rim ocean shine"),
        ("lens", "grade tonemap"),
        ("view", "scene bloom lens sheen"),
    ] {
        let mut grouping =
            Grouping::new(&document, document.graph().subgraph(|id| ids.split(' ').any(|member| member == id)));
        grouping.name = name.to_owned();
        grouping.make(&mut document).unwrap();
        assert!(picture(&mut evaluator, &document) == before, "{name}");
    }
    assert_eq!(document.plan().library.node_type("sheen").unwrap().inputs.len(), 1);
    document.edit(Edit::Add { id: "light".into(), type_name: "sand_light".into(), at: None });
    document.edit(Edit::set("fog", "color", Some(Input::Wire(crate::graph::Wire::new("light", None)))));
    assert!(picture(&mut evaluator, &document) == before);
}
