//! `dunelab nodes` and `dunelab schema`

use std::path::Path;

use clap::Args;
use serde_json::Value as Json;

use super::flags::GlobalFlags;
use super::{print, warn};
use crate::compile::built_in_library;
use crate::diagnostic::{Error, Severity};
use crate::export;
use crate::library::{Library, Port};
use crate::session::Project;

#[derive(Args)]
pub struct Flags {
    /// Print a JSON list, with each input's default, range and help
    #[arg(long)]
    json: bool,
    /// Print a reference page in Markdown
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
}

/// The node types that a preset would have here.
fn library(global: &GlobalFlags) -> Result<Library, Error> {
    let named = global.shaders.as_deref().map(Project::require_folder).transpose()?;
    warn(Vec::from_iter(named.and_then(Project::check_shaders_folder)));
    let library = built_in_library().reload(named.unwrap_or(Path::new("shaders")));
    warn(library.problems().map(|(_, problem)| problem.clone().with_severity(Severity::Warning)).collect());
    Ok(library)
}

pub fn print_schema(global: &GlobalFlags) -> Result<(), Error> {
    print(format!("{:#}", export::schema(&library(global)?)))
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let library = library(global)?;
    if flags.markdown {
        return print(export::reference(&library));
    }
    if flags.json {
        return print(format!("{:#}", library.node_types().map(|node_type| node_type.to_json()).collect::<Json>()));
    }

    for (category, node_types) in library.by_category() {
        print(category)?;
        for node_type in node_types {
            let inputs = Port::list(&node_type.inputs);
            let outputs = Port::list(&node_type.outputs);
            print(format!("  {:<20} {}\n  {:<20} ({inputs}) -> {outputs}", node_type.name, node_type.summary(), ""))?;
        }
    }
    Ok(())
}
