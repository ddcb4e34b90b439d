//! One subject with its settings, and all that can be made of it: a picture, a file's pixels, values or a timing.

mod measurements;
mod pictures;
mod stills;
mod timing;
mod values;

use std::sync::Arc;
use std::sync::atomic::Ordering;

pub use measurements::{Histogram, Histograms, Measurements, PendingMeasurements, is_marked};
pub use pictures::Picture;
pub use stills::{PendingStill, Still};
pub use timing::FramePart;
pub use values::{Area, ProbePoint};

use super::renderer::Renderer;
use super::settings::{Quality, RenderSettings};
use crate::cache::hash_of;
use crate::compile::passes::{Frame, Options, SceneData, Subject};
use crate::compile::{Plan, StepClock, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::{Allocation, Run};
use crate::library::Stage;
use crate::render_graph::{ResourceId, View};

/// Even if every pixel of this size runs to its loop budget, no system takes the GPU for hung.
const TRIAL_SIZE: [u32; 2] = [32, 18];

type SceneDataFn<'a> = Box<dyn FnMut(Option<StepId>, Vec<StepId>) -> Result<SceneData, Diagnostic> + 'a>;

pub struct Drawing<'a> {
    pub renderer: &'a mut Renderer,
    pub(super) plan: &'a Plan,
    pub(super) subject: Subject,
    pub(super) settings: RenderSettings,
    /// See [`Options::cached_outputs`].
    pub(super) cached_outputs: Vec<u64>,
    /// It is called only when a frame is first built.
    scene_data: SceneDataFn<'a>,
    /// See [`View::imports`].
    pub(super) imports: u32,
    /// For the locals of a node with state: a step and a cell or particle, in place of the next step at the probe.
    pub(super) traced: Option<[u32; 2]>,
}

impl<'a> Drawing<'a> {
    pub(super) fn new(
        renderer: &'a mut Renderer,
        plan: &'a Plan,
        subject: Subject,
        settings: RenderSettings,
        scene_data: SceneDataFn<'a>,
    ) -> Self {
        Self { renderer, plan, subject, settings, cached_outputs: Vec::new(), scene_data, imports: 0, traced: None }
    }

    /// The render graph, with these further options.
    pub fn frame(&mut self, options: Options) -> Result<Arc<Frame>, Diagnostic> {
        let RenderSettings { size: [_, height], allows_draft, .. } = self.settings;
        let options =
            Options { height: Some(height), allows_draft, cached_outputs: self.cached_outputs.clone(), ..options };
        let key = (self.subject, options);
        if let Some(frame) = self.renderer.frames.get(&key) {
            return Ok(frame.clone());
        }
        let frame = Frame::new(self.plan, self.subject, &key.1, &mut self.renderer.programs, &mut self.scene_data)?;
        Ok(self.renderer.frames.entry(key).or_insert(Arc::new(frame)).clone())
    }

    /// Whether its picture may differ from that of a fresh compile.
    pub fn is_draft(&mut self) -> bool {
        let is_incremental = !self.cached_outputs.is_empty();
        is_incremental
            || self.settings.allows_draft && self.frame(Options::default()).is_ok_and(|frame| frame.is_draft())
    }

    /// The frame in tiles, with their width, if the picture is too large to draw whole and its passes allow that.
    fn tiled_frame(&mut self, options: &Options) -> Result<Option<(Arc<Frame>, u32)>, Diagnostic> {
        let Some(width) = self.renderer.tiling.tile_width(self.settings.size) else { return Ok(None) };
        let frame = self.frame(Options { is_tiled: true, ..options.clone() })?;
        Ok(frame.supports_tiles.then_some((frame, width)))
    }

    /// A run with exactly the settings' samples.
    fn run<'f>(&self, frame: &'f Frame) -> Run<'f> {
        let RenderSettings { size, camera, time, samples, quality, .. } = self.settings;
        let SceneData { scene, ground, .. } = &*frame.scene_data;
        let mut view =
            View::new(&frame.scene_data.camera_at(camera, time).frustum(ground, size), scene.sun, size, time);
        (view.is_coarse, view.imports) = ((quality != Quality::Full).into(), self.imports);
        if let Subject::Local(step, _) | Subject::ProbeLocals(step) = self.subject
            && self.plan[step].takes_steps()
        {
            let clock = self.plan[step].clock();
            let next = (clock.steps_until(StepClock::shown_at(time)), 0);
            (view.step_index, view.traced_element) = self.traced.map_or(next, |[step, element]| (step, element + 1));
            view.step_time = clock.time_of(view.step_index) as f32;
        }
        // A model's preview has a camera of its own, and so needs its own geometry buffer.
        let framed_model = match self.subject {
            Subject::Preview(step) if self.plan[step].node_type.stage == Stage::Model => Some(&self.plan[step].id),
            _ => None,
        };
        let owner = Some(hash_of((quality, framed_model)));
        Run { graph: &frame.graph, view: view.with_sample_count(samples), owner, progress: None }
    }

    /// A run that keeps the further samples of an unchanged scene.
    fn refining_run<'f>(&mut self, frame: &'f Frame) -> Run<'f> {
        let run = self.run(frame);
        let held = self.renderer.player.samples_held(run, frame.outputs.scene);
        Run { view: run.view.with_sample_count(held.max(self.settings.samples)), ..run }
    }

    /// Records the passes for `outputs`. If they have loops that a user wrote, it waits to see that those end.
    fn draw(&mut self, frame: &Frame, run: Run, outputs: &[ResourceId]) -> Result<Vec<Allocation>, Diagnostic> {
        let drawn = self.draw_unchecked(frame, run, outputs)?;
        self.check_loops(frame, run).map(|()| drawn)
    }

    /// New code or new values are first tried on a few pixels.
    fn draw_unchecked(
        &mut self,
        frame: &Frame,
        run: Run,
        outputs: &[ResourceId],
    ) -> Result<Vec<Allocation>, Diagnostic> {
        let looping =
            || frame.programs.iter().filter(|used| used.loop_report.is_some()).map(|used| &used.bound.is_tested);
        if looping().any(|is_tested| !is_tested.load(Ordering::Relaxed)) {
            let mut view = run.view.with_size(TRIAL_SIZE).with_sample_count(1);
            (view.is_coarse, view.probe) = (1, glam::Vec2::ZERO);
            self.renderer.player.run(Run { view, owner: Some(0), progress: None, ..run }, outputs)?;
            self.check_loops(frame, run)?;
            for is_tested in looping() {
                is_tested.store(true, Ordering::Relaxed);
            }
        }
        self.renderer.player.run(run, outputs)
    }

    fn check_loops(&mut self, frame: &Frame, run: Run) -> Result<(), Diagnostic> {
        self.renderer.overrun_loop(frame, run)?.map_or(Ok(()), Err)
    }
}
