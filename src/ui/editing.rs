//! What commands and gestures do to the graph.

use egui::{Pos2, Rect};

use super::desk::Desk;
use crate::diagnostic::Diagnostic;
use crate::graph::{CommentFrame, Edit, Graph, Input, Wire};
use crate::source::{Source, relative_path, resolve_path};

impl Desk {
    /// Adds a node of the type `kind`, selects it and returns its id. The first scene becomes the output.
    pub fn add(&mut self, kind: &str, at: Pos2) -> String {
        let id = self.document.graph().free_id(kind);
        self.document.edit(Edit::Add { id: id.clone(), kind: kind.to_owned(), at: at.round().into() });
        if kind == "scene" && self.document.graph().output.is_none() && self.document.graph().interface.is_none() {
            self.document.edit(Edit::MakeOutput { id: id.clone() });
        }
        self.select(&id);
        id
    }

    /// Plugs in a wire, or says why not. A post node that is wired from the output becomes the output.
    pub fn connect(&mut self, from: Wire, id: &str, input: &str) {
        let succession =
            (self.document.graph().output.as_ref() == Some(&from.node)).then(|| Edit::MakeOutput { id: id.to_owned() });
        let outcome =
            self.document.edit_if_sound([Edit::wire(from, id, input)].into_iter().chain(succession).collect());
        self.report_fault(outcome.err());
    }

    /// One edit for each selected node.
    pub fn edit_selected(&mut self, edit: impl Fn(String) -> Edit) {
        self.document.edit_all(self.selection.iter().cloned().map(edit));
    }

    pub fn delete(&mut self) {
        self.edit_selected(|id| Edit::Remove { id });
        if let Some(index) = self.comment.take() {
            self.edit_comments(|frames| _ = frames.remove(index));
        }
    }

    pub fn toggle_bypass(&mut self) {
        let on = !self.selection.iter().filter_map(|id| self.document.graph().nodes.get(id)).all(|node| node.bypass);
        self.edit_selected(|id| Edit::Bypass { id, on });
    }

    /// Returns every value of the selected nodes to its default. Wires stay.
    pub fn reset(&mut self) {
        let mut edits = Vec::new();
        for (id, node) in self.document.graph().nodes.iter().filter(|(id, _)| self.selection.contains(*id)) {
            let values = node.inputs.iter().filter(|(_, input)| matches!(input, Input::Value(_)));
            edits.extend(values.map(|(name, _)| Edit::set(id, name, None)));
        }
        self.document.edit_all(edits);
    }

    pub fn rename(&mut self, id: &str, to: &str) {
        if let Some(cause) = self.document.graph().refuse_id(to) {
            return self.report(Err(Diagnostic::error(format!("cannot rename {id:?}: {cause}"))));
        }
        self.document.edit(Edit::Rename { id: id.to_owned(), to: to.to_owned() });
        self.viewed = self.viewed.take().map(|viewed| if viewed == id { to.to_owned() } else { viewed });
        if self.selection.shift_remove(id) {
            self.selection.insert(to.to_owned());
        }
    }

    pub fn edit_comments(&mut self, change: impl FnOnce(&mut Vec<CommentFrame>)) {
        let mut frames = self.document.graph().comment_frames.clone();
        change(&mut frames);
        self.document.edit(Edit::Comment(frames));
    }

    pub fn add_comment(&mut self, area: Rect) {
        let frame = CommentFrame { title: "Comment".to_owned(), area: super::canvas::area_of(area) };
        self.edit_comments(|frames| frames.push(frame));
        self.selection.clear();
        self.comment = self.document.graph().comment_frames.len().checked_sub(1);
    }

    /// Text for the clipboard. Its paths are whole, since it may be pasted in another folder.
    pub fn clip(&self, mut excerpt: Graph) -> String {
        self.document.plan().library.anchor_paths(&mut excerpt, self.document.project().folder());
        excerpt.to_json()
    }

    pub fn paste(&mut self, text: &str, at: Pos2) {
        match Graph::read(&Source::new("the clipboard", text)) {
            Ok((mut excerpt, _)) => {
                let folder = self.document.project().folder();
                for path in self.document.plan().library.paths_in(&mut excerpt) {
                    *path = relative_path(folder, &resolve_path(folder, path));
                }
                self.insert(&excerpt, at);
            }
            Err(problem) => {
                self.report(Err(Diagnostic::error(format!("the clipboard holds no nodes: {}", problem.message))));
            }
        }
    }

    /// Adds the nodes of `excerpt`, and selects them.
    pub fn insert(&mut self, excerpt: &Graph, at: Pos2) {
        let count = self.document.graph().nodes.len();
        self.document.edit_all(self.document.graph().pasting(excerpt, at.into()));
        self.selection = self.document.graph().nodes.keys().skip(count).cloned().collect();
    }
}
