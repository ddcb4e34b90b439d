//! Whatever a user writes gives a result or a message, never a panic.

use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::{Value as Json, json};

use crate::assets::ColorTable;
use crate::compile::{Plan, ProgramKind, built_in_library};
use crate::graph::{Graph, Input, Variant};
use crate::library::{BUILT_IN, PortDefault};
use crate::session::loaded_graph::LoadedGraph;
use crate::session::{Project, presets};
use crate::source::{FileStamp, Source};
use crate::testing::{TempDir, fixed_seed_config, graph, wire};

/// Nodes of any type, with inputs that are mostly wires to earlier nodes.
fn graphs() -> impl Strategy<Value = Graph> {
    let others = vec![json!("#aBc123"), json!("add"), json!(true), json!(null), json!([[1, 2]]), json!({})];
    let value = prop_oneof![
        any::<f32>().prop_map(|number| json!(number)),
        (0..5_u8).prop_map(|count| json!(vec![0.5; count.into()])),
        prop::sample::select(others),
    ];
    let input = (any::<Index>(), any::<Index>(), prop::option::weighted(0.2, value));
    let node =
        ("\\PC{0,4}|fn|a\\.b|\"\n", any::<Index>(), prop::bool::weighted(0.15), prop::collection::vec(input, 0..3));
    prop::collection::vec(node, 1..12).prop_map(|picks| {
        let library = built_in_library();
        let node_types: Vec<_> = library.node_types().collect();
        let mut nodes = json!({ "scene": { "type": "scene" } });
        for (id, node_type, bypass, inputs) in picks.iter().filter(|pick| pick.0 != "scene") {
            let node_type = node_type.get(&node_types);
            let mut given = json!({});
            let ids: Vec<String> = nodes.as_object().unwrap().keys().cloned().collect();
            for (port, source, value) in inputs.iter().filter(|_| !node_type.inputs.is_empty()) {
                given[&port.get(&node_type.inputs).name] =
                    value.clone().unwrap_or_else(|| wire(&ids[source.index(ids.len())]));
            }
            for port in node_type.inputs.iter().filter(|port| port.default == PortDefault::Required) {
                given[&port.name] = wire(&ids[0]);
            }
            nodes[id] = json!({ "type": node_type.name, "bypass": bypass, "inputs": given });
            nodes["scene"]["inputs"] = json!({ "surface": wire(id) });
        }
        graph(nodes, "scene")
    })
}

/// Ranges of a text to replace with tokens that have a meaning in one of the formats.
fn mutations() -> impl Strategy<Value = Vec<(Index, usize, &'static str)>> {
    let pieces = [
        "", "{", "}", "(", ")", "[", ",", "\"", "\n", "//", "/*", "#", "@", "<", "=", "-", "1e99", "砂", "\0", "\\",
        "fn ", ":", "Any",
    ];
    prop::collection::vec((any::<Index>(), 0..12_usize, prop::sample::select(pieces.to_vec())), 1..4)
}

fn mutated(text: &str, changes: &[(Index, usize, &str)]) -> String {
    changes.iter().fold(text.to_owned(), |text, (at, length, piece)| {
        let start = text.floor_char_boundary(at.index(text.len() + 1));
        [&text[..start], piece, &text[text.floor_char_boundary(start + length)..]].concat()
    })
}

fn compile_all(plan: &Plan) -> Result<(), String> {
    assert!(plan.problems.iter().all(|problem| !problem.to_string().is_empty()));
    ProgramKind::all(plan)
        .try_for_each(|program_kind| program_kind.compile(plan).map(drop).map_err(|problem| problem.to_string()))
}

proptest! {
    #![proptest_config(fixed_seed_config(300))]

    #[test]
    fn whatever_passes_the_check_compiles_and_the_rest_is_explained(graph in graphs()) {
        let plan = Plan::new(&graph, built_in_library(), Path::new("."));
        prop_assert_eq!(compile_all(&plan), Ok(()));
        let is_planned = |(id, node): (&String, &crate::graph::Node)| node.bypass || plan.find(id).is_some();
        prop_assert!(graph.nodes.iter().all(is_planned) || !plan.problems.is_empty());
    }

    #[test]
    fn any_graph_is_the_same_after_saving_and_loading(graph in graphs()) {
        let (again, _) = Graph::read(&Source::new("g.json", graph.to_json())).unwrap();
        prop_assert_eq!(again.to_json(), graph.to_json());
        prop_assert_eq!(again, graph);
    }

    #[test]
    fn any_graph_is_the_same_after_being_saved_as_a_variant_of_any_other(base in graphs(), mut graph in graphs()) {
        // No input takes `null`, and in a variant it means the default.
        graph.nodes.values_mut().for_each(|node| node.inputs.retain(|_, input| *input != Input::Value(Json::Null)));
        let variant = Variant::new("base".to_owned(), true, base);
        graph.variant = Some(variant.clone());
        let (again, _) = Graph::read_with(&Source::new("g.json", graph.to_json()), &mut |_, _, _| Ok(variant.clone())).unwrap();
        prop_assert_eq!((again.nodes, again.output), (graph.nodes, graph.output));
    }

    #[test]
    fn a_mutated_graph_opens_or_gives_an_error_with_a_span(preset in any::<Index>(), changes in mutations()) {
        let text = mutated(preset.get(&presets().collect::<Vec<_>>()).1, &changes);
        match LoadedGraph::of_text(&Project::untitled(), Ok(Source::new("g.json", &text)), &built_in_library()).outcome {
            Ok((graph, _)) => {
                let plan = Plan::new(&graph, built_in_library(), Path::new("."));
                prop_assert!(plan.problems.iter().all(|problem| problem.span.is_some()));
                prop_assert!(serde_json::from_str::<Json>(&graph.to_json()).is_ok());
            }
            Err(problem) => prop_assert!(problem.excerpt().is_some()),
        }
    }

    #[test]
    fn a_mutated_node_file_compiles_or_gives_an_error_with_a_span(file in any::<Index>(), changes in mutations()) {
        let folder = TempDir::new();
        let file = *file.get(&BUILT_IN.get_dir("nodes").unwrap().files().collect::<Vec<_>>());
        folder.write(file.path().to_str().unwrap(), mutated(file.contents_utf8().unwrap(), &changes));
        let library = Arc::new(built_in_library().reload(&folder.path("")));
        prop_assert!(library.problems().all(|(_, problem)| problem.excerpt().is_some()));
        let nodes = json!({ "it": { "type": crate::library::node_name(file.path()) } });
        prop_assert_eq!(compile_all(&Plan::new(&graph(nodes, "it"), library, Path::new("."))), Ok(()));
    }

    #[test]
    fn a_mutated_colour_table_is_complete_or_gives_an_error_with_a_span(changes in mutations()) {
        let text = format!("TITLE \"t\"\nLUT_3D_SIZE 2\nDOMAIN_MAX 1 1 1\n{}", "0.25 0.5 1\n".repeat(8));
        let file = FileStamp::embedded("a.cube", mutated(&text, &changes).into_bytes().into());
        match ColorTable::read(&file).map(ColorTable::into_asset) {
            Ok(table) => prop_assert_eq!(table.levels()[0].len(), 8 * table.size[0].pow(3) as usize),
            Err(problem) => prop_assert!(problem.excerpt().is_some()),
        }
    }
}
