//! Autosaves the open graph, and offers back what an earlier run left unsaved.

use std::path::PathBuf;

use egui::{Context, Key};

use super::desk::Desk;
use super::question::choose;
use crate::diagnostic::Diagnostic;
use crate::lab::Document;
use crate::lab::autosave::{Autosave, Rescue};

pub struct Safety {
    folder: PathBuf,
    /// The graph's file when the autosave was started.
    file: Option<PathBuf>,
    autosave: Autosave,
    rescue: Option<Rescue>,
}

impl Safety {
    pub fn new(folder: PathBuf, document: &Document) -> Self {
        let project = document.project();
        let autosave = Autosave::start(&folder, project);
        Self {
            folder,
            file: project.file().map(PathBuf::from),
            rescue: autosave.rescue(project, &document.plan().library),
            autosave,
        }
    }

    /// Goes on with another graph. The last one's copy is removed.
    pub fn follow(&mut self, document: &Document) {
        self.autosave.keep(None);
        *self = Self::new(self.folder.clone(), document);
    }

    pub fn is_asking(&self) -> bool {
        self.rescue.is_some()
    }

    pub fn problem(&self) -> Option<Diagnostic> {
        self.autosave.problem()
    }

    /// `is_wanted` says that the graph has unsaved edits which the user has not given up.
    pub fn show(&mut self, context: &Context, desk: &mut Desk, is_wanted: bool) {
        let document = &mut desk.document;
        if document.project().file() != self.file.as_deref() {
            self.follow(document);
        }
        self.autosave.keep(Some(document.graph()).filter(|_| is_wanted));

        if let Some(needless) = self.rescue.take_if(|rescue| rescue.graph == *document.graph()) {
            needless.discard();
        }
        let Some(rescue) = self.rescue.take() else { return };
        let question = format!("dunelab ended while {} had unsaved edits.", document.project().name());
        let answer = choose(context, &question, &["Decide later", "Discard them", "Restore them"]);
        match answer.or(context.input(|input| input.key_pressed(Key::Enter)).then_some(2)) {
            None => self.rescue = Some(rescue),
            Some(0) => {}
            Some(1) => rescue.discard(),
            Some(_) => {
                self.autosave.adopt(document.project(), &rescue);
                document.restore(rescue.graph);
            }
        }
    }
}
