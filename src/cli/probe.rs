//! `dunelab probe`

use clap::Args;
use serde_json::{Map, Value as Json, json};

use super::flags::{GlobalFlags, ViewFlags, pair};
use super::{print, progress, warn};
use crate::diagnostic::Error;
use crate::evaluate::{ProbePoint, RenderSettings};
use crate::session::Document;
use crate::tools::{LocalNumber, PendingLocals, probe, steps_with_locals};

type Entries = Map<String, Json>;

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    view: ViewFlags,
    /// The pixel, counted from 0,0 at the top left [default: the centre]
    #[arg(long, value_name = "X,Y", value_parser = |text: &str| pair::<u32>(text.split_once(',')).ok_or("expected a pixel, such as 640,360"))]
    at: Option<[u32; 2]>,
    /// Print the last value of each `let` and `var` of this node instead
    #[arg(long, value_name = "ID")]
    locals: Option<String>,
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let document = global.open(&flags.view.graph)?;
    document.valid_plan()?;
    if document.graph().output.is_some() {
        document.step_to_draw(None)?;
    }
    warn(document.problems());
    let settings = flags.view.settings(&document);
    let pixel = flags.at.unwrap_or(settings.size.map(|side| side / 2));
    let entries = match &flags.locals {
        Some(id) => locals(&document, id, &settings, pixel)?,
        None => outputs(&document, &settings, pixel)?,
    };
    let lines: Vec<String> = entries.iter().map(|(name, value)| format!("\n  {}: {value}", json!(name))).collect();
    print(format!("{{{}\n}}", lines.join(",")))
}

fn outputs(document: &Document, settings: &RenderSettings, pixel: [u32; 2]) -> Result<Entries, Error> {
    let plan = document.plan();
    let mut evaluator = progress::evaluator();
    let terrain_set = progress::terrain_set(&evaluator, plan, plan.probed_steps());
    let mut nodes = Map::new();
    for value in probe(&mut evaluator.on(&terrain_set, plan, settings), pixel)? {
        let numbers = value.numbers.into_iter().map(LocalNumber::Float).map(number).collect();
        nodes.entry(value.node).or_insert(json!({}))[&value.output] = numbers;
    }
    Ok(nodes)
}

/// A local that was never set at this pixel is left out.
fn locals(document: &Document, id: &str, settings: &RenderSettings, pixel: [u32; 2]) -> Result<Entries, Error> {
    let plan = document.plan();
    let steps = steps_with_locals(plan, id, document.step_to_draw(Some(id))?);
    let mut evaluator = progress::evaluator();
    let terrain_set = progress::terrain_set(&evaluator, plan, steps.iter().map(|(_, step)| *step));
    let mut locals = Map::new();
    for (prefix, step) in steps {
        let point = ProbePoint::centre_of(pixel);
        let values = PendingLocals::request(&mut evaluator.on(&terrain_set, plan, settings), step, point)?.read()?;
        for variable in values.locals.variables.iter().filter(|variable| !variable.is_parameter) {
            let numbers = values.numbers(&variable.record);
            if !numbers.is_empty() {
                locals.insert(format!("{prefix}{}", variable.label), numbers.into_iter().map(number).collect());
            }
        }
    }
    Ok(locals)
}

/// A float has the shortest digits that give it. JSON has no NaN or infinity, so those become text.
fn number(value: LocalNumber) -> Json {
    let text = if let LocalNumber::Bool(flag) = value { u8::from(flag).to_string() } else { value.to_string() };
    serde_json::from_str(&text).unwrap_or(Json::String(text))
}
