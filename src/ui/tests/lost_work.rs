//! Nothing that a user made or started goes away without a question or an undo.

use std::sync::mpsc;

use super::*;
use crate::ui::app::TaskResult;

impl User {
    /// Starts a task that writes `done.txt` when it is told to, unless it has been cancelled.
    fn start_task(&mut self, graph_depth: Option<usize>) -> mpsc::Sender<()> {
        let (finish, finished) = mpsc::channel();
        let file = self.folder.path("done.txt");
        let started = self.window.state_mut().start_task("Working", graph_depth, move |_, report_progress| {
            while finished.recv_timeout(std::time::Duration::from_millis(2)).is_err() {
                report_progress(0.5)?;
            }
            crate::export::write(&file, "done")?;
            Ok(TaskResult::Wrote(Ok("Wrote done.txt".to_owned())))
        });
        started.unwrap();
        self.waits_for_tasks = false;
        self.settle();
        finish
    }

    fn make_untitled_graph(&mut self) {
        self.press(CTRL, Key::N);
        self.press(PLAIN, Key::A);
        self.enter("ocean");
        assert_eq!(self.ids(), "light scene ocean");
    }
}

#[test]
fn a_task_can_be_cancelled() {
    let mut user = User::new();
    let _finish = user.start_task(None);
    user.click("Cancel");
    user.until(|user| user.sees("Cancelled") && !user.sees("Working"));
}

#[test]
fn an_export_goes_on_while_another_graph_is_opened() {
    let mut user = User::new();
    let finish = user.start_task(None);
    user.press(CTRL, Key::N);
    assert!(user.ids() == "light scene" && user.sees("Working"));
    finish.send(()).unwrap();
    user.until(|user| user.sees("Wrote done.txt"));
}

#[test]
fn quitting_during_an_export_asks_and_then_waits_for_it() {
    let mut user = User::new();
    let finish = user.start_task(None);
    user.press(CTRL, Key::Q);
    user.click("Keep working");
    user.ask_to_close();
    user.until(|user| user.sees("is still running"));
    finish.send(()).unwrap();
    user.until(|user| user.has_sent(ViewportCommand::Close));
    assert_eq!(user.read("done.txt"), "done");
}

#[test]
fn the_window_stays_open_if_the_export_that_it_waited_for_fails() {
    let mut user = User::new();
    let finish = user.start_task(None);
    user.folder.write("done.txt/in_the_way", "");
    user.press(CTRL, Key::Q);
    finish.send(()).unwrap();
    user.until(|user| {
        assert!(!user.has_sent(ViewportCommand::Close));
        user.sees("cannot write") && !user.sees("is still running")
    });
}

#[test]
fn opening_another_graph_during_a_fit_asks_first() {
    let mut user = User::new();
    let _finish = user.start_task(Some(0));
    user.press(CTRL, Key::N);
    assert!(user.sees("is still running") && user.ids() != "light scene");
    user.click("Stop it and close");
    assert!(user.ids() == "light scene" && !user.sees("Working"));
}

#[test]
fn all_unsaved_work_is_offered_at_the_start_and_under_file() {
    let mut user = User::new();
    user.make_untitled_graph();
    let mut user = user.restart();
    user.click("Decide later");
    user.wire_blue();
    let mut user = user.restart();
    assert!(user.sees("Restore g") && user.sees("Restore untitled"));
    user.click("Discard g");
    assert!(!user.sees("Restore g") && user.sees("Restore untitled"));
    user.click("Decide later");

    user.choose("File", "Recover unsaved work…");
    user.click("Restore untitled");
    assert!(user.ids() == "light scene ocean" && user.sees("untitled (unsaved)"));
    let user = user.restart();
    assert_eq!(user.window.query_all_by_label("Restore untitled").count(), 1);
}

#[test]
fn restoring_asks_before_it_can_replace_a_newer_save() {
    let mut user = User::new();
    user.wire_blue();
    drop(user.window);
    let newer = lone_scene();
    user.folder.write("g.json", &newer);
    let mut user = User::in_folder(user.folder);
    user.click("Restore g");
    user.press(CTRL, Key::S);
    assert!(user.sees("has changed on disk") && user.read("g.json") == newer);

    // A second crash must not make the question go away.
    let mut user = user.restart();
    user.click("Restore g");
    user.click("Save my edits as…");
    user.save_file_as("mine");
    assert!(user.read("mine.json").contains("\"from\": \"blue\"") && user.read("g.json") == newer);
    assert!(!user.sees("has changed on disk"));
}

#[test]
fn an_autosave_of_release_1_is_restored() {
    let graph = lone_scene();
    let autosave =
        [("autosave/1-2/of", "the preset untitled"), ("autosave/1-2/lock", ""), ("autosave/1-2/graph.json", &graph)];
    let mut user = User::with_files(nodes(), &autosave);
    user.press(PLAIN, Key::Enter);
    assert_eq!(user.ids(), "lone");
}

#[test]
fn the_edits_of_a_running_window_are_not_offered() {
    let mut user = User::new();
    user.wire_blue();
    let has_copy = |entry: std::fs::DirEntry| entry.path().join("graph.json").exists();
    user.until(|user| user.folder.path("autosave").read_dir().is_ok_and(|entries| entries.flatten().any(has_copy)));
    user.choose("File", "Recover unsaved work…");
    assert!(user.sees("There is none"));
}
