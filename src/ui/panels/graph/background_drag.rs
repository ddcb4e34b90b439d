//! Drags that start on the background: box selection, and moving or resizing a comment frame.

use egui::{Pos2, Rect, Ui, Vec2};
use indexmap::IndexSet;

use super::{GraphPanel, comments};
use crate::graph::{CommentFrame, Edit, Graph};
use crate::ui::command::Command;
use crate::ui::state::{PanelInputs, Selection};

pub enum BackgroundDrag {
    BoxSelect {
        area: Rect,
        from: Pos2,
        /// The selection that the box adds to.
        kept: IndexSet<String>,
    },
    MoveComment {
        index: usize,
        /// From the frame's corner to the pointer.
        offset: Vec2,
        /// The nodes that move with it.
        nodes: IndexSet<String>,
    },
    ResizeComment {
        index: usize,
    },
}

impl GraphPanel {
    pub(super) fn drag_background(&mut self, ui: &Ui, inputs: PanelInputs, commands: &mut Vec<Command>) {
        let graph = inputs.document.graph();
        let pointer = ui.input(|input| input.pointer.clone());
        let modifiers = ui.input(|input| input.modifiers);
        if pointer.primary_pressed()
            && !modifiers.alt
            && let Some(at) = self.pressed(ui.ctx()).filter(|&at| self.is_background(at))
        {
            let kept = if modifiers.shift { inputs.selection.nodes.clone() } else { IndexSet::new() };
            let (drag, selection) = self.start_drag(graph, at, kept);
            self.background_drag = Some(drag);
            commands.push(Command::Select(selection));
        }
        let Some(mut drag) = self.background_drag.take() else { return };
        let Some(at) = pointer.latest_pos().map(|at| self.pan_zoom.transform.inverse() * at) else { return };
        let frame_rect = |index: usize| graph.comment_frames.get(index).map(comments::rect_of);
        match &mut drag {
            BackgroundDrag::BoxSelect { area, from, kept } => {
                *area = Rect::from_two_pos(*from, at);
                let inside = self.cards.iter().filter(|card| card.rect().intersects(*area)).map(|card| card.id.clone());
                let selection = Selection::of_nodes(kept.iter().cloned().chain(inside));
                if selection != *inputs.selection {
                    commands.push(Command::Select(selection));
                }
            }
            BackgroundDrag::MoveComment { index, offset, nodes } => {
                if let Some(rect) = frame_rect(*index)
                    && let delta = (at - *offset - rect.min).round()
                    && delta != Vec2::ZERO
                {
                    commands.push(Command::edits(self.move_cards(graph, nodes, delta)));
                    commands.extend(set_comment_rect(graph, *index, rect.translate(delta)));
                }
            }
            BackgroundDrag::ResizeComment { index } => {
                if pointer.is_decidedly_dragging()
                    && let Some(rect) = frame_rect(*index)
                {
                    self.pan_zoom.fits_content = false;
                    let size = (at - rect.min).max(comments::MIN_SIZE);
                    commands.extend(set_comment_rect(graph, *index, Rect::from_min_size(rect.min, size)));
                }
            }
        }
        self.background_drag = pointer.primary_down().then_some(drag);
    }

    /// The drag that a press at `at` starts, and what that press selects.
    fn start_drag(&self, graph: &Graph, at: Pos2, kept: IndexSet<String>) -> (BackgroundDrag, Selection) {
        let frames = &graph.comment_frames;
        let is_on_handle = |frame: &CommentFrame| comments::resize_handle(frame).contains(at);
        let is_grabbed = |frame: &CommentFrame| comments::title_bar(frame).contains(at) || is_on_handle(frame);
        let Some(index) = frames.iter().rposition(is_grabbed) else {
            let selection = Selection::of_nodes(kept.clone());
            return (BackgroundDrag::BoxSelect { area: Rect::from_pos(at), from: at, kept }, selection);
        };
        let frame = &frames[index];
        let drag = if is_on_handle(frame) {
            BackgroundDrag::ResizeComment { index }
        } else {
            let offset = at - comments::rect_of(frame).min;
            BackgroundDrag::MoveComment { index, offset, nodes: self.cards_inside(frame) }
        };
        (drag, Selection::of_comment(index))
    }
}

/// `None` if the frame is there already.
fn set_comment_rect(graph: &Graph, index: usize, rect: Rect) -> Option<Command> {
    let mut frames = graph.comment_frames.clone();
    frames[index].area = comments::area_of(rect);
    (frames != graph.comment_frames).then(|| Command::edits([Edit::SetCommentFrames(frames)]))
}
