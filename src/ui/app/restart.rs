//! Starts the program again when the window's GPU device is lost, since egui cannot replace its device.

use std::ffi::OsString;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{env, panic, process, thread};

use crate::evaluate::lock;
use crate::gpu::Gpu;
use crate::session::{AutosaveHandle, Project};

/// Holds the id of the process that was replaced, and how many restarts there have been in a row.
const VARIABLE: &str = "DUNELAB_RESTARTED";
const MAX_RESTARTS_IN_A_ROW: u32 = 6;
/// A driver needs time to reset, and so does an X server that has lost its last client. This is doubled at each
/// restart in a row.
const FIRST_DELAY: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct Restart(Arc<Shared>);

struct Shared {
    started: Instant,
    is_running: AtomicBool,
    session: Mutex<Session>,
}

/// What the next process continues with.
#[derive(Default)]
struct Session {
    first_graph: Option<OsString>,
    /// `None` while the graph is the one that this process's own arguments name.
    arguments: Option<Vec<OsString>>,
    autosaves: Vec<AutosaveHandle>,
}

impl Restart {
    /// Call it before connecting to the display. In a restart, it first waits.
    pub fn install() -> Self {
        if let Some([_, in_a_row]) = previous() {
            thread::sleep(FIRST_DELAY * 2_u32.pow(in_a_row.clamp(1, MAX_RESTARTS_IN_A_ROW) - 1));
        }
        let shared = Shared { started: Instant::now(), is_running: AtomicBool::new(false), session: Mutex::default() };
        let restart = Self(Arc::new(shared));
        let in_hook = restart.clone();
        let usual_hook = panic::take_hook();
        // Other threads panic on the lost device, and some of those panics would abort before the work is saved.
        panic::set_hook(Box::new(move |info| {
            while in_hook.0.is_running.load(Ordering::Acquire) {
                thread::park();
            }
            usual_hook(info);
        }));
        restart
    }

    /// The id of the process that this one replaces, if it is a restart.
    pub fn previous_process() -> Option<u32> {
        previous().map(|[process, _]| process)
    }

    /// Whether this process follows two or more losses in a row, so that drawing would probably cause another.
    pub fn is_repeated() -> bool {
        previous().is_some_and(|[_, in_a_row]| in_a_row >= 2)
    }

    /// `project` is the outermost open graph.
    pub fn update(&self, project: &Project, autosaves: impl Iterator<Item = AutosaveHandle>) {
        let graph = project.file().map(OsString::from).or_else(|| project.reference().map(OsString::from));
        let mut session = lock(&self.0.session);
        session.autosaves = autosaves.collect();
        let first_graph = session.first_graph.get_or_insert_with(|| graph.clone().unwrap_or_default());
        let other_graph = graph.filter(|graph| graph != first_graph);
        let shaders = project.given_shaders().into_iter().flat_map(|folder| ["--shaders".into(), folder.into()]);
        session.arguments = other_graph.map(|graph| [graph].into_iter().chain(shaders).collect());
    }

    /// Saves the unsaved edits, and replaces this process. It may be called on any thread, and never returns.
    pub fn run(&self) {
        self.0.is_running.store(true, Ordering::Release);
        // The lock is never released, so a second caller waits here until the process ends.
        let session = lock(&self.0.session);
        for autosave in &session.autosaves {
            autosave.flush();
        }
        let in_a_row =
            previous().filter(|_| self.0.started.elapsed() < Gpu::STABLE_AFTER).map_or(0, |[_, count]| count);
        let cause = if in_a_row < MAX_RESTARTS_IN_A_ROW {
            eprintln!("warning: the graphics driver lost the device, so dunelab is starting again");
            // A restart that has saved nothing yet passes on the work that it was given.
            let has_work = session.autosaves.iter().any(AutosaveHandle::has_work);
            let owner = Self::previous_process().filter(|_| !has_work).unwrap_or(process::id());
            let mut command = Command::new(env::current_exe().unwrap_or_else(|_| "dunelab".into()));
            command.args(session.arguments.clone().unwrap_or_else(|| env::args_os().skip(1).collect()));
            replace_process(command.env(VARIABLE, format!("{owner} {}", in_a_row + 1))).to_string()
        } else {
            format!("it has done so {MAX_RESTARTS_IN_A_ROW} times in a row")
        };
        eprintln!(
            "error: the graphics driver lost the device, and dunelab cannot start again: {cause}. \
            Any unsaved edits will be offered at the next start"
        );
        process::exit(1);
    }
}

fn previous() -> Option<[u32; 2]> {
    let value = env::var(VARIABLE).ok()?;
    let (process, count) = value.split_once(' ')?;
    Some([process.parse().ok()?, count.parse().ok()?])
}

/// Returns only if it fails.
#[cfg(unix)]
fn replace_process(command: &mut Command) -> std::io::Error {
    std::os::unix::process::CommandExt::exec(command)
}

/// Returns only if it fails.
#[cfg(not(unix))]
fn replace_process(command: &mut Command) -> std::io::Error {
    match command.spawn() {
        Ok(_) => process::exit(0),
        Err(error) => error,
    }
}
