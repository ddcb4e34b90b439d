//! Titled frames around nodes. They do not affect rendering.

use serde::Deserialize;

use super::{Graph, within_canvas};

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CommentFrame {
    pub title: String,
    /// Left, top, width and height on the canvas. The card of a folded frame is at its top left.
    pub area: Option<[f32; 4]>,
    /// The ids of its nodes, those of frames within it too. Without a list, it holds whatever lies in its area.
    #[serde(default)]
    pub nodes: Vec<String>,
    /// Whether its listed nodes are shown as one card, which has the preview of the last.
    #[serde(default)]
    pub folded: bool,
}

impl CommentFrame {
    pub fn is_folded(&self) -> bool {
        self.folded && !self.nodes.is_empty()
    }
}

impl Graph {
    /// Whether nothing has a position, so that the lab arranges the graph.
    pub fn is_arranged_automatically(&self) -> bool {
        self.layout.is_empty() && self.comment_frames.iter().all(|frame| frame.nodes.is_empty() || frame.area.is_none())
    }

    /// The index of the outermost folded frame around the node `id`.
    pub fn folded_frame_of(&self, id: &str) -> Option<usize> {
        let frames = self.comment_frames.iter().enumerate();
        let around = frames.filter(|(_, frame)| frame.folded && frame.nodes.iter().any(|node| node == id));
        around.min_by_key(|(_, frame)| std::cmp::Reverse(frame.nodes.len())).map(|(index, _)| index)
    }

    /// Coordinates are kept within the canvas.
    pub(super) fn set_frames(&mut self, frames: Vec<CommentFrame>) {
        let clamped = |frame: CommentFrame| CommentFrame { area: frame.area.map(within_canvas), ..frame };
        self.comment_frames = frames.into_iter().map(clamped).collect();
    }

    /// A frame that listed only this node goes with it.
    pub(super) fn remove_from_frames(&mut self, id: &str) {
        self.comment_frames.retain(|frame| frame.nodes != [id]);
        for frame in &mut self.comment_frames {
            frame.nodes.retain(|node| node != id);
        }
    }
}
