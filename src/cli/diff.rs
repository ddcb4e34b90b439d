//! `dunelab diff`

use std::path::PathBuf;

use clap::Args;

use super::flags::Common;
use super::print;
use crate::diagnostic::Error;
use crate::lab::Document;
use crate::lab::variants::differences;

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
    let (first, second) =
        (Document::open(common.locate(&flags.first)?.without_overrides()), common.open(&flags.second)?);
    [&first, &second].iter().try_for_each(|document| document.unreadable().cloned().map_or(Ok(()), Err))?;
    let (mut moved, library) = (second.graph().clone(), &*second.plan().library);
    library.move_paths(&mut moved, [second.project().folder(), first.project().folder()]);
    let lines = differences([(first.graph(), &first.plan().library), (&moved, library)]);
    print(if lines.is_empty() { "no differences".to_owned() } else { lines.join("\n") })
}
