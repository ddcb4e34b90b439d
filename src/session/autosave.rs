//! Keeps a copy of unsaved edits on disk, so that a crash loses at most a second of work.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak, mpsc};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant, SystemTime};

use super::document::Document;
use super::project::Project;
use super::recovery::{UnsavedWork, remove_autosave, write_autosave};
use crate::diagnostic::Diagnostic;
use crate::evaluate::lock;
use crate::graph::Graph;

/// The minimum time between writes.
const INTERVAL: Duration = Duration::from_millis(500);
const FLUSH_TIMEOUT: Duration = Duration::from_secs(10);

/// The autosave of one open graph. Its files stay on disk after this is dropped, unless [`Self::clear`] was called last.
pub struct Autosave {
    /// The file and the graph that were last sent to the thread.
    last: Option<(Option<PathBuf>, Graph)>,
    sender: Option<Arc<mpsc::Sender<Message>>>,
    thread: Option<JoinHandle<()>>,
    problem: Arc<Mutex<Option<Diagnostic>>>,
}

/// Lets another thread make sure that an [`Autosave`] is on disk.
pub struct AutosaveHandle {
    sender: Weak<mpsc::Sender<Message>>,
    has_work: bool,
}

enum Message {
    /// The sender is dropped once all earlier messages have been carried out.
    Flush(mpsc::Sender<()>),
    /// The graph as it was last saved, and with its unsaved edits.
    Write(Box<(Project, [Graph; 2])>),
    Clear,
    /// Work that has been restored. Its copy is removed after the next write that succeeds.
    Supersede(Box<UnsavedWork>),
}

impl AutosaveHandle {
    /// Whether there were unsaved edits when this handle was made.
    pub fn has_work(&self) -> bool {
        self.has_work
    }

    /// Waits until the last update has been written.
    pub fn flush(&self) {
        let (done, is_done) = mpsc::channel();
        if let Some(sender) = self.sender.upgrade()
            && sender.send(Message::Flush(done)).is_ok()
        {
            _ = is_done.recv_timeout(FLUSH_TIMEOUT);
        }
    }
}

impl Autosave {
    /// Starts a thread that writes into a new folder under `root`.
    pub fn start(root: &Path) -> Self {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let folder = root.join(format!("{now}-{}", std::process::id()));
        let (sender, receiver) = mpsc::channel();
        let problem = Arc::<Mutex<_>>::default();
        let shared_problem = problem.clone();
        let work = move || serve(&folder, &receiver, &shared_problem);
        let thread = thread::Builder::new().name("autosave".to_owned()).spawn(work).ok();
        Self { last: None, sender: Some(Arc::new(sender)), thread, problem }
    }

    /// Writes the document's unsaved edits, or removes the copy if there are none. It never blocks.
    pub fn update(&mut self, document: &Document) {
        if !document.is_modified() {
            return self.clear();
        }
        let file = document.project().file();
        if self.last.as_ref().is_none_or(|last| last.0.as_deref() != file || last.1 != *document.graph()) {
            self.last = Some((file.map(PathBuf::from), document.graph().clone()));
            let graphs = [document.saved().clone(), document.graph().clone()];
            self.send(Message::Write(Box::new((document.project().clone(), graphs))));
        }
    }

    pub fn clear(&mut self) {
        if self.last.take().is_some() {
            self.send(Message::Clear);
        }
    }

    /// Takes over `work`, which has been restored into `document`. Its old copy stays until the new one is written.
    pub fn supersede(&mut self, work: UnsavedWork, document: &Document) {
        self.send(Message::Supersede(Box::new(work)));
        self.clear();
        self.update(document);
    }

    pub fn handle(&self) -> AutosaveHandle {
        let sender = self.sender.as_ref().map(Arc::downgrade).unwrap_or_default();
        AutosaveHandle { sender, has_work: self.last.is_some() }
    }

    /// Why the last write failed, if it did.
    pub fn problem(&self) -> Option<Diagnostic> {
        lock(&self.problem).clone()
    }

    fn send(&self, message: Message) {
        if let Some(sender) = &self.sender {
            _ = sender.send(message);
        }
    }
}

impl Drop for Autosave {
    /// Waits for the last write, which matters most when the program is ending in a panic.
    fn drop(&mut self) {
        self.sender = None;
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

/// Runs until the sender is dropped. Of the messages within one interval, only the last state is written.
fn serve(folder: &Path, receiver: &mpsc::Receiver<Message>, problem: &Mutex<Option<Diagnostic>>) {
    let mut file_lock = None;
    let mut superseded = Vec::new();
    let mut next_write = Instant::now();
    while let Ok(first) = receiver.recv() {
        let later =
            std::iter::from_fn(|| receiver.recv_timeout(next_write.checked_duration_since(Instant::now())?).ok());
        let mut state = None;
        let mut flushes = Vec::new();
        for message in std::iter::once(first).chain(later).chain(receiver.try_iter()) {
            match message {
                Message::Flush(done) => flushes.push(done),
                Message::Supersede(work) => superseded.push(work),
                Message::Write(write) => state = Some(write),
                Message::Clear => {
                    state = None;
                    remove_autosave(folder, &mut file_lock);
                    *lock(problem) = None;
                }
            }
        }
        let Some((project, graphs)) = state.as_deref() else { continue };
        let result = write_autosave(folder, project, graphs.each_ref(), &mut file_lock);
        if result.is_ok() {
            for work in superseded.drain(..) {
                work.discard();
            }
        }
        let warning =
            |error| Diagnostic::warning(format!("unsaved edits cannot be autosaved in {}: {error}", folder.display()));
        *lock(problem) = result.err().map(warning);
        next_write = Instant::now() + INTERVAL;
    }
}
