use serde_json::{Map, Value as Json, json};

use super::*;
use crate::testing::{Scratch, graph, plan, wire};

fn small() -> Json {
    json!({
        "grain": { "type": "grain_normal" },
        "edge": { "type": "rim", "inputs": { "normal": wire("grain"), "power": 3 } },
        "half": { "type": "number" },
        "sum": { "type": "combine", "inputs": { "a": wire("edge"), "b": wire("half"), "mode": "add" } },
        "spare": { "type": "ocean" },
        "scene": { "type": "scene", "inputs": { "surface": wire("sum") } },
    })
}

fn picture(plan: &Plan) -> ProgramKind {
    assert_eq!(plan.problems, []);
    ProgramKind::Picture(plan.main_scene().unwrap())
}

fn wgsl(plan: &Plan) -> String {
    picture(plan).compile(plan).unwrap().shader.text().to_owned()
}

fn complaints(nodes: Json) -> Vec<String> {
    plan(nodes, "a").problems.iter().map(|problem| problem.headline()).collect()
}

#[test]
fn generated_code_is_named_after_the_nodes_and_leaves_out_unused_ones() {
    let code = wgsl(&plan(small(), "scene"));
    assert!(!code.contains("ocean"));
    insta::assert_snapshot!(&code[code.find("struct Values").unwrap()..]);
}

#[test]
fn the_order_of_nodes_in_the_file_changes_no_byte() {
    let reversed: Map<_, _> = small().as_object().unwrap().clone().into_iter().rev().collect();
    assert_eq!(wgsl(&plan(reversed.into(), "scene")), wgsl(&plan(small(), "scene")));
}

#[test]
fn a_value_changes_no_code_and_a_wire_does() {
    let key = |power: Json| {
        let mut nodes = small();
        nodes["edge"]["inputs"]["power"] = power;
        let plan = plan(nodes, "scene");
        (picture(&plan).key(&plan), wgsl(&plan))
    };
    assert_eq!(key(json!(3)), key(json!(9)));
    assert_ne!(key(json!(3)).0, key(wire("half")).0);
}

#[test]
fn each_kind_of_bad_wire_or_value_is_explained() {
    let rim = |inputs: Json| json!({ "a": { "type": "rim", "inputs": inputs }, "land": { "type": "heightfield" }, "c": { "type": "color" } });
    for (nodes, expected) in [
        (json!({ "a": { "type": "rin" } }), r#"there is no node type "rin"; did you mean "rim"?"#),
        (rim(json!({ "pwoer": 1 })), r#"rim has no input "pwoer"; did you mean "power"?"#),
        (rim(json!({ "power": "much" })), r#"input "power" takes a number, not "much""#),
        (rim(json!({ "color": [1, 2] })), r#"input "color" takes a colour"#),
        (rim(json!({ "color": "c" })), r#"a wire is written {"from": "c"}"#),
        (rim(json!({ "power": 1e300 })), r#"input "power" must be from"#),
        (rim(json!({ "power": wire("lnad") })), r#"but there is no such node; did you mean "land"?"#),
        (rim(json!({ "power": wire("land") })), r#"input "power" takes a number, but "land" gives a terrain"#),
        (rim(json!({ "power": wire("c") })), "pick one part with a split node"),
        (rim(json!({ "color": wire("c.red") })), r#"which has no output "red""#),
        (rim(json!({ "color": wire("a") })), r#"the wires form a cycle: "a" -> "a""#),
        (json!({ "a": { "type": "bloom" } }), r#"input "image" needs a wire from a node that makes an image"#),
        (json!({ "a": { "type": "heightfield", "inputs": { "resolution": 99999 } } }), "must be from 2 to 8193"),
    ] {
        let found = complaints(nodes);
        assert!(found.len() == 1 && found[0].starts_with("node \"a\": ") && found[0].contains(expected), "{found:?}");
    }
}

#[test]
fn a_fault_leaves_the_nodes_that_do_not_depend_on_it_working() {
    let mut nodes = small();
    nodes["edge"]["inputs"]["power"] = json!("x");
    let plan = plan(nodes, "scene");
    assert_eq!(["grain", "spare", "edge", "sum"].map(|id| plan.find(id).is_some()), [true, true, false, false]);
    assert_eq!(plan.problems.len(), 1);
}

#[test]
fn every_built_in_node_compiles_whether_or_not_it_is_bypassed() {
    for bypass in [false, true] {
        let mut nodes = json!({ "land": { "type": "heightfield" }, "view": { "type": "scene" } });
        for kind in built_in_library().kinds() {
            let source = |port: &&crate::library::Port| port.default == crate::library::PortDefault::Required;
            let feed = |ty| wire(if ty == crate::library::Type::Image { "view" } else { "land" });
            let inputs: Map<_, _> =
                kind.inputs.iter().filter(source).map(|port| (port.name.clone(), feed(port.ty))).collect();
            nodes[&kind.name] = json!({ "type": kind.name, "bypass": bypass, "inputs": inputs });
        }
        let plan = plan(nodes, "view");
        assert_eq!(plan.problems, []);
        ProgramKind::all(&plan).for_each(|program_kind| assert_eq!(program_kind.compile(&plan).err(), None));
    }
}

#[test]
fn no_id_can_break_the_generated_code() {
    let ids =
        ["fn", "a b", "a-b", "a_b", "__x", "9", "", "砂", "\"\n*/ }", "surface", "values", "number", "vec3f", "a.b"];
    let mut nodes = json!({ "scene": { "type": "scene", "inputs": { "surface": wire(ids[0]) } } });
    for (index, id) in ids.iter().enumerate() {
        let b = ids.get(index + 1).map_or(json!(1), |next| wire(next));
        nodes[id] = json!({ "type": "combine", "inputs": { "b": b } });
    }
    assert_eq!(wgsl(&plan(nodes, "scene")).matches("= combine(").count(), ids.len());
}

#[test]
fn two_files_may_each_have_a_helper_of_the_same_name() {
    let folder = Scratch::new();
    for (name, value) in [("one", "1.25"), ("two", "2.25")] {
        let text = format!("fn aid() -> f32 {{ return {value}; }}\nfn {name}(x: f32) -> f32 {{ return x + aid(); }}");
        folder.write(&format!("nodes/{name}.wgsl"), text);
    }
    let nodes = json!({
        "a": { "type": "one" },
        "b": { "type": "two", "inputs": { "x": wire("a") } },
        "scene": { "type": "scene", "inputs": { "surface": wire("b") } },
    });
    let code = wgsl(&Plan::new(
        &graph(nodes, "scene"),
        Arc::new(built_in_library().reload(&folder.path(""))),
        &folder.path(""),
    ));
    assert!(code.contains("fn aid() -> f32 { return 1.25; }") && code.contains("fn two_aid() -> f32 { return 2.25; }"));
    assert!(code.contains("fn two(x: f32) -> f32 { return x + two_aid(); }"));
}

#[test]
fn a_chain_of_ten_thousand_nodes_overflows_no_stack() {
    let mut nodes =
        json!({ "scene": { "type": "scene", "inputs": { "surface": wire("n9999") } }, "n0": { "type": "number" } });
    for index in 1..10_000 {
        nodes[format!("n{index}")] =
            json!({ "type": "saturate", "inputs": { "value": wire(&format!("n{}", index - 1)) } });
    }
    assert_eq!(wgsl(&plan(nodes, "scene")).matches("= saturate_node(").count(), 9_999);
}
