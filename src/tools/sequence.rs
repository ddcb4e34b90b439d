//! Renders pictures into files or into a video. In a sequence, drawing, reading back and encoding overlap.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::thread;

use super::trace_nan;
use crate::compile::StepId;
use crate::compile::passes::Subject;
use crate::diagnostic::{Diagnostic, catch_panic};
use crate::evaluate::{Evaluation, Measurements, PendingStill, RenderSettings, Still, lock};
use crate::export::{self, VideoWriter};
use crate::gpu::Progress;
use crate::library::Stage;

/// The pictures that are being encoded have at most this many pixels together, unless one alone has more.
const MAX_ENCODING_PIXELS: usize = 32 << 20;

/// One picture to write.
pub struct Output {
    pub destination: Destination,
    pub settings: RenderSettings,
    /// The frame's number, in a sequence.
    pub frame: Option<u32>,
}

pub enum Destination {
    File(PathBuf),
    Video(Arc<Mutex<VideoWriter>>),
}

pub struct Sequence<'a> {
    evaluation: Evaluation<'a>,
    step: StepId,
    /// The step's picture, or one of its locals.
    subject: Subject,
    progress: Option<Progress<'a>>,
    replay_progress: Option<Progress<'a>>,
    /// The picture that the GPU is working on.
    drawing: Option<(Output, PendingStill)>,
    /// The oldest first.
    encoders: VecDeque<thread::JoinHandle<Result<(), Diagnostic>>>,
    /// Called at most once: one warning about NaN is enough for a whole sequence.
    warn: Option<Warn<'a>>,
}

type Warn<'a> = &'a mut dyn FnMut(Diagnostic);

impl Output {
    /// Frame N shows the time N / `fps`, plus that of `settings`.
    pub fn of_frame(destination: Destination, settings: RenderSettings, frame: u32, fps: f64) -> Self {
        let time = f64::from(settings.time) + f64::from(frame) / fps;
        Self { destination, settings: RenderSettings { time: time as f32, ..settings }, frame: Some(frame) }
    }

    fn pixel_count(&self) -> usize {
        self.settings.size.iter().map(|&side| side as usize).product()
    }
}

impl<'a> Sequence<'a> {
    /// Without `warn`, NaN is not looked for.
    pub fn new(evaluation: Evaluation<'a>, (step, subject): (StepId, Subject), warn: Option<Warn<'a>>) -> Self {
        Self {
            evaluation,
            step,
            subject,
            progress: None,
            replay_progress: None,
            drawing: None,
            encoders: VecDeque::new(),
            warn,
        }
    }

    /// Tells `progress` how much of each picture has been drawn.
    pub fn reporting_to(self, progress: Progress<'a>) -> Self {
        Self { progress: Some(progress), ..self }
    }

    /// Tells `progress` only how much of a long replay of simulations has been done.
    pub fn reporting_replays_to(self, progress: Progress<'a>) -> Self {
        Self { replay_progress: Some(progress), ..self }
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

    /// After an error among the `frames`, such as a cancellation, there is no file.
    pub fn write_video(
        self,
        video: VideoWriter,
        frames: impl Iterator<Item = Result<u32, Diagnostic>>,
        fps: f64,
    ) -> Result<(), Diagnostic> {
        let (video, settings) = (Arc::new(Mutex::new(video)), self.evaluation.settings);
        self.write(frames.map(|frame| Ok(Output::of_frame(Destination::Video(video.clone()), settings, frame?, fps))))?;
        let video = Arc::into_inner(video).and_then(|video| video.into_inner().ok());
        video.ok_or_else(|| Diagnostic::error("the video's encoder has not finished"))?.finish()
    }

    /// Starts one picture, and hands the one before to an encoder while the GPU works.
    fn start(&mut self, output: Output) -> Result<(), Diagnostic> {
        self.evaluation.settings = output.settings;
        if self.evaluation.plan[self.step].node_type.stage == Stage::Terrain {
            let image = self.evaluation.image(self.step)?;
            return self.encode(output, Still { image, measurements: Measurements::default() });
        }
        self.evaluation.simulate(self.subject, self.replay_progress.or(self.progress))?;
        let pending = self.evaluation.drawing(self.subject)?.start_still(self.warn.is_some(), self.progress)?;
        if output.pixel_count() >= MAX_ENCODING_PIXELS {
            // There is no room for two pictures of this size.
            self.encode(output, pending.read()?)?;
            return self.wait_for_encoder();
        }
        self.drawing.replace((output, pending)).map_or(Ok(()), |(output, pending)| self.encode(output, pending.read()?))
    }

    fn encode(&mut self, output: Output, Still { image, measurements }: Still) -> Result<(), Diagnostic> {
        let max_encoders = match output.destination {
            Destination::File(_) => thread::available_parallelism().map_or(1, usize::from),
            // Its frames must arrive in order.
            Destination::Video(_) => 1,
        };
        while self.encoders.len() >= (MAX_ENCODING_PIXELS / output.pixel_count()).clamp(1, max_encoders) {
            self.wait_for_encoder()?;
        }
        let Output { destination, settings, frame } = output;
        let encode = move || match destination {
            Destination::File(path) => export::write_picture(&path, &image),
            Destination::Video(video) => lock(&video).add_frame(&image.into_rgba8()),
        };
        let encoder =
            thread::Builder::new().name("encode".to_owned()).spawn(|| catch_panic("encoding", encode).flatten());
        self.encoders.push_back(encoder.map_err(|error| Diagnostic::error(format!("cannot start a thread: {error}")))?);

        self.evaluation.settings = settings;
        if self.warn.is_some()
            && let Some(mut problem) = trace_nan(&mut self.evaluation, self.step, &measurements)?
            && let Some(warn) = self.warn.take()
        {
            problem.message.extend(frame.map(|frame| format!(", in frame {frame}")));
            warn(problem);
        }
        Ok(())
    }

    fn wait_for_encoder(&mut self) -> Result<(), Diagnostic> {
        self.encoders.pop_front().map_or(Ok(()), |encoder| encoder.join().unwrap_or(Ok(())))
    }
}
