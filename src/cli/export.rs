//! `dunelab export`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::flags::Common;
use super::{print, warn, warn_about};
use crate::diagnostic::{Diagnostic, Error, Severity};
use crate::export;

#[derive(Args)]
pub struct Flags {
    /// A graph file, or the name of a preset
    graph: PathBuf,
    #[arg(long)]
    format: Format,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "PATH")]
    output: PathBuf,
    /// For wgsl: export this surface node's value in place of the scene's colours
    #[arg(long, value_name = "ID")]
    node: Option<String>,
    /// For wgsl: keep values in a uniform struct in place of constants
    #[arg(long)]
    uniforms: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A self-contained shader module
    Wgsl,
    /// The graph file, with any --set applied
    Json,
}

pub fn run(flags: &Flags, common: &Common) -> Result<(), Error> {
    let document = common.open(&flags.graph)?;
    match flags.format {
        Format::Wgsl => {
            document.project().protect(&flags.output)?;
            let step = document.subject(flags.node.as_deref())?;
            warn_about(&document);
            write(&flags.output, export::wgsl(document.plan(), step, flags.uniforms)?.text())?;
        }
        Format::Json if flags.node.is_some() || flags.uniforms => {
            return Err(
                Diagnostic::error("json holds the whole graph, so it takes neither --node nor --uniforms").into()
            );
        }
        Format::Json => {
            // Names that are unknown here may be known where the file is going.
            let problems = document.problems();
            if problems.iter().any(|problem| problem.severity == Severity::Error) {
                return Err(Error(problems));
            }
            warn(problems.into_iter().map(|problem| problem.with_severity(Severity::Warning)).collect());
            write(&flags.output, &document.json_for(&flags.output))?;
        }
    }
    Ok(())
}

fn write(output: &Path, text: &str) -> Result<(), Error> {
    if output == Path::new("-") { print(text.trim_end()) } else { Ok(export::write(output, text)?) }
}
