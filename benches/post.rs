//! The passes and the time of post nodes.

use dunelab::internals::{Evaluator, FramePart, Plan, RenderSettings, plan_of};
use serde_json::{Value as Json, json};

use crate::measure::Target::AtMost;
use crate::measure::{race, ratio, report};

/// A plain scene, followed by a chain of these nodes. The last has the id `last`.
fn chain(posts: &[(&str, Json)]) -> Plan {
    let mut nodes = json!({ "scene": { "type": "scene" } });
    let mut source = "scene".to_owned();
    for (index, (kind, inputs)) in posts.iter().enumerate() {
        let id = if index + 1 == posts.len() { "last".to_owned() } else { format!("n{index}") };
        nodes[&id] = json!({ "type": kind, "inputs": inputs });
        nodes[&id]["inputs"]["image"] = json!({ "from": source });
        source = id;
    }
    plan_of(nodes)
}

/// A function that times the plan's last post pass at 1280×720, with the passes that only it needs.
fn timer(plan: Plan) -> impl FnMut() -> f64 {
    let mut evaluator = Evaluator::new(None);
    let settings = RenderSettings::new([1280, 720]);
    let part = FramePart::Post(plan.find("last").expect("a node"));
    let terrain_set = Default::default();
    move || {
        evaluator
            .on(&terrain_set, &plan, &settings)
            .drawing(part.subject())
            .expect("shaders")
            .time(part, 3)
            .expect("a picture")
    }
}

pub fn run() {
    let plan = chain(
        &["color_grade", "vignette", "tonemap", "film_grain"]
            .repeat(5)
            .into_iter()
            .map(|kind| (kind, json!({})))
            .collect::<Vec<_>>(),
    );
    let last = plan.find("last").expect("a node");
    let (mut evaluator, terrain_set) = (Evaluator::new(None), Default::default());
    let frame = evaluator
        .on(&terrain_set, &plan, &RenderSettings::new([1280, 720]))
        .picture(last)
        .expect("a plain")
        .frame(Default::default())
        .expect("passes");
    let post_passes = frame.graph.passes.iter().filter(|pass| pass.label.name == "post").count();
    report("passes for a chain of 20 one-pixel nodes", post_passes as f64, AtMost(1.0), "");

    for narrow in [0.002, 0.01] {
        let [mut wide_blur, mut narrow_blur] =
            [10.0 * narrow, narrow].map(|width| timer(chain(&[("blur", json!({ "width": width }))])));
        ratio(
            &format!("blur at ten times a width of {narrow}"),
            race(15, [&mut wide_blur, &mut narrow_blur]),
            "ms",
            AtMost(1.5),
        );
    }
}
