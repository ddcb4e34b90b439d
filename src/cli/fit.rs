//! `dunelab fit`

use std::path::PathBuf;

use clap::Args;

use super::flags::GlobalFlags;
use super::{print, print_to_stderr, progress, warn};
use crate::diagnostic::{Diagnostic, Error, suggest};
use crate::session::Project;
use crate::source::is_same_file;
use crate::tools::{Parameter, TargetImage, fit};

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

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let document = global.open(&flags.graph)?;
    let target = TargetImage::open(&flags.to)?;
    document.step_to_draw(None)?;
    document.check_variant_file(&flags.output)?;
    if is_same_file(&flags.to, &flags.output) {
        return Err(Diagnostic::file("write", &flags.output, "it is the picture itself; choose another name").into());
    }
    warn(document.problems());
    let graph = document.graph();
    let mut names: Vec<String> = graph.nodes.keys().cloned().collect();
    for id in graph.nodes.keys() {
        let ports = document.node_type_of(id).into_iter().flat_map(|node_type| &node_type.inputs);
        names.extend(ports.map(|port| format!("{id}.{}", port.name)));
    }
    if let Some(lock) = flags.lock.iter().find(|lock| !names.contains(lock)) {
        let hint = suggest(lock, names.iter().map(String::as_str));
        return Err(Diagnostic::error(format!("--lock {lock}: there is no such node or input{hint}")).into());
    }
    let mut parameters = Parameter::of_look(graph, document.plan());
    parameters.retain(|parameter| !flags.lock.contains(&parameter.node) && !flags.lock.contains(&parameter.name()));
    let fit = progress::with_bar(|report_progress| {
        fit(&mut progress::evaluator(), graph, &document.planner(), &parameters, &target, report_progress)
    })?;
    document.write_variant(&graph.edited(fit.edits.clone()), &flags.output)?;
    if let Some(shaders) = Project::saved_as(document.project(), &flags.output).unfindable_shaders() {
        print_to_stderr(format!("To find its shaders, open it with --shaders {}", shaders.display()));
    }
    print(format!("{}: {fit}", flags.output.display()))
}
