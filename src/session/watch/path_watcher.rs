//! Waits for a change to any of a set of paths, whether or not they exist yet.
//!
//! Editors save by replacing files, which would end a watch on the file itself. So folders are
//! watched, and their events are filtered.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::diagnostic::Diagnostic;
use crate::library::node_name;

/// How often files are read when the system cannot watch them.
const POLL_INTERVAL: Duration = Duration::from_millis(200);

pub enum Signal {
    Event(notify::Result<notify::Event>),
    /// Makes the thread read the files again, as a change does.
    Rescan,
    Stop,
}

pub struct PathWatcher {
    /// `None` while polling.
    watcher: Option<RecommendedWatcher>,
    signal_receiver: mpsc::Receiver<Signal>,
    watched: BTreeSet<PathBuf>,
    /// A change to one of these matters. For a folder, so does a shader or a folder inside it.
    targets: BTreeSet<PathBuf>,
    /// The paths that changed during the last wait.
    changed: Vec<PathBuf>,
    has_change: bool,
    notice: Option<Diagnostic>,
}

impl PathWatcher {
    pub fn new(signals: mpsc::Sender<Signal>, signal_receiver: mpsc::Receiver<Signal>, uses_polling: bool) -> Self {
        // Reading a file is an event too, and this program's own reads must not wake it.
        let forward = move |event: notify::Result<notify::Event>| {
            if !event.as_ref().is_ok_and(|event| matches!(event.kind, EventKind::Access(_))) {
                _ = signals.send(Signal::Event(event));
            }
        };
        let watcher = if uses_polling {
            Err(notify::Error::generic("--poll was given"))
        } else {
            notify::recommended_watcher(forward)
        };
        let notice = watcher.as_ref().err().map(polling_notice);
        let (watched, targets, changed) = Default::default();
        Self { watcher: watcher.ok(), signal_receiver, watched, targets, changed, has_change: false, notice }
    }

    pub fn take_notice(&mut self) -> Option<Diagnostic> {
        self.notice.take()
    }

    /// Watches `paths` from now on. Returns whether any folder was added.
    pub fn set_paths(&mut self, paths: &[PathBuf]) -> bool {
        let link_targets = paths.iter().filter_map(|path| path.canonicalize().ok());
        self.targets = paths.iter().filter_map(|path| path_to_watch(path)).chain(link_targets).collect();
        let parents = self.targets.iter().filter_map(|path| path.parent());
        let folders = parents.chain(self.targets.iter().map(PathBuf::as_path).filter(|path| path.is_dir()));
        let folders: BTreeSet<PathBuf> = folders.map(Path::to_owned).collect();

        let Some(watcher) = &mut self.watcher else { return false };
        for folder in self.watched.extract_if(.., |folder| !folders.contains(folder)) {
            _ = watcher.unwatch(&folder);
        }
        let mut has_grown = false;
        for folder in folders {
            if !self.watched.contains(&folder) {
                match watcher.watch(&folder, RecursiveMode::NonRecursive) {
                    Ok(()) => _ = self.watched.insert(folder),
                    Err(error) if matches!(error.kind, notify::ErrorKind::PathNotFound) || !folder.exists() => {}
                    Err(error) => {
                        self.watcher = None;
                        self.notice = Some(polling_notice(&error));
                        break;
                    }
                }
                has_grown = true;
            }
        }
        has_grown
    }

    /// Makes the next wait return without waiting.
    pub fn skip_next_wait(&mut self) {
        self.has_change = true;
    }

    /// Whether a file that changed during the last wait is now missing.
    pub fn saw_file_vanish(&self) -> bool {
        self.changed.iter().any(|path| !path.exists())
    }

    /// Returns whether something changed within `timeout`, or `None` when told to stop.
    pub fn wait(&mut self, timeout: Option<Duration>) -> Option<bool> {
        let timeout = timeout.or(self.watcher.is_none().then_some(POLL_INTERVAL));
        let deadline = timeout.map(|timeout| Instant::now() + timeout);
        self.changed.clear();
        loop {
            // Once something has changed, only the events that have already arrived are taken.
            let remaining = if self.has_change {
                Duration::ZERO
            } else {
                deadline.map_or(Duration::MAX, |end| end - Instant::now())
            };
            match self.signal_receiver.recv_timeout(remaining) {
                Ok(Signal::Event(Ok(event))) if !event.need_rescan() => {
                    for path in event.paths {
                        self.handle_change(path);
                    }
                }
                Ok(Signal::Event(_) | Signal::Rescan) => self.has_change = true,
                Err(mpsc::RecvTimeoutError::Timeout) => return Some(std::mem::take(&mut self.has_change)),
                Ok(Signal::Stop) | Err(mpsc::RecvTimeoutError::Disconnected) => return None,
            }
        }
    }

    fn handle_change(&mut self, path: PathBuf) {
        let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let may_hold_nodes = !is_hidden && (node_name(&path).is_some() || path.is_dir());
        let is_inside = may_hold_nodes && path.parent().is_some_and(|folder| self.targets.contains(folder));
        if is_inside || self.targets.contains(&path) || self.watched.contains(&path) {
            // A folder may have been swapped for another of its name, which needs a new watch.
            for folder in self.watched.extract_if(.., |folder| folder.starts_with(&path)) {
                if let Some(watcher) = &mut self.watcher {
                    _ = watcher.unwatch(&folder);
                }
            }
            self.has_change = true;
            self.changed.push(path);
        }
    }
}

fn polling_notice(cause: &notify::Error) -> Diagnostic {
    let message = format!("the system is not watching files ({cause}), so they are checked every {POLL_INTERVAL:?}");
    Diagnostic::warning(message)
}

/// `path` as events name it or, if its folder is missing, its outermost missing ancestor.
fn path_to_watch(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    path.ancestors().find_map(|ancestor| {
        Some(ancestor.parent()?.canonicalize().ok().filter(|folder| folder.is_dir())?.join(ancestor.file_name()?))
    })
}
