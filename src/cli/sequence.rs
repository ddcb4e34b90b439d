//! Renders pictures into files. In a sequence, drawing, reading back and encoding overlap.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::thread;

use super::print_to_stderr;
use crate::compile::{Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, TerrainSet};
use crate::export;
use crate::gpu::{Measurements, PendingStill, RenderSettings, Still, catch_panic};
use crate::library::Stage;
use crate::tools::trace_nan;

/// The pictures that are being encoded have at most this many pixels together, unless one alone has more.
const MAX_ENCODING_PIXELS: usize = 32 << 20;

/// One picture to write.
pub struct Output {
    pub path: PathBuf,
    pub settings: RenderSettings,
    /// Its number, in a sequence.
    pub frame: Option<u32>,
}

pub struct Sequence<'a> {
    evaluator: &'a mut Evaluator,
    terrain_set: &'a TerrainSet,
    plan: &'a Plan,
    step: StepId,
    /// The picture that the GPU is working on.
    drawing: Option<(Output, PendingStill)>,
    /// The oldest first.
    encoders: VecDeque<thread::JoinHandle<Result<(), Diagnostic>>>,
    /// One warning about NaN is enough for a whole sequence.
    has_warned: bool,
}

impl<'a> Sequence<'a> {
    pub fn new(evaluator: &'a mut Evaluator, terrain_set: &'a TerrainSet, plan: &'a Plan, step: StepId) -> Self {
        Self { evaluator, terrain_set, plan, step, drawing: None, encoders: VecDeque::new(), has_warned: false }
    }

    /// Writes each output in turn. After an error, those before it are still written.
    pub fn write(mut self, outputs: impl IntoIterator<Item = Result<Output, Diagnostic>>) -> Result<(), Diagnostic> {
        let started = outputs.into_iter().try_for_each(|output| self.start(output?));
        let read = self.drawing.take().map_or(Ok(()), |(output, pending)| self.encode(output, pending.read()?));
        let mut encoded = Ok(());
        while !self.encoders.is_empty() {
            encoded = encoded.and(self.wait_for_encoder());
        }
        encoded.and(read).and(started)
    }

    /// Starts one picture, and hands the one before to an encoder while the GPU works.
    fn start(&mut self, output: Output) -> Result<(), Diagnostic> {
        let Self { terrain_set, plan, step, .. } = *self;
        if plan[step].node_type.stage == Stage::Terrain {
            let image = self.evaluator.draw_with(terrain_set, plan, step, &output.settings)?;
            return self.encode(output, Still { image, measurements: Measurements::default() });
        }
        let (renderer, frame) = self.evaluator.prepare_picture(terrain_set, plan, step, &output.settings)?;
        let pending = renderer.start_still(plan, &frame, &output.settings, !self.has_warned)?;
        if pixel_count(&output) >= MAX_ENCODING_PIXELS {
            // There is no room for two pictures of this size.
            self.encode(output, pending.read()?)?;
            return self.wait_for_encoder();
        }
        self.drawing.replace((output, pending)).map_or(Ok(()), |(output, pending)| self.encode(output, pending.read()?))
    }

    fn encode(&mut self, output: Output, Still { image, measurements }: Still) -> Result<(), Diagnostic> {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        while self.encoders.len() >= (MAX_ENCODING_PIXELS / pixel_count(&output)).clamp(1, cores) {
            self.wait_for_encoder()?;
        }
        let Output { path, settings, frame } = output;
        let encode = move || catch_panic("encoding", || export::write_picture(&path, &image)).flatten();
        let encoder = thread::Builder::new().name("encode".to_owned()).spawn(encode);
        self.encoders.push_back(encoder.map_err(|error| Diagnostic::error(format!("cannot start a thread: {error}")))?);

        if !self.has_warned
            && let Some(problem) =
                trace_nan(self.evaluator, self.terrain_set, self.plan, self.step, &settings, &measurements)?
        {
            print_to_stderr(frame.map_or(problem.to_string(), |frame| format!("{problem}\n  in frame {frame}")));
            self.has_warned = true;
        }
        Ok(())
    }

    fn wait_for_encoder(&mut self) -> Result<(), Diagnostic> {
        self.encoders.pop_front().map_or(Ok(()), |encoder| encoder.join().unwrap_or(Ok(())))
    }
}

fn pixel_count(output: &Output) -> usize {
    output.settings.size.iter().map(|&side| side as usize).product()
}
