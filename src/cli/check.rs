//! `dunelab check`

use std::path::PathBuf;

use clap::Args;
use serde_json::Value as Json;

use super::flags::GlobalFlags;
use super::{print, warn};
use crate::diagnostic::{Diagnostic, Error};

#[derive(Args)]
pub struct Flags {
    /// Graph files, or names of presets
    #[arg(required = true, value_name = "GRAPH")]
    graphs: Vec<PathBuf>,
    /// Also print the problems to stdout, as a JSON list
    #[arg(long)]
    json: bool,
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let mut all = Vec::new();
    for graph in &flags.graphs {
        let problems = global.open(graph).map_or_else(|problem| vec![problem], |document| document.check());
        if !flags.json && !problems.iter().any(Diagnostic::is_error) {
            print(format!("{}: ok", graph.display()))?;
        }
        all.extend(problems);
    }
    if flags.json {
        print(format!("{:#}", all.iter().map(Diagnostic::to_json).collect::<Json>()))?;
    }
    if all.iter().any(Diagnostic::is_error) {
        return Err(Error(all));
    }
    warn(all);
    Ok(())
}
