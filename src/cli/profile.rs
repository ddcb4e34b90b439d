//! `dunelab profile`

use clap::Args;
use serde_json::{Value as Json, json};

use super::flags::{GlobalFlags, ViewFlags};
use super::{print, progress, warn};
use crate::diagnostic::Error;
use crate::evaluate::Evaluator;
use crate::tools::{Cost, Profile, profile};

#[derive(Args)]
#[command(after_help = Profile::METHOD)]
pub struct Flags {
    #[command(flatten)]
    view: ViewFlags,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let document = global.open(&flags.view.graph)?;
    let mut evaluator = Evaluator::new(None);
    let output = document.step_to_draw(None)?;
    warn(document.problems());
    let Profile { size: [width, height], costs, whole_shader } = progress::with_bar(|report_progress| {
        profile(&mut evaluator, document.plan(), output, &flags.view.settings(&document), report_progress)
    })?;
    let adapter = &evaluator.renderer.get()?.player.gpu.adapter_name;
    if flags.json {
        let figures = |cost: &Cost| json!({ "stage": cost.stage, "ms": cost.milliseconds, "noise_ms": cost.noise });
        let nodes: Json = costs.iter().map(|cost| (cost.node.clone(), figures(cost))).collect();
        let whole = json!({ "ms": whole_shader.milliseconds, "noise_ms": whole_shader.noise });
        let report = json!({ "adapter": adapter, "size": [width, height], "whole_shader": whole, "nodes": nodes });
        return print(format!("{report:#}"));
    }
    print(format!("One sample at {width}x{height}, on {adapter}\n"))?;
    let longest = costs.iter().map(|cost| cost.node.chars().count()).max().unwrap_or_default();
    for cost in &costs {
        print(format!("  {:<longest$}  {:<10}{:>18}", cost.node, cost.stage, cost.to_string()))?;
    }
    print(format!("\nAll surface nodes in one shader: {whole_shader}\n\n{}", Profile::METHOD))
}
