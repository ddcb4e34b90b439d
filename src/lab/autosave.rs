//! Keeps a copy of unsaved work, so that a crash loses at most a second of it.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::{Lineage, Project, lock};
use crate::diagnostic::Diagnostic;
use crate::graph::Graph;
use crate::library::Library;
use crate::source::{Source, read_text, write_atomically};

/// The least time from one copy to the next.
const INTERVAL: Duration = Duration::from_millis(500);

/// The copy of one open graph. It stays on disk until [`Self::keep`] is told that there is nothing to keep.
pub struct Autosave {
    place: Place,
    last: Option<Graph>,
    outbox: Option<mpsc::Sender<Option<Graph>>>,
    thread: Option<JoinHandle<()>>,
    failure: Arc<Mutex<Option<Diagnostic>>>,
}

/// Work that a lab left behind.
pub struct Rescue {
    pub graph: Graph,
    place: Place,
}

/// A folder with the copy, the name of what it is a copy of, and a lock that its lab holds while it runs.
#[derive(Clone)]
struct Place(PathBuf);

/// The folder that `DUNELAB_AUTOSAVE` names, or else one among the user's data.
pub fn usual_folder() -> PathBuf {
    let data =
        || directories::BaseDirs::new().map_or_else(std::env::temp_dir, |folders| folders.data_local_dir().to_owned());
    std::env::var_os("DUNELAB_AUTOSAVE").map_or_else(|| data().join("dunelab").join("autosave"), PathBuf::from)
}

/// The same for every way of naming one graph.
fn identity(project: &Project) -> String {
    let whole = |file: &Path| file.canonicalize().unwrap_or(file.to_owned()).to_string_lossy().into_owned();
    project.file().map_or_else(|| format!("the preset {}", project.name()), whole)
}

impl Autosave {
    pub fn start(folder: &Path, project: &Project) -> Self {
        let moment = std::time::SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let place = Place(folder.join(format!("{moment}-{}", std::process::id())));
        let ((outbox, inbox), failure) = (mpsc::channel::<Option<Graph>>(), Arc::<Mutex<_>>::default());
        let (own, identity, report) = (place.clone(), identity(project), failure.clone());
        let work = move || {
            let mut claim = None;
            while let Ok(first) = inbox.recv() {
                let outcome = match inbox.try_iter().last().unwrap_or(first) {
                    Some(graph) => own.write(&graph, &identity, &mut claim),
                    None => {
                        _ = fs::remove_file(own.0.join("graph.json"));
                        claim = None;
                        _ = fs::remove_dir_all(&own.0);
                        Ok(())
                    }
                };
                let warning = |error| {
                    Diagnostic::warning(format!("unsaved edits cannot be autosaved in {}: {error}", own.0.display()))
                };
                *lock(&report) = outcome.err().map(warning);
                thread::park_timeout(INTERVAL);
            }
        };
        let thread = thread::Builder::new().name("autosave".to_owned()).spawn(work).ok();
        Self { place, last: None, outbox: Some(outbox), thread, failure }
    }

    /// `unsaved` is the graph if it has edits that are not saved and not given up.
    pub fn keep(&mut self, unsaved: Option<&Graph>) {
        if self.last.as_ref() != unsaved {
            self.last = unsaved.cloned();
            if let Some(outbox) = &self.outbox {
                _ = outbox.send(self.last.clone());
            }
        }
    }

    pub fn problem(&self) -> Option<Diagnostic> {
        lock(&self.failure).clone()
    }

    /// The newest copy of `project` whose lab has ended without removing it.
    pub fn rescue(&self, project: &Project, library: &Library) -> Option<Rescue> {
        let entries = self.place.0.parent()?.read_dir().ok()?.flatten();
        let mut places: Vec<Place> = entries.map(|entry| Place(entry.path())).collect();
        places.sort_by(|a, b| b.0.cmp(&a.0));
        places.into_iter().find_map(|place| {
            (fs::read_to_string(place.0.join("of")).ok()? == identity(project)).then_some(())?;
            // A lab that was only just killed may take a moment to let go.
            let claim = File::open(place.0.join("lock")).ok()?;
            (0..30).find(|_| claim.try_lock().inspect_err(|_| thread::sleep(Duration::from_millis(50))).is_ok())?;
            let source =
                Source::new(place.0.join("graph.json").to_string_lossy(), read_text(&place.0.join("graph.json")).ok()?);
            Some(Rescue {
                graph: Lineage::of_text(&project.without_overrides(), Ok(source), library).outcome.ok()?.0,
                place,
            })
        })
    }

    /// Takes over rescued work: the old copy is removed only once this lab has one of its own.
    pub fn adopt(&self, project: &Project, rescue: &Rescue) {
        if self.place.write(&rescue.graph, &identity(project), &mut None).is_ok() {
            rescue.discard();
        }
    }
}

impl Drop for Autosave {
    /// Waits for the last copy, which matters most when the lab is going down in a panic.
    fn drop(&mut self) {
        self.outbox = None;
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            _ = thread.join();
        }
    }
}

impl Rescue {
    pub fn discard(&self) {
        _ = fs::remove_dir_all(&self.place.0);
    }
}

impl Place {
    fn write(&self, graph: &Graph, identity: &str, claim: &mut Option<File>) -> std::io::Result<()> {
        if claim.is_none() || !self.0.exists() {
            write_atomically(&self.0.join("of"), identity.as_bytes())?;
            // Where files cannot be locked, the copy is still worth having.
            _ = claim.insert(File::create(self.0.join("lock"))?).lock();
        }
        write_atomically(&self.0.join("graph.json"), graph.to_json().as_bytes())
    }
}
