//! Going into a group, and out again.

use super::app::App;
use super::canvas::Canvas;
use super::desk::Desk;
use super::safety::Safety;
use crate::lab::{Document, on_worker};

/// A graph that waits, with its unsaved edits and their autosave, while one of its groups is open.
pub struct Outer {
    pub desk: Desk,
    canvas: Canvas,
    safety: Safety,
}

impl App {
    /// Returns false if the node is no group.
    pub(super) fn enter_group(&mut self, id: &str) -> bool {
        let outer = &mut self.desk.document;
        let Some(document) = on_worker(move || Document::enter(outer, id)) else { return false };
        let mut desk = Desk::new(document, self.desk.wake.clone(), self.desk.terrains.clone());
        (desk.camera, desk.shot, desk.pin) = (self.desk.camera, self.desk.shot, self.desk.pin);
        let safety = Safety::new(self.home.autosave.clone(), &desk.document);
        let (desk, safety) = (std::mem::replace(&mut self.desk, desk), std::mem::replace(&mut self.safety, safety));
        self.outers.push(Outer { desk, safety, canvas: std::mem::take(&mut self.canvas) });
        (self.comparison, self.explorer) = Default::default();
        true
    }

    pub(super) fn leave_group(&mut self) {
        if let Some(Outer { desk, canvas, safety }) = self.outers.pop() {
            (self.desk, self.canvas, self.safety) = (desk, canvas, safety);
            self.canvas.resume();
            (self.comparison, self.explorer) = Default::default();
            self.desk.document.reload_library();
        }
    }
}
