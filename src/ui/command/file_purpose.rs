//! What a file is being picked for.

use crate::graph::{Graph, PortRef};
use crate::tools::ExportOptions;

#[derive(Clone, Debug, PartialEq)]
pub enum FilePurpose {
    Open,
    SaveAs,
    SaveVariant,
    /// This graph, as a variant of the open one.
    SaveBlend(Box<Graph>),
    Compare,
    /// A picture to compare with.
    Reference,
    Export(ExportOptions),
    /// What the viewport shows, at this size.
    SavePicture([u32; 2]),
    SaveVideo(VideoOptions),
    /// The value of this input.
    Input(PortRef),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VideoOptions {
    pub size: [u32; 2],
    /// The times at which the video starts and ends.
    pub seconds: [f32; 2],
    pub fps: u32,
    pub extension: &'static str,
}

impl VideoOptions {
    pub fn frame_count(&self) -> u32 {
        (((self.seconds[1] - self.seconds[0]) * self.fps as f32).round() as u32).max(1)
    }
}
