//! `dunelab diff`

use std::path::PathBuf;

use clap::Args;
use indexmap::IndexSet;

use super::flags::GlobalFlags;
use super::{print, warn};
use crate::diagnostic::{Diagnostic, Error};
use crate::session::Document;
use crate::tools::differences;

#[derive(Args)]
pub struct Flags {
    /// A graph file, or the name of a preset
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The graph file or preset to compare A with; --set changes this one only
    #[arg(value_name = "B")]
    second: PathBuf,
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let first = Document::open(global.locate(&flags.first)?.without_overrides());
    let second = global.open(&flags.second)?;
    if let Some(error) = first.read_error().or(second.read_error()) {
        return Err(error.clone().into());
    }
    let mut rebased = second.graph().clone();
    let library = &*second.plan().library;
    library.rebase_paths(&mut rebased, [second.project().folder(), first.project().folder()]);
    let lines = differences([(first.graph(), &first.plan().library), (&rebased, library)], first.project().folder());
    let problems: Vec<_> =
        first.problems().into_iter().chain(second.problems()).collect::<IndexSet<_>>().into_iter().collect();
    // The differences are printed even if a graph has errors.
    if problems.iter().any(Diagnostic::is_error) {
        lines.iter().try_for_each(print)?;
        return Err(Error(problems));
    }
    warn(problems);
    print(if lines.is_empty() { "no differences".to_owned() } else { lines.join("\n") })
}
