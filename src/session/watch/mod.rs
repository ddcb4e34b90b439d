//! Hot reload: a thread that reads a project again whenever one of its files changes.

mod path_watcher;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use self::path_watcher::{PathWatcher, Signal};
use super::loaded_graph::LoadedGraph;
use super::project::Project;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Wake, lock, worker};
use crate::library::Library;
use crate::source::FileStamp;

/// A broken, empty or missing file may be halfway through being saved, so it is reported only
/// after this long without another change. A valid file is used at once.
const SETTLE_TIME: Duration = Duration::from_millis(150);

pub enum ProjectChange {
    Library(Arc<Library>),
    Graph(Arc<LoadedGraph>),
    /// A file that an input names has changed.
    Files,
    /// Something that the user should know about the watching itself.
    Notice(Diagnostic),
}

/// What a project's files held at one moment.
#[derive(Clone)]
pub struct ProjectSnapshot {
    pub library: Arc<Library>,
    pub loaded: Arc<LoadedGraph>,
    pub files: Vec<FileStamp>,
}

pub struct ProjectWatcher {
    changes: mpsc::Receiver<ProjectChange>,
    signals: mpsc::Sender<Signal>,
    /// The files that the graph names, as the document last saw them. Edits change which they are.
    files: Arc<Mutex<Option<Vec<FileStamp>>>>,
}

impl ProjectSnapshot {
    /// `known` is reused if none of its files has changed.
    pub fn take(project: &Project, library: &Library, known: Option<&Arc<LoadedGraph>>, files: &[FileStamp]) -> Self {
        let shaders = project.shaders();
        let files = files.iter().map(|file| FileStamp::of(file.path.clone())).collect();
        let reloaded = library.reload(&shaders);
        // What the first snapshot finds was there before, and is not being edited.
        let mut library = if known.is_some() { reloaded.noting_edits_since(library) } else { reloaded };
        let current = known.filter(|known| known.is_current()).cloned();
        let loaded = current.unwrap_or_else(|| Arc::new(LoadedGraph::read(project, &library)));
        let embedded =
            project.parent_embedded.as_ref().or(loaded.outcome.as_ref().ok().map(|(graph, _)| &graph.embedded));
        if let Some(embedded) = embedded.filter(|embedded| embedded.shaders != library.embedded.shaders) {
            library = library.reload_with(&shaders, embedded.clone());
        }
        Self { library: Arc::new(library), loaded, files }
    }

    fn paths(&self, project: &Project) -> Vec<PathBuf> {
        let sources = project.shader_candidates().into_iter().chain(self.loaded.files().map(PathBuf::from));
        let files = self.files.iter().map(|file| file.path.clone());
        sources.chain(files).chain(self.library.dependencies().iter().cloned()).collect()
    }

    fn changes_since(&self, known: &Self) -> Vec<ProjectChange> {
        let mut changes = Vec::new();
        if self.library.revision() != known.library.revision() {
            changes.push(ProjectChange::Library(self.library.clone()));
        }
        if !Arc::ptr_eq(&self.loaded, &known.loaded) {
            changes.push(ProjectChange::Graph(self.loaded.clone()));
        }
        if self.files != known.files {
            changes.push(ProjectChange::Files);
        }
        changes
    }

    /// Whether a change could be the result of a save that is still in progress.
    fn may_be_incomplete(&self, known: &Self) -> bool {
        let is_new = |problem| !known.library.problems().any(|old| old == problem);
        let has_lost_file =
            known.library.user_files().any(|file| !self.library.user_files().any(|current| current == file));
        has_lost_file
            || self.library.problems().any(is_new)
            || self.library.pass_revision() != known.library.pass_revision()
            || self.files != known.files
            || !Arc::ptr_eq(&self.loaded, &known.loaded) && self.loaded.outcome.is_err()
    }
}

impl ProjectWatcher {
    /// Reports whatever differs from `known`, now or later.
    pub fn start(project: Project, known: ProjectSnapshot, wake: Wake) -> Self {
        let (change_sender, changes) = mpsc::channel();
        let (signals, signal_receiver) = mpsc::channel();
        let signal_sender = signals.clone();
        let failure_sender = change_sender.clone();
        let report = move |changes: Vec<ProjectChange>| {
            if !changes.is_empty() {
                for change in changes {
                    _ = change_sender.send(change);
                }
                wake();
            }
        };
        let files = Arc::default();
        let shared_files = Arc::clone(&files);
        let watch = move || {
            let mut path_watcher = PathWatcher::new(signal_sender, signal_receiver, project.uses_polling);
            _ = serve(&project, known, &shared_files, &mut path_watcher, report);
        };
        if let Err(error) = worker("watch").spawn(watch) {
            let notice = Diagnostic::warning(format!("files will not be reloaded: {error}"));
            _ = failure_sender.send(ProjectChange::Notice(notice));
        }
        Self { changes, signals, files }
    }

    /// Reports changes to these files from now on, instead of the earlier ones.
    pub fn set_files(&self, files: &[FileStamp]) {
        *lock(&self.files) = Some(files.to_vec());
        _ = self.signals.send(Signal::Rescan);
    }

    pub fn changes(&self) -> Vec<ProjectChange> {
        self.changes.try_iter().collect()
    }
}

impl Drop for ProjectWatcher {
    fn drop(&mut self) {
        _ = self.signals.send(Signal::Stop);
    }
}

/// Runs until it receives [`Signal::Stop`].
fn serve(
    project: &Project,
    mut known: ProjectSnapshot,
    files: &Mutex<Option<Vec<FileStamp>>>,
    path_watcher: &mut PathWatcher,
    report: impl Fn(Vec<ProjectChange>),
) -> Option<()> {
    loop {
        known.files = lock(files).take().unwrap_or(known.files);
        // Watch first and read second, or a save between the two would be missed.
        path_watcher.set_paths(&known.paths(project));
        let now = ProjectSnapshot::take(project, &known.library, Some(&known.loaded), &known.files);
        if path_watcher.set_paths(&now.paths(project)) {
            path_watcher.skip_next_wait();
        }
        let changes = now.changes_since(&known);
        let may_be_mid_save = path_watcher.saw_file_vanish() || now.may_be_incomplete(&known);
        if may_be_mid_save && path_watcher.wait(Some(SETTLE_TIME))? {
            continue;
        }
        report(path_watcher.take_notice().map(ProjectChange::Notice).into_iter().chain(changes).collect());
        known = now;
        path_watcher.wait(None)?;
    }
}
