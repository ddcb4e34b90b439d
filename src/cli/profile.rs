//! `dunelab profile`

use clap::Args;
use serde_json::{Value as Json, json};

use super::flags::{Common, View};
use super::{print, progress, warn};
use crate::diagnostic::Error;
use crate::lab::{Cost, Profile, Studio};

#[derive(Args)]
#[command(after_help = Profile::METHOD)]
pub struct Flags {
    #[command(flatten)]
    view: View,
    /// Print JSON in place of a table
    #[arg(long)]
    json: bool,
}

pub fn run(flags: &Flags, common: &Common) -> Result<(), Error> {
    let (document, mut studio) = (common.open(&flags.view.graph)?, Studio::new(None));
    let output = document.subject(None)?;
    warn(document.problems());
    let Profile { size: [width, height], costs, whole_shader } =
        progress::paced(|pace| studio.profile(document.plan(), output, &flags.view.shot(), pace))?;
    let adapter = studio.adapter_name().unwrap_or_default();
    if flags.json {
        let figures =
            |cost: &Cost| json!({ "stage": cost.stage.name(), "ms": cost.milliseconds, "noise_ms": cost.noise });
        let nodes: Json = costs.iter().map(|cost| (cost.node.clone(), figures(cost))).collect();
        let whole = json!({ "ms": whole_shader.milliseconds, "noise_ms": whole_shader.noise });
        return print(format!(
            "{:#}",
            json!({ "adapter": adapter, "size": [width, height], "whole_shader": whole, "nodes": nodes })
        ));
    }
    print(format!("One sample at {width}x{height}, on {adapter}\n"))?;
    let longest = costs.iter().map(|cost| cost.node.chars().count()).max().unwrap_or_default();
    for cost in &costs {
        print(format!("  {:<longest$}  {:<8}{:>18}", cost.node, cost.stage.name(), cost.to_string()))?;
    }
    print(format!("\nAll surface nodes in one shader: {whole_shader}\n\n{}", Profile::METHOD))
}
