//! The autosave folder of one open graph: how it is written, and how it is found and restored after a crash.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};
use std::{io, thread};

use serde::{Deserialize, Serialize};

use super::document::Document;
use super::loaded_graph::LoadedGraph;
use super::project::Project;
use crate::compile::built_in_library;
use crate::diagnostic::Diagnostic;
use crate::graph::Graph;
use crate::library::Library;
use crate::source::{Source, absolute_path, read_text, write_atomically};

/// The graph with its unsaved edits.
const GRAPH_FILE: &str = "graph.json";
/// Holds [`identity`].
const IDENTITY_FILE: &str = "of";
/// Holds an [`EditedGraph`]. It may be missing.
const ORIGIN_FILE: &str = "origin.json";
/// Locked for as long as the folder's window is running.
const LOCK_FILE: &str = "lock";
const PRESET_PREFIX: &str = "the preset ";

/// What the unsaved edits were made on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EditedGraph {
    /// The graph as it was last read or saved, as JSON.
    saved: String,
    /// What the graph's paths are relative to.
    folder: PathBuf,
    shaders: PathBuf,
}

/// Edits that a window left in the autosave folder when it ended.
#[derive(Clone, Debug)]
pub struct UnsavedWork {
    /// The graph that was being edited.
    pub project: Project,
    pub autosaved_at: SystemTime,
    folder: PathBuf,
    origin: Option<EditedGraph>,
}

/// A canonical name for the graph, whichever path it was opened by.
pub fn identity(project: &Project) -> String {
    let canonical =
        |file: &Path| file.canonicalize().unwrap_or_else(|_| absolute_path(file)).to_string_lossy().into_owned();
    project.file().map_or_else(|| format!("{PRESET_PREFIX}{}", project.name()), canonical)
}

/// Writes one autosave. `lock` is taken the first time, and must be held until the window ends.
pub fn write_autosave(
    folder: &Path,
    project: &Project,
    [saved, unsaved]: [&Graph; 2],
    lock: &mut Option<File>,
) -> io::Result<()> {
    if lock.is_none() || !folder.exists() {
        write_atomically(&folder.join(IDENTITY_FILE), identity(project).as_bytes())?;
        // Where files cannot be locked, the copy is still worth having.
        let file = File::create(folder.join(LOCK_FILE))?;
        _ = file.lock();
        *lock = Some(file);
    }
    let origin = EditedGraph {
        saved: saved.to_json(),
        folder: absolute_path(project.folder()),
        shaders: absolute_path(&project.shaders()),
    };
    // A path that is not Unicode cannot be written as JSON. The edits are restored without an origin then.
    if let Ok(origin) = serde_json::to_vec(&origin) {
        write_atomically(&folder.join(ORIGIN_FILE), &origin)?;
    }
    write_atomically(&folder.join(GRAPH_FILE), unsaved.to_json().as_bytes())
}

/// The graph is removed first, so that no other window mistakes a half-removed folder for lost work.
pub fn remove_autosave(folder: &Path, lock: &mut Option<File>) {
    _ = fs::remove_file(folder.join(GRAPH_FILE));
    *lock = None;
    _ = fs::remove_dir_all(folder);
}

impl UnsavedWork {
    /// All work under `root` whose window has ended, the newest first. Copies that equal their files are removed.
    ///
    /// A process that was only just killed may still hold its lock, so this waits up to `timeout` for locks.
    pub fn find_all(root: &Path, timeout: Duration) -> Vec<Self> {
        let started = Instant::now();
        let is_unlocked = |folder: &Path| {
            let Ok(lock) = File::open(folder.join(LOCK_FILE)) else { return true };
            while matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
                if started.elapsed() >= timeout {
                    return false;
                }
                thread::sleep(Duration::from_millis(50));
            }
            true
        };
        let folders = root.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut found: Vec<Self> = folders.filter(|folder| is_unlocked(folder)).filter_map(Self::read).collect();
        for redundant in found.extract_if(.., |work| work.is_saved_already()) {
            redundant.discard();
        }
        found.sort_by_key(|work| std::cmp::Reverse(work.autosaved_at));
        found
    }

    fn read(folder: PathBuf) -> Option<Self> {
        let autosaved_at = fs::metadata(folder.join(GRAPH_FILE)).ok()?.modified().ok()?;
        let identity = fs::read_to_string(folder.join(IDENTITY_FILE)).ok()?;
        let mut project = match identity.strip_prefix(PRESET_PREFIX) {
            Some(name) => Project::preset(name).unwrap_or_else(|_| Project::untitled()),
            None => Project::at_file(identity.into()),
        };
        let origin: Option<EditedGraph> =
            fs::read(folder.join(ORIGIN_FILE)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        project.shaders = origin.as_ref().map(|origin| origin.shaders.clone()).filter(|shaders| shaders.is_dir());
        Some(Self { project, autosaved_at, folder, origin })
    }

    /// Whether the process with this id wrote it.
    pub fn is_from(&self, process: u32) -> bool {
        self.folder.to_string_lossy().ends_with(&format!("-{process}"))
    }

    pub fn is_of(&self, project: &Project) -> bool {
        identity(&self.project) == identity(project)
    }

    /// Puts the edits into `document`, which has this work's graph open, as one undo step.
    ///
    /// If the file has been saved since they were made, the document is left with a conflict for the user to resolve.
    pub fn restore(&self, document: &mut Document) -> Result<(), Diagnostic> {
        let library = document.plan().library.clone();
        let mut unsaved = self.unsaved_graph(&library)?;
        if let Some(origin) = &self.origin
            && self.project.file().is_none()
        {
            library.rebase_paths(&mut unsaved, [&origin.folder, document.project().folder()]);
        }
        document.replace_graph(unsaved);
        if let Some(older) = self.outdated_save(&library) {
            document.mark_conflict(older);
        }
        Ok(())
    }

    pub fn discard(&self) {
        remove_autosave(&self.folder, &mut None);
    }

    fn unsaved_graph(&self, library: &Library) -> Result<Graph, Diagnostic> {
        let file = self.folder.join(GRAPH_FILE);
        let text = read_text(&file).map_err(|error| Diagnostic::file("read", &file, error))?;
        self.parse(Source::new(file.to_string_lossy(), text), library)
    }

    fn parse(&self, source: std::sync::Arc<Source>, library: &Library) -> Result<Graph, Diagnostic> {
        Ok(LoadedGraph::of_text(&self.project, Ok(source), library).outcome?.0)
    }

    fn saved_graph(&self, library: &Library) -> Option<Graph> {
        self.parse(self.project.source().ok()?, library).ok()
    }

    fn is_saved_already(&self) -> bool {
        let library = built_in_library();
        self.saved_graph(&library).is_some_and(|saved| self.unsaved_graph(&library) == Ok(saved))
    }

    /// The save that the edits were made on, if the file holds another now. An unknown save is an empty graph.
    fn outdated_save(&self, library: &Library) -> Option<Graph> {
        let file = self.project.file()?;
        let current = self.saved_graph(library)?;
        match &self.origin {
            Some(origin) => {
                let older = self.parse(Source::new("", &origin.saved), library).unwrap_or_default();
                (older != current).then_some(older)
            }
            None => {
                let saved_at = fs::metadata(file).ok()?.modified().ok()?;
                (saved_at > self.autosaved_at).then(Graph::default)
            }
        }
    }
}
