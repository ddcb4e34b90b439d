use serde_json::{Map, Value as Json, json};

use super::*;
use crate::render_graph::{Parameter, Parameters};
use crate::testing::{TempDir, graph, plan, wire};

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

fn headlines(nodes: Json) -> Vec<String> {
    plan(nodes, "a").problems.iter().map(|problem| problem.headline()).collect()
}

#[test]
fn every_built_in_node_can_record_its_locals() {
    let library = super::built_in_library();
    for node_type in library.node_types().filter(|node_type| node_type.code.is_some()) {
        let images = node_type.inputs.iter().filter(|port| port.ty == crate::library::Type::Image);
        let mut inputs: serde_json::Value = images.map(|port| (port.name.clone(), wire("scene"))).collect();
        if node_type.stage == crate::library::Stage::Terrain {
            inputs["terrain"] = wire("land");
        }
        let node = json!({ "type": node_type.name, "inputs": inputs });
        let plan = plan(json!({ "land": { "type": "heightfield" }, "scene": { "type": "scene" }, "n": node }), "scene");
        let program = ProgramKind::locals(&plan, plan.find("n").unwrap()).compile(&plan).unwrap();
        let locals = program.locals.as_ref().unwrap();
        let is_typed = |variable: &crate::wgsl::transforms::locals::Variable| {
            variable.is_parameter || !variable.record.scalars.is_empty()
        };
        assert!(!locals.statements.is_empty() && locals.variables.iter().all(is_typed), "{}", node_type.name);
    }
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
        let found = headlines(nodes);
        assert!(found.len() == 1 && found[0].starts_with("node \"a\": ") && found[0].contains(expected), "{found:?}");
    }
}

#[test]
fn an_error_leaves_the_nodes_that_do_not_depend_on_it_working() {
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
        for node_type in built_in_library().node_types() {
            let source = |port: &&crate::library::Port| port.default == crate::library::PortDefault::Required;
            let feed = |ty| {
                wire(match ty {
                    crate::library::Type::Image => "view",
                    crate::library::Type::Model => "model",
                    _ => "land",
                })
            };
            let inputs: Map<_, _> =
                node_type.inputs.iter().filter(source).map(|port| (port.name.clone(), feed(port.ty))).collect();
            nodes[&node_type.name] = json!({ "type": node_type.name, "bypass": bypass, "inputs": inputs });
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
    let [one, two] = [("one", "1.25"), ("two", "2.25")].map(|(name, value)| {
        format!("fn aid() -> f32 {{ return {value}; }}\nfn {name}(x: f32) -> f32 {{ return x + aid(); }}")
    });
    let nodes = json!({
        "a": { "type": "one" },
        "b": { "type": "two", "inputs": { "x": wire("a") } },
        "scene": { "type": "scene", "inputs": { "surface": wire("b") } },
    });
    let code = wgsl(&plan_with(&[("nodes/one.wgsl", one.as_str()), ("nodes/two.wgsl", two.as_str())], nodes));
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

/// The plan of `nodes` in a project that has these shader files.
fn plan_with(files: &[(&str, &str)], nodes: Json) -> Plan {
    let folder = TempDir::new();
    for (path, text) in files {
        folder.write(path, text);
    }
    let library = built_in_library().reload(&folder.path(""));
    Plan::new(&graph(nodes, "scene"), Arc::new(library), &folder.path(""))
}

fn built_in_text(path: &str) -> &'static str {
    shipped_shaders().get(path).unwrap().current
}

#[test]
fn a_broken_pass_is_found_whatever_the_graph_holds() {
    let errors =
        |plan: &Plan| -> Vec<_> { ProgramKind::all(plan).filter_map(|kind| kind.compile(plan).err()).collect() };
    let scene_only = json!({ "scene": { "type": "scene" } });
    let mut with_post = scene_only.clone();
    with_post["post"] = json!({ "type": "tonemap", "inputs": { "image": wire("scene") } });
    let shipped = shipped_shaders();
    let mut unchecked = Vec::new();
    for nodes in [json!({}), scene_only, with_post] {
        assert_eq!(errors(&plan_with(&[], nodes.clone())), []);
        for (path, file) in shipped.iter().filter(|(path, _)| path.starts_with("passes/")) {
            let broken = format!("const BROKEN = oops;\n{}", file.current);
            let found = errors(&plan_with(&[(path, &broken)], nodes.clone()));
            let location = format!("{path}:1:16: error");
            if !found.iter().any(|error| error.to_string().replace('\\', "/").contains(&location)) {
                unchecked.push(format!("{path} with {nodes}"));
            }
        }
    }
    assert!(unchecked.is_empty(), "{unchecked:#?}");
}

/// Whether the program reads the shadow, and whether it reads the time.
fn reads(plan: &Plan, kind: ProgramKind) -> [bool; 2] {
    let program = kind.compile(plan).unwrap();
    [program.reads_shadow(), program.usages.values().any(|usage| Parameters(usage.frame_words).has(Parameter::TIME))]
}

#[test]
fn a_node_reads_a_surface_member_only_if_code_that_can_run_uses_it() {
    let nodes = json!({ "n": { "type": "n" }, "scene": { "type": "scene", "inputs": { "surface": wire("n") } } });
    let mut wrong = Vec::new();
    for (is_read, code) in [
        (true, "fn n() -> f32 { return surface.MEMBER; }"),
        (true, "fn n() -> f32 { return surface . MEMBER; }"),
        (true, "fn n() -> f32 { return surface./* gap */MEMBER; }"),
        (true, "fn n() -> f32 { let s = surface; return s.MEMBER; }"),
        (true, "alias S = Surface;\nfn n() -> f32 { var s: S = surface; return s.MEMBER; }"),
        (
            true,
            "fn at(p: ptr<private, Surface>) -> f32 { return (*p).MEMBER; }\nfn n() -> f32 { return at(&surface); }",
        ),
        (true, "fn n() -> f32 { let p = &surface.MEMBER; *p += 1.0; return 0.0; }"),
        (true, "fn n(\n x: f32, // = surface.MEMBER\n) -> f32 { return x; }"),
        (
            true,
            "fn a() -> f32 { return surface.MEMBER; }\nfn b() -> f32 { return a(); }\n\
             fn n(i: i32) -> f32 { loop { switch i { default: { if i > 0 { break; } else { return b(); } } } break; } return 0.0; }",
        ),
        (false, "fn n() -> f32 { return 1.0; } // Unlike surface.MEMBER."),
        (false, "fn unused() -> f32 { return surface.MEMBER; }\nfn n() -> f32 { return 1.0; }"),
        (false, "fn n() -> f32 { surface.MEMBER = 1.0; return 1.0; }"),
        (false, "struct S { MEMBER: f32 }\nfn n(x: f32) -> f32 { let surface = S(x); return surface.MEMBER; }"),
    ] {
        for (member, expected) in [("shadow", [is_read, false]), ("time", [false, is_read])] {
            let code = code.replace("MEMBER", member);
            let plan = plan_with(&[("nodes/n.wgsl", &code)], nodes.clone());
            let kinds = [picture(&plan), ProgramKind::Previews, ProgramKind::Bake];
            if kinds.iter().any(|&kind| reads(&plan, kind) != expected) {
                wrong.push(code);
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_pass_reads_the_time_only_if_it_does_more_than_fill_in_the_surface() {
    let nodes = json!({
        "scene": { "type": "scene", "inputs": { "lift": 1 } },
        "post": { "type": "tonemap", "inputs": { "image": wire("scene") } },
    });
    let plan = plan_with(&[], nodes.clone());
    // These two have other uniforms in the place of the frame.
    let has_frame = |kind: &ProgramKind| !matches!(kind, ProgramKind::Pass("display" | "scopes"));
    for kind in ProgramKind::all(&plan).filter(has_frame).chain([ProgramKind::Bake]) {
        assert_eq!(reads(&plan, kind), [false, false], "{kind:?}");
    }
    for (path, old, new, expected) in [
        ("passes/picture.wgsl", "* frame.weight", "* frame.weight * sin(frame.time)", [false, true]),
        ("passes/picture.wgsl", "= shade(point)", "= shade(point) * point.shadow", [true, false]),
        ("lib/frame.wgsl", "sunlight, frame.time", "frame.time, frame.time", [true, true]),
    ] {
        assert!(built_in_text(path).contains(old));
        // The time counts once it is put into a member that a node reads.
        let mut nodes = nodes.clone();
        if path == "lib/frame.wgsl" {
            nodes["shaded"] = json!({ "type": "sun_shadow" });
            nodes["scene"]["inputs"]["surface"] = wire("shaded");
        }
        let plan = plan_with(&[(path, &built_in_text(path).replace(old, new))], nodes);
        assert_eq!(reads(&plan, picture(&plan)), expected, "{new}");
    }
}
