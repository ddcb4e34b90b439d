//! Reads the positions of nodes, and the frames around them.

use jsonc_parser::ast::{self, ObjectProp};

use super::GraphReader;
use crate::diagnostic::Diagnostic;
use crate::graph::{CommentFrame, MAX_COORDINATE};

impl GraphReader<'_> {
    /// In a variant, `null` removes one of the base's positions, or all of them.
    pub(super) fn read_layout(&mut self, value: &ast::Value) -> Result<(), Diagnostic> {
        let is_variant = self.graph.variant.is_some();
        let is_removal = |value: &ast::Value| is_variant && value.as_null_keyword().is_some();
        if is_removal(value) {
            self.graph.layout.clear();
            return Ok(());
        }
        for entry in self.parser.entries(value, "\"layout\"")? {
            match is_removal(&entry.value) {
                true => self.graph.layout.shift_remove(entry.name.as_str()),
                false => self.graph.layout.insert(entry.name.as_str().to_owned(), self.read_position(&entry.value)?),
            };
        }
        Ok(())
    }

    fn read_position(&self, value: &ast::Value) -> Result<[f32; 2], Diagnostic> {
        let position: Option<[f32; 2]> = serde_json::from_value(self.parser.json(value)?).ok();
        position
            .filter(|position| position.iter().all(|axis| axis.abs() <= MAX_COORDINATE))
            .ok_or_else(|| self.parser.error(value, "a position must be [x, y], each within ten million of 0"))
    }

    pub(super) fn read_frames(&mut self, entry: &ObjectProp) -> Result<(), Diagnostic> {
        let Some(frames) = self.read_section::<Vec<CommentFrame>>(entry)? else { return Ok(()) };
        for (frame, written) in frames.iter().zip(entry.value.as_array().iter().flat_map(|list| &list.elements)) {
            let cause = match frame.nodes.iter().find(|id| !self.graph.nodes.contains_key(*id)) {
                Some(id) => format!("lists {id:?}, but there is no such node{}", self.graph.suggest(id)),
                None if frame.nodes.is_empty() && (frame.folded || frame.area.is_none()) => {
                    "needs \"nodes\", a list of the ids in it".to_owned()
                }
                None => continue,
            };
            let warning = Diagnostic::warning(format!("the frame {:?} {cause}", frame.title));
            self.warnings.push(warning.at(self.parser.span(written)));
        }
        self.graph.set_frames(frames);
        Ok(())
    }
}
