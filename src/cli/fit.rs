//! `dunelab fit`

use std::path::PathBuf;

use clap::Args;

use super::flags::Common;
use super::{print, progress, tell, warn};
use crate::diagnostic::{Diagnostic, Error, suggest};
use crate::lab::Project;
use crate::lab::variants::{Knob, Target, fit};
use crate::source::is_same_file;

#[derive(Args)]
pub struct Flags {
    /// A graph file, or the name of a preset
    graph: PathBuf,
    /// The picture whose palette, contrast and sparkle are wanted
    #[arg(long, value_name = "PICTURE")]
    to: PathBuf,
    /// The variant of GRAPH to write
    #[arg(short, long, value_name = "VARIANT.json")]
    output: PathBuf,
    /// Leave a whole node, or one input, as it is. May be repeated
    #[arg(long, value_name = "ID[.INPUT]")]
    lock: Vec<String>,
}

pub fn run(flags: &Flags, common: &Common) -> Result<(), Error> {
    let (document, target) = (common.open(&flags.graph)?, Target::open(&flags.to)?);
    document.subject(None)?;
    document.check_variant_file(&flags.output)?;
    if is_same_file(&flags.to, &flags.output) {
        return Err(Diagnostic::file("write", &flags.output, "it is the picture itself; choose another name").into());
    }
    warn(document.problems());
    let (graph, library) = (document.graph(), &document.plan().library);
    let inputs = graph.nodes.iter().flat_map(|(id, node)| {
        library
            .kind(&node.kind)
            .into_iter()
            .flat_map(|kind| &kind.inputs)
            .map(move |port| format!("{id}.{}", port.name))
    });
    let names: Vec<String> = graph.nodes.keys().cloned().chain(inputs).collect();
    if let Some(lock) = flags.lock.iter().find(|lock| !names.contains(lock)) {
        return Err(Diagnostic::error(format!(
            "--lock {lock}: there is no such node or input{}",
            suggest(lock, names.iter().map(String::as_str))
        ))
        .into());
    }
    let mut knobs = Knob::of_mood(graph, document.plan());
    knobs.retain(|knob| !flags.lock.contains(&knob.node) && !flags.lock.contains(&knob.name()));
    let fit = progress::paced(|pace| fit(&mut progress::studio(), graph, &document.planner(), &knobs, &target, pace))?;
    document.write_variant(&graph.edited(fit.edits.clone()), &flags.output)?;
    if let Some(shaders) = Project::saved_as(document.project(), &flags.output).stranded_shaders() {
        tell(format!("To find its shaders, open it with --shaders {}", shaders.display()));
    }
    print(format!("{}: {fit}", flags.output.display()))
}
