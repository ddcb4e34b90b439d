//! `dunelab diff`

use std::path::PathBuf;

use clap::Args;
use indexmap::IndexSet;

use super::flags::Common;
use super::{print, warn};
use crate::diagnostic::{Diagnostic, Error};
use crate::session::Document;
use crate::tools::differences;

#[derive(Args)]
pub struct Flags {
    /// A graph file, or the name of a preset
    #[arg(value_name = "A")]
    first: PathBuf,
    /// Another; --set changes this one only
    #[arg(value_name = "B")]
    second: PathBuf,
}

pub fn run(flags: &Flags, common: &Common) -> Result<(), Error> {
    let first = Document::open(common.locate(&flags.first)?.without_overrides());
    let second = common.open(&flags.second)?;
    [&first, &second].iter().try_for_each(|document| document.unreadable().cloned().map_or(Ok(()), Err))?;
    let mut moved = second.graph().clone();
    let library = &*second.plan().library;
    library.rebase_paths(&mut moved, [second.project().folder(), first.project().folder()]);
    let lines = differences([(first.graph(), &first.plan().library), (&moved, library)], first.project().folder());
    let problems: Vec<_> =
        first.problems().into_iter().chain(second.problems()).collect::<IndexSet<_>>().into_iter().collect();
    // What can be told of a faulty graph is still worth telling.
    if problems.iter().any(Diagnostic::is_error) {
        lines.iter().try_for_each(print)?;
        return Err(Error(problems));
    }
    warn(problems);
    print(if lines.is_empty() { "no differences".to_owned() } else { lines.join("\n") })
}
