//! Checks the open files, and tells the editor of each problem in the file where it is.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;

use indexmap::IndexSet;
use serde_json::{Value as Json, json};

use super::positions::Lines;
use super::workspace::{OpenFile, Role, Workspace};
use crate::diagnostic::{Diagnostic, catch_panic, extend_unique};
use crate::evaluate::worker;
use crate::graph::GraphPart;
use crate::library::{bundled_path, is_shader_file};
use crate::session::Document;
use crate::source::{FileStamp, Source, Span, normalize_path};
use crate::wgsl::{Kind, Node, Tree};

#[derive(Default)]
pub struct Diagnostics {
    /// The open files that must be checked, the most urgent first.
    stale: IndexSet<PathBuf>,
    checks: HashMap<PathBuf, Check>,
    /// A graph's path and text, and the thread that is checking its shaders and the files that it names.
    full_check: Option<(PathBuf, Arc<Source>, JoinHandle<Vec<Diagnostic>>)>,
    /// The diagnostics that were last sent, by URI.
    published: BTreeMap<String, Vec<Json>>,
}

/// The result for one open file.
#[derive(Default)]
struct Check {
    problems: Vec<Diagnostic>,
    dependencies: Vec<FileStamp>,
    needs_full_check: bool,
}

impl Diagnostics {
    pub fn has_work(&self) -> bool {
        !self.stale.is_empty()
    }

    /// The text of the file at `path` has changed, or it was opened or closed.
    pub fn invalidate(&mut self, path: &Path) {
        let reads_it = |check: &Check| {
            check.dependencies.iter().any(|file| file.path == path || Some(&*file.path) == path.parent())
        };
        self.stale.extend(self.checks.iter().filter(|(_, check)| reads_it(check)).map(|(other, _)| other.clone()));
        self.stale.shift_insert(0, path.to_owned());
    }

    /// Checks the most urgent file. Returns the parameters of each `publishDiagnostics` that follows from that.
    pub fn check_next(&mut self, workspace: &mut Workspace) -> Vec<Json> {
        let Some(path) = self.stale.shift_remove_index(0) else { return Vec::new() };
        let check = catch_panic("checking", || check(workspace, &path));
        match check.unwrap_or_else(|bug| Some(Check { problems: vec![bug], ..Check::default() })) {
            Some(check) => {
                // The editor gets an answer to each text, even if it is the same answer.
                self.published.insert(workspace.uri_of(&path), vec![Json::Null]);
                self.checks.insert(path, check);
            }
            None => _ = self.checks.remove(&path),
        }
        self.publish(workspace)
    }

    /// Notices changes on disk, and runs the slow checks of graphs, one at a time on another thread.
    pub fn poll(&mut self, workspace: &mut Workspace) -> Vec<Json> {
        let has_changed =
            |check: &Check| check.dependencies.iter().any(|file| FileStamp::of(file.path.clone()) != *file);
        self.stale.extend(self.checks.iter().filter(|(_, check)| has_changed(check)).map(|(path, _)| path.clone()));
        let finished = self.full_check.take_if(|(.., thread)| thread.is_finished());
        if let Some((path, source, thread)) = finished
            && let Some(file) = workspace.files.get(&path).filter(|file| file.source == source)
            && let Some(check) = self.checks.get_mut(&path).filter(|check| !check.needs_full_check)
        {
            extend_unique(&mut check.problems, placed(file, thread.join().unwrap_or_default()));
            return self.publish(workspace);
        }
        let waiting =
            self.checks.iter_mut().find(|(_, check)| check.needs_full_check).filter(|_| self.full_check.is_none());
        if let Some((path, check)) = waiting
            && let Some(file @ OpenFile { role: Role::Graph(Some(document)), .. }) = workspace.files.get(path)
        {
            check.needs_full_check = false;
            let (project, library) = (workspace.project_of(file), document.plan().library.clone());
            let thread = worker("check").spawn(move || Document::open_after(project, &library).check());
            self.full_check = thread.ok().map(|thread| (path.clone(), file.source.clone(), thread));
        }
        Vec::new()
    }

    fn publish(&mut self, workspace: &Workspace) -> Vec<Json> {
        let mut lists: BTreeMap<String, Vec<Json>> =
            self.published.keys().map(|uri| (uri.clone(), Vec::new())).collect();
        for (path, check) in &self.checks {
            for problem in &check.problems {
                let place = problem.span.as_ref().map_or(path.clone(), |span| normalize_path(Path::new(span.file())));
                // An open file has its own check, of a text that may be newer.
                let is_superseded = place != *path && self.stale.contains(path) && self.checks.contains_key(&place);
                let list = lists.entry(workspace.uri_of(&place)).or_default();
                list.extend(Some(to_json(problem)).filter(|json| !is_superseded && !list.contains(json)));
            }
        }
        let changed = lists.iter().filter(|(uri, list)| self.published.get(*uri) != Some(list)).map(|(uri, list)| {
            let mut parameters = json!({ "uri": uri, "diagnostics": list });
            if let Some(file) = workspace.files.values().find(|file| file.uri == *uri) {
                parameters["version"] = file.version.into();
            }
            parameters
        });
        let changed = changed.collect();
        lists.retain(|_, list| !list.is_empty());
        self.published = lists;
        changed
    }
}

/// `None` unless a shader or a graph is open at `path`.
fn check(workspace: &mut Workspace, path: &Path) -> Option<Check> {
    let stamp = |path: &Path| FileStamp::of(normalize_path(path));
    if let Some((file, library, inside)) = workspace.shader(path) {
        let (problems, dependencies) = library.check_file(inside, file.is_node());
        let dependencies = dependencies.iter().map(|path| stamp(path)).collect();
        return Some(Check { problems: placed(file, problems), dependencies, needs_full_check: false });
    }
    let file = workspace.files.get(path).filter(|file| matches!(file.role, Role::Graph(_)))?;
    let project = workspace.project_of(file);
    let shaders = project.shaders();
    let document = Document::open_after(project, workspace.library(&shaders));
    let mut problems = document.problems();
    let dependencies = document.dependencies().map(stamp).collect();
    let is_readable = document.read_error().is_none();
    if is_readable && document.graph().interface.is_none() {
        extend_unique(&mut problems, document.plan().output.clone().err());
    }
    let file = workspace.files.get_mut(path)?;
    if is_readable || matches!(file.role, Role::Graph(None)) {
        file.role = Role::Graph(Some(Box::new(document)));
    }
    Some(Check { problems: placed(file, problems), dependencies, needs_full_check: is_readable })
}

/// Gives each problem a place that the editor can open. A problem in another file is repeated at the include,
/// the import or the node that leads to it.
fn placed(file: &OpenFile, problems: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut placed = Vec::new();
    for problem in problems {
        let Some(span) = problem.span.clone().filter(|span| normalize_path(Path::new(span.file())) != file.path) else {
            placed.push(problem.or_at(file.source.at(0..0)));
            continue;
        };
        let name = bundled_path(span.file()).or(span.file().rsplit(['/', '\\']).next()).unwrap_or_default();
        let message = format!("{name}:{}:{}: {}", span.line(), span.column(), problem.message);
        placed.push(Diagnostic { message, ..problem.clone() }.at(entry_to(file, &problem, &span)));
        if bundled_path(span.file()).is_none() {
            placed.push(Diagnostic { node: problem.node.filter(|_| !is_shader_file(span.file())), ..problem });
        }
    }
    placed
}

/// The node, the include or the import of `file` that most likely leads to `span`.
fn entry_to(file: &OpenFile, problem: &Diagnostic, span: &Span) -> Span {
    if let Role::Graph(Some(document)) = &file.role {
        let of_node = problem.node.clone().and_then(|id| document.graph().span(GraphPart::NodeType(id)));
        return of_node.filter(|span| *span.source() == file.source).unwrap_or(file.source.at(0..0));
    }
    let tree = Tree::of(file.text());
    let lines: Vec<_> = tree.directive_lines().chain(tree.all(Kind::Import).map(Node::bytes)).collect();
    let stem = Path::new(span.file()).file_stem().unwrap_or_default().to_string_lossy();
    let named = lines.iter().find(|&bytes| file.text()[bytes.clone()].contains(&*stem));
    file.source.at(named.or(lines.first()).cloned().unwrap_or(0..0))
}

fn to_json(problem: &Diagnostic) -> Json {
    let range = problem
        .span
        .as_ref()
        .map_or(Lines::of("").range(0..0), |span| Lines::of(&span.source().text).range(span.bytes()));
    json!({ "range": range, "severity": if problem.is_error() { 1 } else { 2 }, "source": "dunelab", "message": problem.headline() })
}
