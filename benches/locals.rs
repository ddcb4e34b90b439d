//! What it costs to look inside each built-in node, over a plain probe.

use serde_json::{Value as Json, json};

use crate::measure::Target::AtMost;
use crate::measure::{race, ratio, time};
use crate::project::{TempProject, built_in_node};

/// A plain scene and one node `n` of this type.
fn project_with(node_type: &Json) -> TempProject {
    let images = node_type["inputs"].as_array().into_iter().flatten().filter(|port| port["type"] == "image");
    let inputs: serde_json::Map<_, _> =
        images.map(|port| (port["name"].as_str().expect("a name").to_owned(), json!({ "from": "scene" }))).collect();
    let nodes = json!({ "scene": { "type": "scene" }, "n": { "type": node_type["type"], "inputs": inputs } });
    TempProject::new(&json!({ "version": 2, "nodes": nodes, "output": "scene" }))
}

/// The node's code, with NaN put into its first output wherever it returns.
fn with_nan(code: &str, name: &str, outputs: &Json) -> String {
    let start =
        code.find(&format!("fn {name}(")).or(code.find(&format!("fn {name}_node("))).expect("the node's function");
    let end = start + code[start..].find("\n}").expect("the function's end");
    let (before, body) = (&code[..start], &code[start..end]);
    let member =
        if outputs[1].is_null() { String::new() } else { format!(".{}", outputs[0]["name"].as_str().expect("a name")) };
    let nan = format!("broken{member} *= sqrt(-1.0 - surface.time); return broken; }}");
    let broken = |statement: &str| match statement.contains("return ") {
        true => statement.replace("return ", "{ var broken = ") + &nan,
        false => statement.to_owned(),
    };
    format!("{before}{}{}", body.split_inclusive(';').map(broken).collect::<String>(), &code[end..])
}

pub fn run() {
    let [list, _] = TempProject::journey().run("nodes --json");
    let mut rows = Vec::new();
    for node_type in serde_json::from_str::<Vec<Json>>(&list).expect("JSON") {
        let name = node_type["type"].as_str().expect("a name").to_owned();
        // NaN in a step is an error, and leaves no picture to trace.
        let Some(code) = built_in_node(&name).filter(|code| !code.contains("/// @state")) else { continue };
        let [plain, broken] = [(); 2].map(|()| project_with(&node_type));
        broken.write_node(&name, &with_nan(code, &name, &node_type["outputs"]));
        let trace = || {
            let [_, warning] = broken.run("render g.json --node n --size 64x36 --samples 1 -o out.png");
            assert!(warning.contains(&format!("{name}.wgsl:")), "{name}: {warning}");
        };
        let probe = |flags: &str| time(|| plain.run(&format!("probe g.json --size 64x36{flags}")));
        rows.push((race(1, [&mut || probe(""), &mut || probe(" --locals n"), &mut || time(trace)]), name));
    }
    for (column, what) in [(1, "locals"), (2, "a render that traces NaN")] {
        rows.sort_by(|(a, _), (b, _)| (a[column] / a[0]).total_cmp(&(b[column] / b[0])));
        for (which, (times, name)) in [("median", &rows[rows.len() / 2]), ("worst", &rows[rows.len() - 1])] {
            ratio(&format!("{what}, {which}: {name}"), [times[column], times[0]], "ms", AtMost(3.0));
        }
    }
}
