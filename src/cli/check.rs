//! `dunelab check`

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use serde_json::Value as Json;

use super::flags::GlobalFlags;
use super::watch::SaveWatcher;
use super::{print, warn};
use crate::diagnostic::{Diagnostic, Error};
use crate::library::{bundled_path, is_shader_file};
use crate::session::Document;
use crate::source::normalize_path;

#[derive(Args)]
pub struct Flags {
    /// Graph files, or names of presets
    #[arg(required = true, value_name = "GRAPH")]
    graphs: Vec<PathBuf>,
    /// Also print the problems to stdout, as a JSON list
    #[arg(long)]
    json: bool,
    /// Keep running, and after each save print the problems one to a line, for an editor's problem matcher
    #[arg(long, conflicts_with = "json")]
    watch: bool,
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    if flags.watch {
        return watch(flags, global);
    }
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

/// Each round is framed by two lines, by which an editor knows when to replace its list.
fn watch(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let mut documents = flags.graphs.iter().map(|graph| global.open(graph)).collect::<Result<Vec<Document>, _>>()?;
    let watcher = SaveWatcher::start(&mut documents);
    loop {
        print("dunelab: checking")?;
        let mut lines = Vec::new();
        for (graph, document) in flags.graphs.iter().zip(&documents) {
            for problem in document.check() {
                // Several nodes may use one broken file.
                let is_in_shader = problem.span.as_ref().is_some_and(|span| is_shader_file(span.file()));
                let line = matcher_line(&Diagnostic { node: problem.node.filter(|_| !is_in_shader), ..problem }, graph);
                lines.extend((!lines.contains(&line)).then_some(line));
            }
        }
        for line in &lines {
            print(line)?;
        }
        print(format!("dunelab: checked; problems: {}", lines.len()))?;
        watcher.wait(&mut documents, Duration::MAX);
    }
}

/// `FILE:LINE:COLUMN: SEVERITY: MESSAGE`. A problem with no place in a file on disk is put at the start of the graph.
fn matcher_line(problem: &Diagnostic, graph: &Path) -> String {
    let place = match problem.span.as_ref().filter(|span| bundled_path(span.file()).is_none()) {
        Some(span) => format!("{}:{}:{}", normalize_path(span.file().as_ref()).display(), span.line(), span.column()),
        None => format!("{}:1:1", graph.display()),
    };
    format!("{place}: {}: {}", problem.level(), problem.headline().replace(['\r', '\n'], " "))
}
