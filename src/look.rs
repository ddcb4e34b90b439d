//! The library's public API: load, change, compile, render.

use std::path::Path;
use std::sync::Mutex;

use crate::compile::{self, Binding};
use crate::diagnostic::{Diagnostic, Error};
use crate::evaluate::{Evaluator, RenderSettings, lock, on_worker};
use crate::export;
use crate::session::{Document, Project};

/// A graph that has been loaded and checked, with its node files.
///
/// Its methods work on a thread of their own and wait for it, so they need little of the caller's stack.
pub struct Look {
    // Both are large, and a build without optimisation would copy them through many stack frames.
    document: Box<Document>,
    evaluator: Box<Mutex<Evaluator>>,
    time: f32,
    camera: Option<compile::Camera>,
}

/// Where a picture is taken from. Positions are in metres, and y is up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// A position that is under the ground is raised above it.
    pub position: [f32; 3],
    /// The point in the middle of the picture.
    pub target: [f32; 3],
    /// The vertical field of view, in degrees.
    pub fov: f32,
}

impl Look {
    /// Loads a graph file or, if there is none at that path, the preset of that name.
    pub fn load(graph: impl AsRef<Path>) -> Result<Self, Error> {
        let document = open(Project::locate(graph.as_ref(), None, &[])?)?;
        let evaluator = on_worker(|| Box::new(Mutex::new(Evaluator::new(None))));
        Ok(Self { document, evaluator, time: 0.0, camera: None })
    }

    /// Changes one input as `--set` does, with `ID.INPUT=VALUE`, and reads the files again. After an error the look is as
    /// it was.
    pub fn set(&mut self, assignment: &str) -> Result<(), Error> {
        let change =
            assignment.parse().map_err(|cause| Diagnostic::error(format!("cannot set {assignment:?}: {cause}")))?;
        self.document = open(self.document.project().with_override(change))?;
        Ok(())
    }

    /// Sets the time of keyframes, and the value of `surface.time`. It starts at 0.
    pub fn set_time(&mut self, seconds: f32) -> Result<(), Error> {
        if !seconds.is_finite() {
            return Err(Diagnostic::error(format!("the time must be a number of seconds, not {seconds}")).into());
        }
        self.time = seconds;
        Ok(())
    }

    /// Replaces the scene's camera, or with `None` goes back to it.
    pub fn set_camera(&mut self, camera: Option<Camera>) -> Result<(), Error> {
        let convert = |Camera { position, target, fov }| {
            compile::Camera { position: position.into(), target: target.into(), fov, is_relative: false }.checked()
        };
        self.camera = camera.map(convert).transpose()?;
        Ok(())
    }

    /// A self-contained WGSL module whose function `shade` gives the colour of the ground.
    pub fn wgsl(&self) -> Result<String, Error> {
        let step = self.document.step_to_draw(None)?;
        let plan = self.document.plan().at(self.time);
        Ok(on_worker(|| export::wgsl(&plan, (step, 0), Binding::Constants))?.shader.text().to_owned())
    }

    /// The picture as 8-bit sRGB: red, green, blue and alpha for each pixel, from the top row down.
    ///
    /// The first call opens a GPU device. It is kept, with the terrains and shaders, until the look is dropped.
    pub fn render(&self, width: u32, height: u32) -> Result<Vec<u8>, Error> {
        let (plan, step) = (self.document.plan(), self.document.step_to_draw(None)?);
        let settings = RenderSettings { time: self.time, camera: self.camera, ..RenderSettings::new([width, height]) };
        let evaluator = &mut *lock(&self.evaluator);
        Ok(on_worker(|| evaluator.draw(plan, step, &settings))?.into_rgba8().into_raw())
    }
}

/// Fails unless the graph can be drawn.
fn open(project: Project) -> Result<Box<Document>, Error> {
    on_worker(|| {
        let document = Box::new(Document::open(project));
        document.step_to_draw(None).map(|_| document)
    })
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
            [evaluator.terrains.built(), evaluator.renderer.work().shaders, evaluator.renderer.work().surface_passes]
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
