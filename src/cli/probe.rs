//! `dunelab probe`

use clap::Args;
use serde_json::{Value as Json, json};

use super::flags::{GlobalFlags, ViewFlags, pair};
use super::{print, progress, warn};
use crate::diagnostic::Error;
use crate::tools::probe;

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    view: ViewFlags,
    /// The pixel, counted from 0,0 at the top left [default: the centre]
    #[arg(long, value_name = "X,Y", value_parser = |text: &str| pair(text, &[',']).ok_or("expected a pixel, such as 640,360"))]
    at: Option<[u32; 2]>,
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let document = global.open(&flags.view.graph)?;
    let plan = document.valid_plan()?;
    if document.graph().output.is_some() {
        document.step_to_draw(None)?;
    }
    warn(document.problems());
    let pixel = flags.at.unwrap_or(flags.view.size.map(|side| side / 2));
    let mut nodes = serde_json::Map::new();
    let mut evaluator = progress::evaluator();
    let terrain_set = progress::terrain_set(&evaluator, plan, plan.probed_steps());
    for reading in probe(&mut evaluator, &terrain_set, plan, &flags.view.settings(), pixel)? {
        nodes.entry(reading.node).or_insert(json!({}))[&reading.output] =
            reading.numbers.into_iter().map(number).collect();
    }
    let lines: Vec<String> = nodes.iter().map(|(id, outputs)| format!("\n  {}: {outputs}", json!(id))).collect();
    print(format!("{{{}\n}}", lines.join(",")))
}

/// The shortest digits that give this `f32`. JSON has no NaN or infinity, so those become text.
fn number(value: f32) -> Json {
    let text = format!("{value:?}");
    serde_json::from_str(&text).unwrap_or(Json::String(text))
}
