use proptest::prelude::*;
use serde_json::json;

use super::*;
use crate::source::Source;

const SMALL: &str = r#"{
  "version": 1, // people write comments
  "nodes": {
    "a": { "type": "number" },
    "b": { "type": "rim", "inputs": { "power": { "from": "a" }, "strength": 2, } },
    "c": { "type": "bloom", "inputs": { "image": { "from": "b.out" } } }
  },
  "output": "c",
  "layout": { "a": [0.1, -20] }
}"#;

fn read(text: &str) -> Graph {
    Graph::read(&Source::new("g.json", text)).unwrap().0
}

fn read_error(text: &str) -> String {
    let error = Graph::read(&Source::new("g.json", text)).unwrap_err();
    format!("{}: {}", error.span.as_ref().unwrap(), error.headline())
}

fn set(id: &str, input: &str, value: Json) -> Edit {
    Edit::Set { id: id.into(), input: input.into(), to: Some(Input::Value(value)) }
}

#[test]
fn saving_twice_gives_the_same_bytes() {
    let saved = read(SMALL).to_json();
    assert_eq!(read(&saved), read(SMALL));
    assert_eq!(read(&saved).to_json(), saved);
    assert!(saved.contains("\"a\": [0.1, -20]"));
}

#[test]
fn setting_a_value_changes_one_line_of_the_file() {
    let before = read(SMALL).to_json();
    for (id, input) in [("b", "strength"), ("b", "color"), ("a", "value")] {
        let mut graph = read(SMALL);
        graph.apply(set(id, input, json!([7, 8, 9])));
        let after = graph.to_json();
        let new_lines: Vec<_> = after.lines().filter(|line| !before.lines().any(|old| old == *line)).collect();
        assert_eq!(new_lines.len(), 1, "{after}");
        assert!(after.lines().count() <= before.lines().count() + 1);
    }
}

#[test]
fn unknown_keys_are_reported_and_kept() {
    let text = r#"{"version": 3, "author": {"x": [1]},
        "nodes": {"a": {"type": "?", "tint": 3, "inputs": {"i": {"from": "a", "note": "hi"}}}}}"#;
    let (graph, warnings) = Graph::read(&Source::new("g.json", text)).unwrap();
    assert_eq!(warnings.len(), 3);
    let parse = |text| serde_json::from_str::<Json>(text).unwrap();
    assert_eq!(parse(&graph.to_json()), parse(text));
}

#[test]
fn a_malformed_file_is_rejected_with_its_location() {
    let malformed = [
        "",
        "[]",
        "{\"version\": 1,\n \"nodes\": {\"a\" {}}}",
        r#"{"nodes": {}}"#,
        r#"{"nodes": 5, "version": 4}"#,
        r#"{"version": 1, "nodes": {"a": {"type": "x"}, "a": {"type": "y"}}}"#,
        r#"{"version": 1, "nodes": {"a": {}}}"#,
        r#"{"version": 1, "nodes": {"a": {"type": "x", "inputs": {"v": 1e999}}}}"#,
        r#"{"version": 1, "layout": {"a": [1e300, 0]}}"#,
    ];
    insta::assert_snapshot!(malformed.map(read_error).join("\n"));
}

#[test]
fn an_id_with_a_dot_takes_precedence_over_an_output_name() {
    let graph = read(
        r#"{"version": 1, "nodes": {"x": {"type": "t", "inputs": {"p": {"from": "a.b"}, "q": {"from": "a.b.y"}}}, "a.b": {"type": "t"}}}"#,
    );
    let wires: Vec<_> = graph.nodes["x"].wires().map(|(_, wire)| wire.clone()).collect();
    assert_eq!(wires, [Wire::new("a.b", None), Wire::new("a.b", Some("y"))]);
}

#[test]
fn removing_a_node_removes_its_wires_and_moves_the_output_upstream() {
    let mut graph = read(SMALL);
    graph.apply(Edit::Remove { id: "a".into() });
    assert_eq!(graph.nodes["b"].inputs.keys().collect::<Vec<_>>(), ["strength"]);
    graph.apply(Edit::Remove { id: "c".into() });
    assert_eq!(graph.output.as_deref(), Some("b"));
}

#[test]
fn a_gesture_is_one_undo_step() {
    let mut graph = read(SMALL);
    let mut history = History::default();
    for value in 3..6 {
        history.record(&graph);
        graph.apply(set("b", "strength", json!(value)));
    }
    let edited = graph.clone();
    history.undo(&mut graph);
    assert_eq!(graph, read(SMALL));
    assert!(!history.can_undo());
    history.redo(&mut graph);
    assert_eq!(graph, edited);
}

#[test]
fn an_override_is_json_or_else_a_bare_string() {
    let mut graph = read(SMALL);
    for text in ["b.color=#FF0000", "b.strength=[1,2]", r#"a.value={"from":"b"}"#, "c.bypass=true"] {
        text.parse::<Override>().unwrap().apply(&mut graph).unwrap();
    }
    assert_eq!(graph.nodes["b"].inputs["color"], Input::Value(json!("#FF0000")));
    assert_eq!(graph.nodes["b"].inputs["strength"], Input::Value(json!([1, 2])));
    assert_eq!(graph.nodes["a"].inputs["value"], Input::Wire(Wire::new("b", None)));
    assert!(graph.nodes["c"].bypass);
    assert!("nodot=3".parse::<Override>().is_err());
}

#[test]
fn renaming_updates_wires_layout_and_output_and_rejects_an_ambiguous_id() {
    let mut graph = read(SMALL);
    for (id, to) in [("a", "first"), ("c", "last"), ("b", "last"), ("b", ""), ("first", "b.out")] {
        graph.apply(Edit::Rename { id: id.into(), to: to.into() });
    }
    assert_eq!(graph, read(&SMALL.replace("\"a\"", "\"first\"").replace("\"c\"", "\"last\"")));
}

#[test]
fn pasted_nodes_keep_wires_to_each_other_and_to_existing_nodes() {
    let subgraph = read(SMALL).subgraph(|id| id != "a");
    for (mut graph, wires) in [(read(SMALL), "a b.out a b_2.out"), (Graph::default(), "b.out")] {
        graph.paste_edits(&subgraph, [0.0; 2]).into_iter().for_each(|edit| graph.apply(edit));
        assert_eq!(graph.wires().map(|(_, _, wire)| wire.to_string()).collect::<Vec<_>>().join(" "), wires);
    }
}

#[test]
fn an_inlined_node_whose_id_is_taken_replaces_no_other() {
    let graph_of = |nodes| read(&json!({ "version": 2, "nodes": nodes }).to_string());
    let mut graph = graph_of(json!({ "g": { "type": "group" }, "g/a": { "type": "sky" } }));
    let mut group = graph_of(json!({ "a": { "type": "rim" }, "a_2": { "type": "ocean" } }));
    group.interface = Some(Default::default());
    graph.inline("g", &group, "g/");
    let nodes: Vec<_> = graph.nodes.iter().map(|(id, node)| (id.as_str(), node.type_name.as_str())).collect();
    assert_eq!(nodes, [("g/a", "sky"), ("g/a_3", "rim"), ("g/a_2", "ocean")]);
}

#[test]
fn a_copied_model_takes_its_embedded_companions_along_and_no_other_file() {
    let text = json!({
        "version": 2,
        "nodes": { "hut": { "type": "model", "inputs": { "path": "hut.gltf" } } },
        "embedded": { "files": { "hut.gltf": "AA==", "hut.gltf/hut.bin": "AQ==", "hut.gltf.png": "Ag==" } },
    });
    let subgraph = read(&text.to_string()).subgraph(|_| true);
    assert_eq!(subgraph.embedded.files.keys().collect::<Vec<_>>(), ["hut.gltf", "hut.gltf/hut.bin"]);
}

#[test]
fn comment_frames_are_saved_and_anything_else_under_their_key_is_kept() {
    for (frames, count) in [(json!([{ "title": "Light", "area": [0, 1.5, 2, 3] }]), 1), (json!(["mine"]), 0)] {
        let graph = read(&json!({ "version": 1, "comment_frames": frames }).to_string());
        assert_eq!(graph.comment_frames.len(), count);
        assert_eq!(serde_json::from_str::<Json>(&graph.to_json()).unwrap()["comment_frames"], frames);
    }
}

proptest! {
    #![proptest_config(crate::testing::fixed_seed_config(256))]

    #[test]
    fn any_names_and_numbers_round_trip(id in ".*", input in ".*", text in "(?s).*", number in -1e30..1e30_f64) {
        let mut graph = Graph { name: Some(text.clone()), ..Graph::default() };
        graph.apply(Edit::Add { id: id.clone(), type_name: text.clone(), at: Some([number as f32 % 1e6, 0.0]) });
        graph.apply(set(&id, &input, json!([number, text])));
        prop_assert_eq!(read(&graph.to_json()), graph);
    }

    #[test]
    fn a_corrupt_file_is_parsed_or_rejected_with_a_location(at in 0..SMALL.len(), cut in 0..9_usize, patch in "[\"{}\\[\\],:0e\\\\é-]{0,3}") {
        let text = format!("{}{patch}{}", &SMALL[..at], &SMALL[(at + cut).min(SMALL.len())..]);
        match Graph::read(&Source::new("g.json", text)) {
            Ok((graph, _)) => prop_assert_eq!(read(&graph.to_json()), graph),
            Err(error) => prop_assert!(error.to_string().starts_with("g.json:")),
        }
    }
}

#[test]
fn comments_stay_with_their_keys_and_none_is_lost() {
    let old = r#"// head
{ "version": 1, // beside a value
  "nodes": {
    // above a node
    "a": { "type": "x", "inputs": { "url": "http://no/comment" } }, // beside a node
    "b": {
      "type": "y",
      "inputs": {
        "kept": [1, /* in a list */ 2], // second on its line
        "reset": 1 // of an input that goes
        /* last, and
           long */
      }
    },
    // of a node that goes
    "c": { "type": "z" }
  }
} // foot"#;
    let reset = Edit::set("b", "reset", None);
    let graph = read(old).edited([reset, Edit::Remove { id: "c".into() }, set("a", "new", json!(2))]);
    let save = |old: &str| with_comments(graph.to_json(), &Source::new("g.json", old));
    insta::assert_snapshot!(save(old));
    assert_eq!(read(&save(old)), graph);
    assert_eq!(save(&save(old)), save(old));
    assert_eq!(save(&old.replace('\n', "\r\n")), save(old));
}

#[test]
fn a_comment_between_any_two_tokens_is_kept_and_does_not_change_the_graph() {
    let graph = read(SMALL);
    let saved = read(SMALL).to_json();
    for (at, _) in saved.match_indices(['{', '}', '[', ']', ':', ',']) {
        let old = format!("{}/* one\n */ // two\n/* three */{}", &saved[..at], &saved[at..]);
        let new = with_comments(saved.clone(), &Source::new("g.json", old));
        assert!(read(&new) == graph && ["one\n", "two", "three"].iter().all(|word| new.contains(word)), "{new}");
    }
}

#[test]
fn pasted_nodes_keep_their_own_files_where_the_target_has_others_of_that_name() {
    let graph_with = |content: Option<&str>| {
        let files = content.map_or(json!({}), |content| json!({ "a.png": content }));
        let nodes = json!({ "map": { "type": "texture", "inputs": { "path": "a.png" } } });
        read(&json!({ "version": 3, "nodes": nodes, "embedded": { "files": files } }).to_string())
    };
    let content = |graph: &Graph, id: &str| {
        let Input::Value(path) = &graph.nodes[id].inputs["path"] else { panic!() };
        graph.embedded.files.get(path.as_str().unwrap()).cloned()
    };
    for sides in [[Some("AAAA"), Some("BBBB")], [Some("AAAA"), None], [None, Some("BBBB")], [Some("AAAA"); 2]] {
        let [target, copied] = sides.map(graph_with);
        let joined = target.edited(target.paste_edits(&copied, [0.0; 2]));
        assert!(
            [content(&joined, "map"), content(&joined, "map_2")] == [content(&target, "map"), content(&copied, "map")]
        );
    }
}
