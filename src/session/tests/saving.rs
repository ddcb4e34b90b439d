//! Hot reload under each method that editors and tools use to save a file, and with their temporary files.

use std::fs::{self, File};
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use serde_json::json;

use super::surface_graph;
use crate::session::{Document, Project};
use crate::testing::{TempDir, poll_until};

const NODE: &str = "shaders/nodes/n.wgsl";

fn version(number: usize) -> String {
    format!("/// {number}\nfn n() -> f32 {{\n    return 1.0;\n}}\n")
}

struct WatchedProject {
    folder: TempDir,
    document: Document,
    wakes: Arc<AtomicUsize>,
}

impl WatchedProject {
    fn new(folder: TempDir, uses_polling: bool) -> Self {
        let project = Project::at_file(folder.write("g.json", surface_graph("n", json!({ "type": "n" }))));
        let mut document = Document::open(project.polling(uses_polling));
        let wakes = Arc::<AtomicUsize>::default();
        let counter = wakes.clone();
        document.watch(Arc::new(move || _ = counter.fetch_add(1, Ordering::Relaxed)));
        Self { folder, document, wakes }
    }

    fn plain(uses_polling: bool) -> Self {
        let folder = TempDir::new();
        folder.write(NODE, version(0));
        Self::new(folder, uses_polling)
    }

    #[track_caller]
    fn wait_for_version(&mut self, number: usize) {
        poll_until(|| {
            self.document.refresh();
            let plan = self.document.plan();
            plan.library.node_type("n").is_some_and(|node_type| node_type.doc == number.to_string())
                && plan.problems.is_empty()
        });
    }

    /// Saves a hundred times and waits for each, then a hundred times without waiting.
    fn assert_reloads(mut self, save: impl Fn(&TempDir, String)) {
        for number in 1..=200 {
            save(&self.folder, version(number));
            if number <= 100 || number == 200 {
                self.wait_for_version(number);
            }
        }
    }
}

#[test]
fn saving_in_place() {
    WatchedProject::plain(false).assert_reloads(|folder, text| _ = folder.write(NODE, text));
}

#[test]
fn saving_to_a_temporary_file_and_renaming_it() {
    WatchedProject::plain(false).assert_reloads(|folder, text| {
        fs::rename(folder.write("shaders/nodes/n.wgsl.tmp", text), folder.path(NODE)).unwrap();
    });
}

#[test]
fn renaming_to_a_backup_and_writing_anew() {
    WatchedProject::plain(false).assert_reloads(|folder, text| {
        fs::rename(folder.path(NODE), folder.path("shaders/nodes/n.wgsl~")).unwrap();
        folder.write(NODE, text);
    });
}

#[test]
fn deleting_and_creating() {
    WatchedProject::plain(false).assert_reloads(|folder, text| {
        fs::remove_file(folder.path(NODE)).unwrap();
        std::thread::sleep(Duration::from_millis(2));
        folder.write(NODE, text);
    });
}

#[test]
fn truncating_and_writing_slowly_in_pieces() {
    WatchedProject::plain(false).assert_reloads(|folder, text| {
        let mut file = File::create(folder.path(NODE)).unwrap();
        for piece in text.as_bytes().chunks(12) {
            std::thread::sleep(Duration::from_millis(3));
            file.write_all(piece).unwrap();
        }
    });
}

#[cfg(unix)]
#[test]
fn saving_through_a_link_or_at_its_target() {
    for path in [NODE, "elsewhere/real.txt"] {
        let folder = TempDir::new();
        fs::create_dir_all(folder.path("shaders/nodes")).unwrap();
        std::os::unix::fs::symlink(folder.write("elsewhere/real.txt", version(0)), folder.path(NODE)).unwrap();
        WatchedProject::new(folder, false).assert_reloads(|folder, text| {
            crate::source::write_atomically(&folder.path(path), text.as_bytes()).unwrap();
        });
    }
}

#[test]
fn swapping_the_whole_folder_as_a_checkout_does() {
    WatchedProject::plain(false).assert_reloads(|folder, text| {
        fs::remove_dir_all(folder.path("shaders")).unwrap();
        folder.write(NODE, text);
    });
    WatchedProject::plain(false).assert_reloads(|folder, text| {
        folder.write("new/nodes/n.wgsl", text);
        fs::rename(folder.path("shaders"), folder.path("old")).unwrap();
        fs::rename(folder.path("new"), folder.path("shaders")).unwrap();
        fs::remove_dir_all(folder.path("old")).unwrap();
    });
}

#[test]
fn temporary_files_reads_and_unchanged_content_cause_no_reload() {
    let mut watched = WatchedProject::plain(false);
    for name in [".n.wgsl.swp", "n.wgsl~", "#n.wgsl#", ".#n.wgsl", "n.wgsl.bak", "4913", "n.wgsl.lock"] {
        watched.folder.write(&format!("shaders/nodes/{name}"), "not WGSL");
    }
    for name in [NODE, "g.json"] {
        let path = watched.folder.path(name);
        File::options().write(true).open(&path).unwrap().write_all(&fs::read(&path).unwrap()).unwrap();
    }
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!(watched.wakes.load(Ordering::Relaxed), 0);
    watched.folder.write(NODE, version(1));
    watched.wait_for_version(1);
}

#[test]
fn an_empty_half_written_or_unused_broken_file_leaves_the_graph_drawable() {
    let mut watched = WatchedProject::plain(false);
    watched.folder.write("shaders/nodes/unused.wgsl", "fn unused(");
    poll_until(|| watched.document.refresh() && watched.document.problems().len() == 1);
    assert!(watched.document.step_to_draw(None).is_ok());
    for (name, text, count) in [(NODE, "", 2), (NODE, "fn n() -> f32 { ret", 2), ("g.json", "", 3)] {
        watched.folder.write(name, text);
        poll_until(|| watched.document.refresh() && watched.document.problems().len() == count);
        assert!(matches!(watched.document.plan().output, Ok(Some(_))));
    }
}

#[test]
fn polling_reloads_files_and_gives_a_notice() {
    let mut watched = WatchedProject::plain(true);
    for number in 1..=3 {
        watched.folder.write(NODE, version(number));
        watched.wait_for_version(number);
    }
    assert!(watched.document.problems()[0].message.contains("checked every 200ms"));
}
