//! Connects labs and language servers. A server says which files are open, and a lab gives their values at the pinned
//! pixel. Each only writes its own state and reads the others', so any of them may start or stop at any time.

mod state_file;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use self::state_file::StateFile;
use super::render_thread::RenderResults;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Wake, lock};
use crate::source::{Source, Span, UserFolder};
use crate::tools::LocalValues;

const EDITOR: &str = "editor-";
const LAB: &str = "lab-";

/// What a lab has to show in one file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FileValues {
    /// The text that the lab ran.
    pub text: String,
    pub hints: Vec<Hint>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hint {
    /// Counted from 0.
    pub line: usize,
    pub label: String,
    pub tooltip: String,
}

/// By canonical path.
type ValuesByFile = BTreeMap<PathBuf, FileValues>;
/// The values of the probed steps, and the warning about a NaN.
type Probed = (Arc<[(String, LocalValues)]>, Option<Diagnostic>);

/// A language server's end.
pub struct LabLink(StateFile);

/// A lab's end. A thread of its own does the reading and writing.
pub struct EditorLink {
    sender: mpsc::Sender<Probed>,
    last_sent: Probed,
    status: Arc<Mutex<Status>>,
}

#[derive(Default, PartialEq)]
struct Status {
    open_files: Vec<PathBuf>,
    problem: Option<Diagnostic>,
}

pub fn default_link_folder() -> PathBuf {
    UserFolder::Cache.path().join("editors")
}

impl LabLink {
    /// How often each end looks at the other.
    pub const INTERVAL: Duration = Duration::from_millis(150);

    pub fn new(folder: PathBuf) -> Self {
        Self(StateFile::new(folder, EDITOR))
    }

    /// Asks for the values of `files`, which are canonical paths with the most wanted first. Returns what has arrived.
    pub fn exchange(&mut self, files: &[PathBuf]) -> std::io::Result<ValuesByFile> {
        self.0.write(&files)?;
        Ok(self
            .0
            .read_others::<ValuesByFile>(LAB)
            .into_iter()
            .flatten()
            .filter(|(path, _)| files.contains(path))
            .collect())
    }
}

impl EditorLink {
    /// `wake` is called when the open files or the problem change.
    pub fn start(folder: PathBuf, wake: Wake) -> Self {
        let (sender, receiver) = mpsc::channel();
        let status = Arc::<Mutex<Status>>::default();
        let shared = status.clone();
        let serve = move || {
            let mut file = StateFile::new(folder.clone(), LAB);
            let mut probed = Probed::default();
            loop {
                match receiver.recv_timeout(LabLink::INTERVAL) {
                    Ok(newer) => probed = receiver.try_iter().last().unwrap_or(newer),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return,
                }
                let open_files = file.read_others::<Vec<PathBuf>>(EDITOR).concat();
                let failure = (!open_files.is_empty()).then(|| file.write(&values_by_file(&probed)).err()).flatten();
                let warning =
                    |error| Diagnostic::warning(format!("your editor gets no values: {}: {error}", folder.display()));
                let status = Status { open_files, problem: failure.map(warning) };
                if *lock(&shared) != status {
                    *lock(&shared) = status;
                    wake();
                }
            }
        };
        if let Err(error) = thread::Builder::new().name("editor link".to_owned()).spawn(serve) {
            lock(&status).problem = Some(Diagnostic::warning(format!("your editor gets no values: {error}")));
        }
        Self { sender, last_sent: Probed::default(), status }
    }

    /// The shader files that are open in editors, the most wanted first.
    pub fn open_files(&self) -> Vec<PathBuf> {
        lock(&self.status).open_files.clone()
    }

    pub fn problem(&self) -> Option<Diagnostic> {
        lock(&self.status).problem.clone()
    }

    pub fn show(&mut self, results: &RenderResults) {
        if !Arc::ptr_eq(&self.last_sent.0, &results.locals) || self.last_sent.1 != results.non_finite {
            self.last_sent = (results.locals.clone(), results.non_finite.clone());
            _ = self.sender.send(self.last_sent.clone());
        }
    }
}

fn values_by_file((locals, non_finite): &Probed) -> ValuesByFile {
    let mut files = ValuesByFile::new();
    let mut add = |source: &Source, hints: Vec<Hint>| {
        let Ok(path) = Path::new(&source.name).canonicalize() else { return };
        let file = files.entry(path).or_insert_with(|| FileValues { text: source.text.clone(), hints: Vec::new() });
        for hint in hints.into_iter().filter(|_| file.text == source.text) {
            file.hints.retain(|other| (other.line, &other.label) != (hint.line, &hint.label));
            file.hints.push(hint);
        }
    };
    for (id, values) in locals.iter() {
        let lines = values.by_line();
        let hints = lines.iter().flat_map(|(&line, values)| {
            values.iter().map(move |value| Hint {
                line,
                label: format!("{} = {}", value.name(), value.short_text(four_digits)),
                tooltip: format!("{} in node {id:?}, at the pinned pixel", value.full_text()),
            })
        });
        // A NaN that a later node removes has no warning.
        let origin = values.non_finite_origin().map(|statement| values.locals.source.at(statement.bytes.clone()));
        let origin =
            origin.map(|span| origin_hint(&span, format!("It is what node {id:?} returns at the pinned pixel.")));
        add(&values.locals.source, hints.chain(origin).collect());
    }
    if let Some(warning) = non_finite
        && let Some(span) = &warning.span
    {
        add(span.source(), vec![origin_hint(span, warning.headline())]);
    }
    files
}

fn origin_hint(span: &Span, tooltip: String) -> Hint {
    Hint { line: span.line() - 1, label: "← NaN or infinity starts here".to_owned(), tooltip }
}

fn four_digits(number: f32) -> String {
    let rounded: f32 = format!("{number:.3e}").parse().unwrap_or(number);
    format!("{rounded:?}")
}
