//! A whole look as one HTML page. `web/look.d.ts` describes the data that the page's player is given.

use base64::prelude::{BASE64_STANDARD, Engine};
use indexmap::{IndexMap, IndexSet};
use serde_json::{Value as Json, json};

use crate::assets::Asset;
use crate::compile::{Arg, Camera, Plan, Program, ProgramKind, Slot, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::SceneData;
use crate::library::{Port, Stage, Type};
use crate::terrain::{Beyond, Heightfield};

const PAGE: &str = include_str!("../../web/page.html");
/// Each after those that it imports.
const MODULES: [&str; 7] = [
    include_str!("../../web/ground.js"),
    include_str!("../../web/camera.js"),
    include_str!("../../web/mesh.js"),
    include_str!("../../web/gpu.js"),
    include_str!("../../web/player.js"),
    include_str!("../../web/controls.js"),
    include_str!("../../web/main.js"),
];

/// The page that shows the image node `last`.
pub fn page(plan: &Plan, last: StepId, scene_data: &SceneData, name: &str) -> Result<String, Diagnostic> {
    let scene = plan.scene_of(last).filter(|&scene| {
        plan[last].node_type.stage.makes_image() && plan[scene].node_type.stage == Stage::Scene && !plan[scene].bypass
    });
    let scene = scene
        .ok_or_else(|| Diagnostic::error("it shows no scene; choose a scene or a post node").on_node(&plan[last].id))?;
    let mut program_kinds = vec![
        ProgramKind::Geometry(scene_data.scene.lifted),
        ProgramKind::Picture(scene),
        ProgramKind::Pass("display"),
        ProgramKind::Pass("bloom"),
    ];
    let mut posts = Vec::new();
    for post in plan.post_passes(last) {
        let program = plan[post].node_type.code.is_some().then_some(program_kinds.len());
        program_kinds.extend(program.map(|_| ProgramKind::Post(post)));
        posts.push(json!({ "node": plan[post].id, "program": program, "settings": numbers_of(&plan[post]) }));
    }
    let programs =
        program_kinds.iter().map(|program_kind| program_kind.compile(plan)).collect::<Result<Vec<_>, _>>()?;
    let slots = programs.iter().flat_map(|program| program.values.textures());
    let textures: IndexMap<_, _> = slots.map(|slot| ((&slot.node, slot.input), scene_data.asset(slot))).collect();
    let texture = |asset: &Asset| {
        let levels: Vec<String> = asset.levels().iter().map(|level| BASE64_STANDARD.encode(level)).collect();
        json!({ "size": asset.size, "format": asset.format().0, "bytesPerTexel": asset.format().1, "levels": levels })
    };
    let Camera { position, target, fov } = scene_data.scene.camera;
    let ground = &scene_data.ground;
    let look = json!({
        "name": name,
        "camera": { "position": position.to_array(), "target": target.to_array(), "fov": fov },
        "scene": { "node": plan[scene].id, "settings": numbers_of(&plan[scene]) },
        "terrain": field(&ground.terrain),
        "backdrop": ground.backdrop.as_deref().map(field),
        "repeats": ground.beyond == Beyond::Repeat,
        "isLifted": ground.is_lifted,
        "readsShadow": programs[1..].iter().any(|program| program.reads_shadow),
        "moves": programs.iter().any(|program| program.reads_time),
        "programs": programs.iter().map(|compiled| program(compiled, plan, |slot| textures.get_index_of(&(&slot.node, slot.input)))).collect::<Json>(),
        "posts": posts,
        "textures": textures.values().map(|asset| texture(asset)).collect::<Json>(),
        "controls": controls(plan, last, scene),
    });
    let player: Vec<&str> =
        MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import ")).collect();
    // With no `<` in the data, no name in it can end its script element. It goes in last, so that it is never searched.
    Ok(PAGE.replace("/* player */", &player.join("\n")).replacen(
        "/* look */",
        &look.to_string().replace('<', "\\u003c"),
        1,
    ))
}

fn field(field: &Heightfield) -> Json {
    let heights = BASE64_STANDARD.encode(bytemuck::cast_slice::<f32, u8>(field.heights()));
    json!({ "grid": field.grid(), "cell": field.cell(), "tiles": field.tiles(), "range": field.range(), "heights": heights })
}

fn program(program: &Program, plan: &Plan, texture_index: impl Fn(&Slot) -> Option<usize>) -> Json {
    let slot = |slot: &Slot| json!({ "node": slot.node, "input": slot.port(plan).map(|port| &port.name), "offset": slot.offset });
    json!({
        // Nodes run inside a branch. The lab allows derivatives there, and a browser does only when told to.
        "code": format!("diagnostic(off, derivative_uniformity);\n{}", program.shader.text()),
        "values": BASE64_STANDARD.encode(program.values.pack(plan)),
        "slots": program.values.slots().iter().map(slot).collect::<Json>(),
        "textures": program.values.textures().iter().map(texture_index).collect::<Vec<_>>(),
    })
}

fn numbers_of(step: &Step) -> Json {
    step.settings().0.iter().map(|(name, value)| (*name, value.number())).collect()
}

/// Each colour and slider, with the scene's first.
fn controls(plan: &Plan, last: StepId, scene: StepId) -> Vec<Json> {
    let steps: IndexSet<StepId> = [scene].into_iter().chain(plan.steps_drawn_with([last])).collect();
    let inputs = steps
        .iter()
        .map(|&step| &plan[step])
        .filter(|step| !step.bypass)
        .flat_map(|step| step.node_type.inputs.iter().zip(&step.args).map(move |input| (step, input)));
    let control = |(step, (port, arg)): (&Step, (&Port, &Arg))| {
        let Arg::Value(value) = arg else { return None };
        let (numbers, range) = match step.type_of(port) {
            Type::Color => (value.components::<3>().to_vec(), None),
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
