//! `dunelab export`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::flags::Common;
use super::{print, progress, warn, warn_about};
use crate::diagnostic::{Diagnostic, Error, Severity};
use crate::export;
use crate::lab::Document;
use crate::library::Stage;

#[derive(Args)]
pub struct Flags {
    /// A graph file, or the name of a preset
    graph: PathBuf,
    #[arg(long)]
    format: Format,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "PATH")]
    output: PathBuf,
    /// A surface node for wgsl, or a terrain node for heightmap, in place of the scene's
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
    /// The graph as one self-contained file, with any --set applied
    Json,
    /// A terrain's heights: .png or .r16 (16-bit), .exr or .r32 (metres)
    Heightmap,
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
        Format::Heightmap => heightmap(flags, &document)?,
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
            write(
                &flags.output,
                &export::shared(document.graph(), &document.plan().library, document.project().folder())?,
            )?;
        }
    }
    Ok(())
}

fn write(output: &Path, text: &str) -> Result<(), Error> {
    if output == Path::new("-") { print(text.trim_end()) } else { Ok(export::write(output, text)?) }
}

fn heightmap(flags: &Flags, document: &Document) -> Result<(), Error> {
    export::HeightFormat::of(&flags.output)?;
    document.project().protect(&flags.output)?;
    let is_node = |id: &str| document.graph().nodes.contains_key(id);
    let (id, output) = match flags.node.as_deref().filter(|name| !is_node(name)).and_then(|name| name.rsplit_once('.'))
    {
        Some((id, output)) => (Some(id), Some(output)),
        None => (flags.node.as_deref(), None),
    };
    let (subject, plan) = (document.subject(id)?, document.plan());
    let refusal = |cause: &str| Diagnostic::error(cause).on_node(&plan[subject].id);
    let step = match plan[subject].kind.stage {
        Stage::Terrain => subject,
        Stage::Surface => return Err(refusal("it is a surface node; choose a terrain node").into()),
        _ => plan.scene(plan.scene_of(subject)).terrain.ok_or_else(|| refusal("its scene has no terrain"))?,
    };
    let output = plan[step].kind.output(output).ok_or_else(|| refusal("it has no output of that name"))?;
    warn_about(document);
    let field = progress::land(&progress::studio(), plan, [step]).field(plan, step, output)?;
    print(export::write_heightmap(&flags.output, &field)?)
}
