//! Closes the open graph or the window, after asking about anything that would be lost.

use egui::{Context, ViewportCommand};

use super::App;
use super::editor_state::EditorState;
use super::recovery::SearchReason;
use super::tasks::BackgroundTask;
use crate::diagnostic::Diagnostic;
use crate::session::{Project, UnsavedWork};
use crate::ui::command::Pane;
use crate::ui::dialogs::question;
use crate::ui::panels::{GraphPanel, SourcePanel};
use crate::ui::state::RenderTextures;

pub enum AfterClose {
    Quit,
    Open(Project),
    /// Opens the graph that this unsaved work belongs to, and restores the work.
    Restore(Box<UnsavedWork>),
    /// Only the open group is closed.
    ShowParent,
}

/// A request to close, which waits until nothing would be lost by it.
pub struct Closing {
    then: AfterClose,
    /// Whether the user has chosen to discard the unsaved edits of the graph that is open now.
    discards_edits: bool,
}

#[derive(Clone, Copy)]
enum Answer {
    KeepOpen,
    StopTask,
    DiscardEdits,
    SaveEdits,
}

impl App {
    /// Fails if the source panel holds text that cannot be saved.
    pub(super) fn begin_closing(&mut self, then: AfterClose) -> Result<(), Diagnostic> {
        self.panels.source.save().inspect_err(|_| self.panels.dock.reveal(Pane::Source))?;
        self.closing = Some(Closing { then, discards_edits: false });
        Ok(())
    }

    /// Holds the window open if the system asks it to close while there is something to ask about.
    pub(super) fn intercept_close_request(&mut self, context: &Context) -> Result<(), Diagnostic> {
        if self.is_quitting || !context.input(|input| input.viewport().close_requested()) {
            return Ok(());
        }
        let has_work = self.editor.document.is_modified() || !self.parents.is_empty() || self.task.is_some();
        if has_work || self.panels.source.save().is_err() {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.dialog = None;
            self.begin_closing(AfterClose::Quit)?;
        }
        Ok(())
    }

    /// Asks the next question or, if there is none left, closes the open graph.
    pub(super) fn continue_closing(&mut self, context: &Context) -> Result<(), Diagnostic> {
        let Some(closing) = &mut self.closing else { return Ok(()) };
        let is_quit = matches!(closing.then, AfterClose::Quit);
        let blocks_closing = |task: &&BackgroundTask| is_quit || task.graph_depth == Some(self.parents.len());
        let answer = if let Some(task) = self.task.as_ref().filter(blocks_closing) {
            let text = format!("\"{}\" is still running. Closing will continue when it is done.", task.title);
            question(context, &text, &[("Keep working", Answer::KeepOpen), ("Stop it and close", Answer::StopTask)])
        } else if self.editor.document.is_modified() && !closing.discards_edits {
            let text = format!("{} has unsaved edits.", self.editor.document.project().name());
            let answers = [
                ("Cancel", Answer::KeepOpen),
                ("Discard edits", Answer::DiscardEdits),
                ("Save edits", Answer::SaveEdits),
            ];
            question(context, &text, &answers)
        } else {
            return self.close_graph(context);
        };
        match answer {
            None => return Ok(()),
            Some(Answer::KeepOpen) => self.closing = None,
            Some(Answer::StopTask) => self.task = None,
            Some(Answer::DiscardEdits) => closing.discards_edits = true,
            Some(Answer::SaveEdits) => self.save()?,
        }
        context.request_repaint();
        Ok(())
    }

    fn close_graph(&mut self, context: &Context) -> Result<(), Diagnostic> {
        let Some(Closing { then, .. }) = self.closing.take() else { return Ok(()) };
        self.editor.autosave.clear();
        context.request_repaint();
        self.loading.clear();
        if let Some((parent, graph_panel)) = self.parents.pop() {
            self.panels.switch_graph(graph_panel);
            let group = std::mem::replace(&mut self.editor, parent);
            self.editor.document.leave(group.document);
            // Each graph around a group may have its own unsaved edits to ask about.
            if !matches!(then, AfterClose::ShowParent) {
                self.closing = Some(Closing { then, discards_edits: false });
            }
            return Ok(());
        }
        match then {
            AfterClose::Quit => {
                self.is_quitting = true;
                context.send_viewport_cmd(ViewportCommand::Close);
            }
            AfterClose::Open(project) => {
                self.last_export_folder = None;
                self.load(project);
                self.search_for_unsaved(SearchReason::GraphOpened);
            }
            AfterClose::Restore(work) => {
                self.load(work.project.clone());
                self.restore(*work)?;
            }
            AfterClose::ShowParent => {}
        }
        Ok(())
    }

    fn load(&mut self, project: Project) {
        let size = self.editor.view.settings.size;
        self.editor = EditorState::open(project, &self.workers, &self.config.autosave);
        self.editor.view.settings.size = size;
        self.textures = RenderTextures::start(&self.workers);
        self.panels.switch_graph(GraphPanel::default());
        self.panels.source = SourcePanel::default();
    }
}
