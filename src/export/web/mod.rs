//! A whole look as one HTML page. `web/look.d.ts` describes the data that the page's player is given.

mod uploads;

use indexmap::IndexSet;
use serde_json::{Value as Json, json};

use super::only_scene;
use crate::cache::SharedCache;
use crate::compile::passes::{Frame, MODEL_BOUNDS, Options, SceneData, StepResources, Subject, UsedProgram};
use crate::compile::{Arg, Camera, Driver, Plan, Programs, Step, StepClock, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{Port, Stage, Type};
use crate::model::{Batch, ModelSet};
use crate::render_graph::Parameter;

const PAGE: &str = include_str!("../../../web/page.html");
/// The player's scripts, each after those that it imports.
const MODULES: [&str; 13] = [
    include_str!("../../../web/keys.js"),
    include_str!("../../../web/camera.js"),
    include_str!("../../../web/view.js"),
    include_str!("../../../web/uploads.js"),
    include_str!("../../../web/resources.js"),
    include_str!("../../../web/ground.js"),
    include_str!("../../../web/walk.js"),
    include_str!("../../../web/encode.js"),
    include_str!("../../../web/player.js"),
    include_str!("../../../web/state.js"),
    include_str!("../../../web/scene.js"),
    include_str!("../../../web/controls.js"),
    include_str!("../../../web/main.js"),
];

/// Chromium's longest string has 512 MiB, and a tab on a phone fails far sooner.
const MAX_PAGE_BYTES: usize = 200 << 20;

/// The page that shows the image node `last`, from `time` on. The `cache` keeps what it has compressed.
pub fn page(
    plan: &Plan,
    last: StepId,
    scene_data: SceneData,
    name: &str,
    time: f32,
    cache: &SharedCache,
) -> Result<String, Diagnostic> {
    let scene = only_scene(plan, last, "a web page")?;
    let camera = scene_data.scene.camera;
    let mut look = drawing(plan, last, scene_data, cache)?;
    look["name"] = name.into();
    look["time"] = time.into();
    look["keyed"] = animated_inputs(plan, last).into();
    look["camera"] = describe_camera(camera);
    look["scene"] = json!({ "node": plan[scene].id, "settings": numbers_of(&plan[scene]) });
    look["controls"] = controls(plan, last, scene).into();

    let player: Vec<&str> =
        MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import ")).collect();
    // With no `<` in the data, no name in it can end its script element. It goes in last, so that it is never searched.
    let look = look.to_string().replace('<', "\\u003c");
    Ok(PAGE.replace("/* player */", &player.join("\n")).replacen("/* look */", &look, 1))
}

pub fn page_size_warning(bytes: usize) -> Option<Diagnostic> {
    let message = format!(
        "the page has {} MiB, and a browser may not open it; use smaller textures, models or terrains",
        bytes >> 20
    );
    (bytes > MAX_PAGE_BYTES).then(|| Diagnostic::warning(message))
}

/// The render graph, and which of its resources the page shows, reads and changes.
fn drawing(plan: &Plan, last: StepId, scene_data: SceneData, cache: &SharedCache) -> Result<Json, Diagnostic> {
    let mut scene_data = Some(scene_data);
    let mut only_scene = |_, _| scene_data.take().ok_or_else(|| Diagnostic::error("a web page draws one scene"));
    let programs = &mut Programs::new(Driver::Browser);
    let frame = Frame::new(plan, Subject::Picture(last), &Options::default(), programs, &mut only_scene)?;
    let reads_time = frame.graph.dependencies.iter().any(|pass| pass.parameters.has(Parameter::TIME));
    let mut graph = json!(frame.graph);
    for (index, resource) in frame.graph.resources.iter().enumerate().filter(|(_, resource)| resource.is_upload()) {
        let describe = || Ok::<_, Diagnostic>(uploads::describe(resource)).map(|data| (data.to_string().len(), data));
        graph["resources"][index]["data"] = Json::clone(&*cache.get_or_make(resource.key, describe)?);
    }
    Ok(json!({
        "graph": graph,
        "display": frame.outputs.display,
        "ground": frame.outputs.ground,
        "walker": walker(&frame, plan),
        "slots": frame.programs.iter().flat_map(|used| slots(used, plan)).collect::<Json>(),
        "steps": frame.outputs.steps.iter().map(|resources| step(resources, plan)).collect::<Json>(),
        "moves": reads_time || frame.outputs.motion.is_some() || !frame.outputs.steps.is_empty(),
    }))
}

fn describe_camera(Camera { position, target, fov, is_relative }: Camera) -> Json {
    json!({ "position": position.to_array(), "target": target.to_array(), "fov": fov, "isRelative": is_relative })
}

/// The walker that the camera follows and that the keyboard steers.
fn walker(Frame { graph, scene_data, outputs, .. }: &Frame, plan: &Plan) -> Option<Json> {
    let step = scene_data.scene.followed?;
    let (own, others): (Vec<_>, Vec<_>) =
        scene_data.models.batches.iter().cloned().partition(|batch| batch.node == plan[step].id);
    let reach = own.iter().map(Batch::reach).fold(0.0, f32::max);
    let others = Some(ModelSet::new(0, others)).filter(|others| !others.batches.is_empty());
    let is_bounds = |&id: &usize| graph.resources[id].label.name == MODEL_BOUNDS;
    Some(json!({
        "table": outputs.motion?,
        "gait": scene_data.motion(step)?.gait,
        "camera": describe_camera(Camera::BEHIND_WALKER),
        "boundsBuffers": (0..graph.resources.len()).filter(is_bounds).collect::<Json>(),
        "otherBounds": others.map(|others| [others.bounds.low.to_array(), others.bounds.high.to_array()]),
        "reach": reach,
    }))
}

fn step(StepResources { step, state, failure, .. }: &StepResources, plan: &Plan) -> Json {
    let StepClock { rate, warm_up } = plan[*step].clock();
    json!({ "node": plan[*step].id, "rate": rate, "warmUp": warm_up, "state": state, "failure": failure })
}

/// Where the value of each input is kept: at an offset of a buffer, or in a texel of the table.
fn slots(used: &UsedProgram, plan: &Plan) -> Vec<Json> {
    let name = |node: &str, input: usize| plan.find(node).map(|step| &plan[step].node_type.inputs[input].name);
    let values = &used.bound.program.values;
    let in_buffer =
        values.slots().iter().map(|slot| (slot.node.as_str(), slot.input, Some(used.values), json!(slot.offset)));
    let in_table = values.table.inputs().map(|(node, input, texel)| (node, input, used.table, json!(texel)));
    let slot = |(node, input, resource, at)| json!({ "node": node, "input": name(node, input), "resource": resource, "at": at });
    in_buffer.chain(in_table).map(slot).collect()
}

fn animated_inputs(plan: &Plan, last: StepId) -> Vec<Json> {
    let mut inputs = Vec::new();
    for step in IndexSet::<StepId>::from_iter(plan.steps_drawn_with([last])).into_iter().map(|step| &plan[step]) {
        for (port, keys) in step.animated_inputs().filter_map(|(port, value)| Some((port, value.keyframes()?))) {
            let ty = step.type_of(port);
            let list: Json = keys.list().iter().map(|(time, numbers)| json!([time, numbers[..ty.width()]])).collect();
            inputs.push(json!({
                "node": step.id, "input": port.name, "keys": list, "ease": keys.ease.name(),
                "bounds": port.bounds(), "isInteger": ty.is_integer(),
            }));
        }
    }
    inputs
}

fn numbers_of(step: &Step) -> Json {
    step.settings().0.iter().map(|(name, value)| (*name, value.number())).collect()
}

/// Each colour and slider that has no keyframes, with the scene's first.
fn controls(plan: &Plan, last: StepId, scene: StepId) -> Vec<Json> {
    let steps: IndexSet<StepId> = [scene].into_iter().chain(plan.steps_drawn_with([last])).collect();
    let steps = steps.iter().map(|&step| &plan[step]).filter(|step| !step.bypass);
    let inputs = steps.flat_map(|step| step.node_type.inputs.iter().zip(&step.args).map(move |input| (step, input)));
    let control = |(step, (port, arg)): (&Step, (&Port, &Arg))| {
        let Arg::Value(value) = arg else { return None };
        if value.keyframes().is_some() || port.is_fixed {
            return None;
        }
        let (numbers, range) = match step.type_of(port) {
            Type::Color => (value.components::<3>().to_vec(), None),
            // The models were placed when the page was made.
            _ if step.node_type.stage == Stage::Model => return None,
            // The page's own camera has the field of view.
            Type::Number if !(step.node_type.stage == Stage::Scene && port.name == "fov") => {
                (value.components::<1>().to_vec(), Some(port.range?))
            }
            _ => return None,
        };
        Some(json!({ "node": step.id, "input": port.name, "help": port.help, "numbers": numbers, "range": range }))
    };
    inputs.filter_map(control).collect()
}
