//! The library's public API: load, compile, render.

use std::path::Path;
use std::sync::Mutex;

use crate::compile::Binding;
use crate::diagnostic::Error;
use crate::evaluate::{Evaluator, lock};
use crate::export;
use crate::gpu::RenderSettings;
use crate::session::{Document, Project};

/// A graph that has been loaded and checked, with its node files.
pub struct Look {
    document: Document,
    evaluator: Mutex<Evaluator>,
}

impl Look {
    /// Loads a graph file or, if there is none at that path, the preset of that name.
    pub fn load(graph: impl AsRef<Path>) -> Result<Self, Error> {
        let document = Document::open(Project::locate(graph.as_ref(), None, &[])?);
        document.step_to_draw(None)?;
        Ok(Self { document, evaluator: Mutex::new(Evaluator::new(None)) })
    }

    /// A self-contained WGSL module whose function `shade` gives the colour of the ground.
    pub fn wgsl(&self) -> Result<String, Error> {
        let step = self.document.step_to_draw(None)?;
        let program = export::wgsl(self.document.plan(), (step, 0), Binding::Constants)?;
        Ok(program.shader.text().to_owned())
    }

    /// The picture as 8-bit sRGB: red, green, blue and alpha for each pixel, from the top row down.
    ///
    /// The first call opens a GPU device. It is kept, with the terrains and shaders, until the look is dropped.
    pub fn render(&self, width: u32, height: u32) -> Result<Vec<u8>, Error> {
        let step = self.document.step_to_draw(None)?;
        let settings = RenderSettings::new([width, height]);
        let picture = lock(&self.evaluator).draw(self.document.plan(), step, &settings)?;
        Ok(picture.into_rgba8().into_raw())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::testing::{TempDir, graph_text, wire};

    #[test]
    fn a_look_keeps_its_device_and_caches_between_renders_even_on_another_thread() {
        let folder = TempDir::new();
        let nodes = json!({
            "hills": { "type": "heightfield", "inputs": { "resolution": 32 } },
            "scene": { "type": "scene", "inputs": { "terrain": wire("hills") } },
        });
        let look = Look::load(folder.write("g.json", graph_text(nodes, "scene"))).unwrap();
        let work = |look: &Look| {
            let evaluator = lock(&look.evaluator);
            [evaluator.terrains.built(), evaluator.work().shaders, evaluator.work().surface_passes]
        };
        let picture = look.render(64, 36).unwrap();
        let first = work(&look);
        assert_eq!(first, [1, 4, 4]);

        assert_eq!(look.render(64, 36).unwrap(), picture);
        assert_eq!(work(&look), first);

        let other_size = std::thread::spawn(move || {
            look.render(32, 18).unwrap();
            work(&look)
        });
        assert_eq!(other_size.join().unwrap(), [1, 4, 8]);
    }
}
