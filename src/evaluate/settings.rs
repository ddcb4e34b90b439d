//! The settings of one picture.

use crate::compile::Camera;
use crate::diagnostic::Diagnostic;

/// What a picture is for, which sets its detail. Each quality has its own render targets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quality {
    /// A node's preview. All of them share one pipeline.
    Thumbnail,
    /// A preview that is drawn larger, to be downsampled.
    FineThumbnail,
    /// While the camera moves.
    Coarse,
    Full,
}

impl Quality {
    pub(super) fn is_preview(self) -> bool {
        matches!(self, Self::Thumbnail | Self::FineThumbnail)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// 8-bit sRGB, dithered.
    Display,
    /// The values themselves, unclipped.
    Linear,
}

/// Which state of simulations and particles a picture shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Playback {
    /// The state that the graph has at the picture's time.
    Exact,
    /// Time is playing. After an edit, the state carries on as a draft.
    Playing,
    /// Whatever the last picture had, so that a preview of an earlier time does not replay it.
    Held,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RenderSettings {
    pub size: [u32; 2],
    pub time: f32,
    /// Overrides the scene's camera.
    pub camera: Option<Camera>,
    pub samples: u32,
    pub quality: Quality,
    pub encoding: Encoding,
    /// Whether speed matters more than the very picture that a fresh compile gives, while a shader file is being edited.
    pub allows_draft: bool,
    pub playback: Playback,
}

impl RenderSettings {
    pub const MAX_SIDE: u32 = crate::graph::MAX_SIDE;
    pub const SAMPLES: u32 = 4;

    /// For a full-quality picture from the scene's camera.
    pub fn new(size: [u32; 2]) -> Self {
        Self {
            size,
            time: 0.0,
            camera: None,
            samples: Self::SAMPLES,
            quality: Quality::Full,
            encoding: Encoding::Display,
            allows_draft: false,
            playback: Playback::Exact,
        }
    }

    pub fn check_size(&self) -> Result<(), Diagnostic> {
        let [width, height] = self.size;
        if self.size.iter().all(|side| (1..=Self::MAX_SIDE).contains(side)) {
            return Ok(());
        }
        Err(Diagnostic::error(format!("cannot draw {width}x{height}: each side must be from 1 to {}", Self::MAX_SIDE)))
    }
}
