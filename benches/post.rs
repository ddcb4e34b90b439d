//! The passes and the time of post nodes.

use dunelab::internals::{Evaluator, FramePart, PassList, Plan, RenderSettings, Subject, plan_of};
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
    move || {
        let (renderer, frame) =
            evaluator.prepare(&Default::default(), &plan, part.subject(), &settings).expect("shaders");
        renderer.time(&frame, &settings, part, 3).expect("a picture")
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
    let scene_data = Evaluator::new(None).scene_data(&Default::default(), &plan, last).expect("a plain");
    let list = PassList::new(
        &plan,
        Subject::Picture(last),
        &scene_data.scene,
        &scene_data.ground,
        &scene_data.models,
        Some(720),
        &mut |_| Ok(false),
    );
    report("passes for a chain of 20 one-pixel nodes", list.expect("passes").post.len() as f64, AtMost(1.0), "");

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
