//! The public face of the library: load, compile, render.

use std::path::Path;

use crate::diagnostic::Error;
use crate::evaluate::Evaluator;
use crate::export;
use crate::gpu::RenderSettings;
use crate::session::{Document, Project};

/// A graph that has been loaded and checked, with its node files.
pub struct Look(Document);

impl Look {
    /// Loads a graph file or, if there is none at that path, the preset of that name.
    pub fn load(graph: impl AsRef<Path>) -> Result<Self, Error> {
        let document = Document::open(Project::locate(graph.as_ref(), None, &[])?);
        document.step_to_draw(None)?;
        Ok(Self(document))
    }

    /// A self-contained WGSL module whose function `shade` gives the colour of the ground.
    pub fn wgsl(&self) -> Result<String, Error> {
        Ok(export::wgsl(self.0.plan(), (self.0.step_to_draw(None)?, 0), false)?.shader.text().to_owned())
    }

    /// The picture as 8-bit sRGB: red, green, blue and alpha for each pixel, from the top row down.
    pub fn render(&self, width: u32, height: u32) -> Result<Vec<u8>, Error> {
        let picture = Evaluator::new(None).draw(
            self.0.plan(),
            self.0.step_to_draw(None)?,
            &RenderSettings::new([width, height]),
        )?;
        Ok(picture.into_rgba8().into_raw())
    }
}
