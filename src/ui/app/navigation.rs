//! Goes to a node's source, into a group, or to a problem.

use super::App;
use super::editor_state::EditorState;
use crate::diagnostic::Diagnostic;
use crate::evaluate::on_worker;
use crate::library::is_shader_file;
use crate::source::Span;
use crate::ui::command::Pane;
use crate::ui::panels::GraphPanel;
use crate::ui::state::Selection;

impl App {
    /// Opens the active node's WGSL file or, if it is a group, its graph.
    pub(super) fn open_active_node(&mut self) -> Result<(), Diagnostic> {
        let Some(id) = self.editor.selection.active().map(str::to_owned) else { return Ok(()) };
        if self.enter_group(&id) {
            return Ok(());
        }
        let document = &self.editor.document;
        let Some(node) = document.graph().nodes.get(&id) else { return Ok(()) };
        let no_file = || Diagnostic::warning(format!("{} has no WGSL file to edit", node.type_name));
        let file = document.plan().library.file_of(&node.type_name).ok_or_else(no_file)?.to_owned();
        self.open_source(&file, None)
    }

    /// An edit that was made inside a group is undone there.
    pub(super) fn undo(&mut self) {
        while let Some(id) = self.editor.document.history().last_group().map(str::to_owned) {
            self.enter_group(&id);
        }
        self.editor.document.undo();
    }

    /// Returns false if the node `id` is no group.
    fn enter_group(&mut self, id: &str) -> bool {
        let document = &mut self.editor.document;
        let Some(group) = on_worker(move || document.enter(id)) else { return false };
        self.editor.update_autosave();
        let mut editor = EditorState::new(group, &self.workers, &self.config.autosave);
        editor.view.settings = self.editor.view.settings;
        editor.view.probe_at = self.editor.view.probe_at;
        let parent = std::mem::replace(&mut self.editor, editor);
        self.parents.push((parent, self.panels.switch_graph(GraphPanel::default())));
        true
    }

    pub(super) fn go_to(&mut self, problem: &Diagnostic) -> Result<(), Diagnostic> {
        if let Some(node) = &problem.node {
            let id = self.editor.document.plan().owner(node);
            self.editor.selection = Selection::of_node(id);
            self.panels.graph.reveal(id);
        }
        match problem.span.as_ref().filter(|span| is_shader_file(span.file())) {
            Some(span) => self.open_source(span.file(), Some(span))?,
            None => self.panels.dock.reveal(if problem.node.is_some() { Pane::Inspector } else { Pane::Problems }),
        }
        Ok(())
    }

    pub(super) fn open_source(&mut self, file: &str, span: Option<&Span>) -> Result<(), Diagnostic> {
        self.panels.dock.reveal(Pane::Source);
        if let Some(id) = self.editor.selection.active() {
            self.panels.graph.reveal(id);
        }
        self.panels.source.open(file, &self.editor.document, span)
    }
}
