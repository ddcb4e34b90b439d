//! Reads a graph together with the graphs that it extends.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::project::Project;
use crate::diagnostic::Diagnostic;
use crate::graph::{Graph, Variant};
use crate::library::{Library, upgrade};
use crate::source::{Source, Span, is_same_file, resolve_path};

const MAX_BASES: usize = 32;

/// What a project's graph files held at one moment.
#[derive(Debug)]
pub struct LoadedGraph {
    /// The graph with the warnings about it, or why it cannot be read.
    pub outcome: Result<(Graph, Vec<Diagnostic>), Diagnostic>,
    /// The graph's own text, then that of each base, whether or not it could be read.
    texts: Texts,
}

impl LoadedGraph {
    pub fn read(project: &Project, library: &Library) -> Self {
        Self::of_text(project, project.source(), library)
    }

    /// As if the project's file held `source`.
    pub fn of_text(project: &Project, source: Result<Arc<Source>, Diagnostic>, library: &Library) -> Self {
        let mut texts = Vec::new();
        let outcome = read_with_bases(project, source, library, &mut texts).and_then(|(mut graph, warnings)| {
            project.overrides.iter().try_for_each(|change| change.apply(&mut graph))?;
            Ok((graph, warnings))
        });
        Self { outcome, texts }
    }

    /// Whether reading again would give the same.
    pub fn is_current(&self) -> bool {
        self.texts.iter().all(|(project, text)| project.source() == *text)
    }

    /// The graph's own file, then those of its bases.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.texts.iter().filter_map(|(project, _)| project.file())
    }

    /// Whether the graph extends `file`, directly or indirectly.
    pub fn extends(&self, file: &Path) -> bool {
        self.texts[1..].iter().any(|(base, _)| base.file().is_some_and(|base_file| is_same_file(base_file, file)))
    }

    /// The `shaders/` folders of the bases that are files.
    pub fn base_shaders(&self) -> impl Iterator<Item = PathBuf> {
        let bases = self.texts[1..].iter().map(|(base, _)| base).filter(|base| base.file().is_some());
        bases.map(Project::shaders).filter(|folder| folder.is_dir())
    }
}

type Texts = Vec<(Project, Result<Arc<Source>, Diagnostic>)>;

fn read_with_bases(
    project: &Project,
    source: Result<Arc<Source>, Diagnostic>,
    library: &Library,
    texts: &mut Texts,
) -> Result<(Graph, Vec<Diagnostic>), Diagnostic> {
    texts.push((project.clone(), source.clone()));
    let mut inherited = Vec::new();
    let (graph, warnings) = Graph::read_with(&source?, &mut |name, version, span| {
        let (base, extends) = locate_base(project, name, version, &span, texts)?;
        let (mut graph, warnings) = read_with_bases(&base, base.source(), library, texts)?;
        library.rebase_paths(&mut graph, [base.folder(), project.folder()]);
        inherited = warnings;
        Ok(Variant::new(extends, base.file().is_none(), graph))
    })?;
    Ok((graph, [inherited, warnings].concat()))
}

/// The file `name` beside the graph or, if there is none, the preset. Also returns what to save as `"extends"`.
fn locate_base(
    project: &Project,
    name: &str,
    version: u64,
    span: &Span,
    texts: &mut Texts,
) -> Result<(Project, String), Diagnostic> {
    let error = |cause: String| Err(Diagnostic::error(cause).at(span.clone()));
    let path = resolve_path(project.folder(), name);
    if project.file().is_none() || !path.is_file() {
        let reference = upgrade::preset_reference(name, version);
        let no_preset = match Project::preset(&reference) {
            Ok(preset) => return Ok((preset, reference)),
            Err(no_preset) => no_preset,
        };
        let hint = if path.with_extension("json").is_file() {
            format!("did you mean \"{name}.json\"?")
        } else {
            no_preset.message
        };
        let cause = format!("the base {name:?} is missing: there is no file {}; {hint}", path.display());
        // The missing file is watched too, so that creating it fixes the graph.
        let missing = Project::at_file(path);
        texts.push((missing.clone(), missing.source()));
        return error(cause);
    }
    let files: Vec<&Path> = texts.iter().filter_map(|(project, _)| project.file()).collect();
    if files.iter().any(|file| is_same_file(file, &path)) {
        let cycle: Vec<String> = files.iter().chain([&path.as_path()]).map(|file| file.display().to_string()).collect();
        let cycle = cycle.join(" -> ");
        return error(format!("the graphs extend one another in a cycle: {cycle}; remove one \"extends\""));
    } else if files.len() > MAX_BASES {
        return error(format!("more than {MAX_BASES} graphs extend one another"));
    }
    Ok((Project::at_file(path), name.to_owned()))
}
