//! Opening and saving, with the questions that keep work from being lost.

use std::path::Path;

use egui::Context;
use egui_file_dialog::{DialogState, FileDialog};

use super::command::Command;
use super::desk::Desk;
use super::errand::Errand;
use super::question::choose;
use super::variants::Rival;
use crate::graph::Input;
use crate::lab::Project;
use crate::source::relative_path;

/// A way of leaving the open graph.
#[derive(Clone, Debug)]
pub enum Leave {
    Quit,
    For(Project),
    /// Out to the graph around it, and then perhaps further.
    Group(Option<Box<Leave>>),
}

#[derive(Default)]
pub struct Files {
    dialog: Option<(Errand, FileDialog)>,
    /// Happens as soon as nothing would be lost by it.
    leaving: Option<Leave>,
    may_discard: bool,
}

impl Files {
    pub fn is_asking(&self) -> bool {
        self.dialog.is_some() || self.leaving.is_some()
    }

    /// Whether leaving now would lose edits that the user has not given up.
    pub fn must_ask(&self, desk: &Desk) -> bool {
        desk.document.is_modified() && !self.may_discard
    }

    pub fn leave(&mut self, leave: Leave) {
        self.leaving = Some(leave);
    }

    pub fn ask(&mut self, errand: Errand, desk: &Desk) {
        let dialog = errand.dialog(&desk.document);
        self.dialog = Some((errand, dialog));
    }

    pub fn save(&mut self, desk: &mut Desk) {
        match desk.document.project().file().map(Path::to_owned) {
            Some(file) => self.finish(&Errand::SaveAs, &file, desk),
            None => self.ask(Errand::SaveAs, desk),
        }
    }

    /// Shows whichever question is open. Returns a way of leaving once nothing would be lost by it.
    pub fn show(&mut self, context: &Context, desk: &mut Desk) -> Option<Leave> {
        if let Some((errand, mut dialog)) = self.dialog.take() {
            dialog.update(context);
            match dialog.take_picked() {
                Some(path) => self.finish(&errand, &errand.completed(path), desk),
                None if *dialog.state() == DialogState::Open => self.dialog = Some((errand, dialog)),
                None => self.leaving = None,
            }
        } else if desk.document.has_conflict() {
            let question = "The graph's file has changed on disk, and you have unsaved edits.";
            if let Some(answer) = choose(context, question, &["Keep my edits", "Load the file"]) {
                desk.document.resolve_conflict(answer == 1);
            }
        } else if self.leaving.is_some() && self.must_ask(desk) {
            let question = format!("{} has unsaved edits.", desk.document.project().name());
            match choose(context, &question, &["Cancel", "Discard edits", "Save edits"]) {
                Some(0) => self.leaving = None,
                Some(1) => self.may_discard = true,
                Some(_) => self.save(desk),
                None => {}
            }
        }
        if self.must_ask(desk) {
            return None;
        }
        // After a quit the edits stay given up, for the window's own question.
        self.leaving.take().inspect(|leave| self.may_discard &= matches!(leave, Leave::Quit))
    }

    fn finish(&mut self, errand: &Errand, path: &Path, desk: &mut Desk) {
        let document = &mut desk.document;
        let outcome = match errand {
            Errand::Open => return desk.open_file(path),
            Errand::Compare => return desk.ask(Command::Compare(Rival::Other(Project::at_file(path.to_owned())))),
            Errand::Match => return desk.ask(Command::Match(path.to_owned())),
            Errand::SaveVariant => document.save_as_variant(path),
            Errand::SaveBlend(blend) => document.write_variant(blend, path).map(drop),
            Errand::SaveAs => document.save_as(path),
            Errand::Export(export) => return desk.export(export, path),
            Errand::Picture(size) => return desk.save_picture(*size, path.to_owned()),
            Errand::Choose(id, input) => {
                let written = relative_path(document.project().folder(), path);
                return desk.set(id, input, Some(Input::Value(written.into())));
            }
        };
        self.leaving.take_if(|_| outcome.is_err());
        let report = match (errand, desk.document.project().stranded_shaders()) {
            (Errand::SaveAs | Errand::SaveVariant, Some(folder)) => {
                format!("Saved. To find its shaders, open it with --shaders {}", folder.display())
            }
            _ => format!("Wrote {}", path.display()),
        };
        desk.report(outcome.map(|()| report));
    }
}
