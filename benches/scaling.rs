//! How the time of a command grows with the graph.

use serde_json::{Value as Json, json};

use crate::measure::Target::AtMost;
use crate::measure::{race, ratio, time};
use crate::project::TempProject;

/// `count` nodes, each wired to the one before it through `input`. The last is wired to `scene_input`.
fn chain(count: usize, input: &str, scene_input: &str, node: fn(usize) -> Json) -> TempProject {
    let mut nodes = json!({});
    for index in 0..count {
        let id = format!("n{index}");
        nodes[&id] = node(index);
        if index > 0 {
            nodes[&id]["inputs"][input] = json!({ "from": format!("n{}", index - 1) });
        }
    }
    nodes["scene"] = json!({ "type": "scene", "inputs": { scene_input: { "from": format!("n{}", count - 1) } } });
    TempProject::new(&json!({ "version": 2, "nodes": nodes, "output": "scene" }))
}

fn mix(index: usize) -> Json {
    json!({ "type": "mix", "inputs": { "b": (index % 7) as f64 / 7.0 } })
}

fn curve(index: usize) -> Json {
    json!({ "type": "curve", "inputs": { "points": [[0, 0], [0.5, 0.4 + (index % 7) as f64 / 35.0], [1, 1]] } })
}

fn model(index: usize) -> Json {
    json!({ "type": "model", "inputs": { "position": [20 + index / 45 * 3, 0, (index % 45 * 3) as i32 - 60] } })
}

pub fn run() {
    let kinds = [
        ("nodes", [1000, 100].map(|count| (count, chain(count, "a", "surface", mix)))),
        ("curves", [100, 10].map(|count| (count, chain(count, "value", "surface", curve)))),
        ("models", [2000, 200].map(|count| (count, chain(count, "others", "models", model)))),
    ];
    for (kind, [(many, large), (few, small)]) in kinds {
        for (name, line) in [("check", "check g.json"), ("render", "render g.json --size 320x180 -o out.png")] {
            let times = race(3, [&mut || time(|| large.run(line)), &mut || time(|| small.run(line))]);
            ratio(&format!("{name}: {many} {kind} over {few}"), times, "ms", AtMost(12.0));
        }
    }
}
