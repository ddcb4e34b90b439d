//! The one long task that may run beside the render thread: an export, a video, a fit or a profile.

use std::path::Path;
use std::sync::Arc;

use super::App;
use crate::compile::passes::Subject;
use crate::compile::{Plan, StepId};
use crate::diagnostic::{Diagnostic, Error};
use crate::evaluate::{CancelToken, Evaluator, ProgressCallback, RenderSettings, Task};
use crate::export::{self, VideoWriter};
use crate::source::folder_of;
use crate::tools::{
    Destination, ExportFormat, ExportOptions, Fit, Output, Parameter, Profile, Sequence, TargetImage, fit,
    local_subject, profile,
};
use crate::ui::command::{Pane, VideoOptions};
use crate::ui::state::ShownLocal;

pub struct BackgroundTask {
    pub title: &'static str,
    /// If the result is for one graph, how many groups deep that graph is. A task that writes files needs none.
    pub graph_depth: Option<usize>,
    pub task: Task<TaskResult>,
}

pub enum TaskResult {
    /// Files were written. This is the message about them, or a warning.
    Wrote(Result<String, Diagnostic>),
    Fitted(Fit),
    Profiled(Profile),
}

/// What the viewport shows, to be drawn again on a task's thread.
struct Shot {
    plan: Arc<Plan>,
    step: StepId,
    local: Option<ShownLocal>,
}

impl Shot {
    fn subject(&self, evaluator: &mut Evaluator) -> Result<Subject, Diagnostic> {
        let Some(ShownLocal { node, label }) = &self.local else { return Ok(Subject::Picture(self.step)) };
        Ok(local_subject(evaluator, &self.plan, node, self.step, label)?.1)
    }
}

impl App {
    pub(super) fn start_export(&mut self, options: ExportOptions, path: &Path) -> Result<(), Diagnostic> {
        if options.format != ExportFormat::Json {
            self.last_export = options.clone();
            self.last_export_folder = Some(if options.format.is_folder() { path } else { folder_of(path) }.to_owned());
        }
        let options = ExportOptions { time: self.editor.view.settings.time, ..options };
        let export = self.editor.document.prepare_export(&options, path).map_err(Error::into_first)?;
        let wrote =
            if options.format.is_folder() { "Exported".to_owned() } else { format!("Wrote {}", path.display()) };
        self.start_task("Exporting", None, move |evaluator, report_progress| {
            let output = export(evaluator, &CancelToken(report_progress, 0.0..0.9))?;
            let message = output.note.map_or(wrote.clone(), |note| format!("{wrote}: {note}"));
            let warning =
                output.warnings.first().map(|first| Diagnostic::warning(format!("{wrote}, but {}", first.headline())));
            Ok(TaskResult::Wrote(warning.map_or(Ok(message), Err)))
        })
    }

    /// Saves what the viewport shows, at another size.
    pub(super) fn start_saving_picture(&mut self, size: [u32; 2], path: &Path) -> Result<(), Diagnostic> {
        let shot = self.shot_to_save(path)?;
        let settings = RenderSettings { size, encoding: export::encoding_for(path)?, ..self.editor.view.settings };
        let path = path.to_owned();
        self.start_task("Saving an image", None, move |evaluator, report_progress| {
            let terrain_set =
                evaluator.terrains.build_for(&shot.plan, [shot.step], &CancelToken(report_progress, 0.0..0.3));
            let drawing = CancelToken(report_progress, 0.05..0.95);
            drawing.check()?;
            let subject = shot.subject(evaluator)?;
            let mut outcome = Ok(format!("Wrote {}", path.display()));
            let mut warn = |warning| outcome = Err(warning);
            let sequence =
                Sequence::new(evaluator.on(&terrain_set, &shot.plan, &settings), (shot.step, subject), Some(&mut warn));
            let output = Output { destination: Destination::File(path), settings, frame: None };
            sequence.reporting_to(&|fraction| drawing.report(fraction)).write([Ok(output)])?;
            Ok(TaskResult::Wrote(outcome))
        })
    }

    /// Saves what the viewport shows while the time runs.
    pub(super) fn start_saving_video(&mut self, options: VideoOptions, path: &Path) -> Result<(), Diagnostic> {
        if !VideoWriter::is_video(path) {
            return Err(Diagnostic::file("write", path, "a video's name must end in .mp4, .webm or .gif"));
        }
        let shot = self.shot_to_save(path)?;
        let settings = RenderSettings { size: options.size, time: options.seconds[0], ..self.editor.view.settings };
        let path = path.to_owned();
        self.start_task("Saving a video", None, move |evaluator, report_progress| {
            let fps = options.fps.into();
            let video = VideoWriter::start(&path, settings.size, fps)?;
            let terrain_set =
                evaluator.terrains.build_for(&shot.plan, [shot.step], &CancelToken(report_progress, 0.0..0.0));
            let count = options.frame_count();
            let frames = (0..count).map(|frame| report_progress(frame as f32 / count as f32).map(|()| frame));
            let mut outcome = video.warning().map_or(Ok(format!("Wrote {}", path.display())), Err);
            let mut warn = |warning| outcome = Err(warning);
            let subject = shot.subject(evaluator)?;
            Sequence::new(evaluator.on(&terrain_set, &shot.plan, &settings), (shot.step, subject), Some(&mut warn))
                .write_video(video, frames, fps)?;
            Ok(TaskResult::Wrote(outcome))
        })
    }

    fn shot_to_save(&self, path: &Path) -> Result<Shot, Diagnostic> {
        self.editor.document.check_overwrite(path)?;
        let no_picture = || Diagnostic::error("there is no image until the errors are fixed");
        let step = self.editor.viewed_step().ok_or_else(no_picture)?;
        let (plan, view) = (self.editor.document.plan(), &self.editor.view);
        let plan = view.steering.as_ref().map_or(plan.clone(), |steering| steering.whole_plan(plan));
        Ok(Shot { plan, step, local: view.local.clone() })
    }

    pub(super) fn start_fit(&mut self, target: Arc<TargetImage>, parameters: Vec<Parameter>) -> Result<(), Diagnostic> {
        let graph = self.editor.document.graph().clone();
        let plan_of = self.editor.document.planner();
        self.start_task("Fitting", Some(self.parents.len()), move |evaluator, report_progress| {
            fit(evaluator, &graph, &plan_of, &parameters, &target, report_progress).map(TaskResult::Fitted)
        })
    }

    pub(super) fn start_profile(&mut self) -> Result<(), Diagnostic> {
        let plan = self.editor.document.plan().clone();
        let output = plan.picture()?;
        let settings = self.editor.view.settings;
        self.start_task("Measuring each node", Some(self.parents.len()), move |evaluator, report_progress| {
            profile(evaluator, &plan, output, &settings, report_progress).map(TaskResult::Profiled)
        })
    }

    /// `work` runs on another thread, with its own GPU device.
    pub(in crate::ui) fn start_task(
        &mut self,
        title: &'static str,
        graph_depth: Option<usize>,
        work: impl FnOnce(&mut Evaluator, ProgressCallback) -> Result<TaskResult, Diagnostic> + Send + 'static,
    ) -> Result<(), Diagnostic> {
        if let Some(running) = &self.task {
            return Err(Diagnostic::error(format!("Wait for \"{}\", or cancel it", running.title)));
        }
        self.editor.clear_message();
        let mut evaluator = self.workers.evaluator();
        let task = Task::start(&self.workers, move |report_progress| work(&mut evaluator, report_progress));
        self.task = Some(BackgroundTask { title, graph_depth, task });
        Ok(())
    }

    /// Applies the task's result, once it has one.
    pub(super) fn finish_task(&mut self, context: &egui::Context) {
        let Some(result) = self.task.as_ref().and_then(|running| running.task.take_result()) else { return };
        let depth = self.task.take().and_then(|finished| finished.graph_depth);
        // The user may have gone into a group since the task began.
        let parent = depth.and_then(|depth| self.parents.get_mut(depth));
        let editor = parent.map_or(&mut self.editor, |(editor, _)| editor);
        let message = match result {
            Ok(TaskResult::Wrote(message)) => message,
            Ok(TaskResult::Fitted(fitted)) => {
                let message = format!("Fitted: {fitted}");
                self.panels.fit.set_result(context, &fitted);
                editor.document.end_gesture();
                editor.document.edit_all(fitted.edits);
                editor.document.end_gesture();
                editor.update_autosave();
                Ok(message)
            }
            Ok(TaskResult::Profiled(measured)) => {
                let slowest: Vec<String> =
                    measured.costs.iter().take(3).map(|cost| format!("{} {cost}", cost.node)).collect();
                editor.profile = Some(measured);
                self.panels.dock.reveal(Pane::Costs);
                Ok(format!("Slowest: {}", slowest.join(", ")))
            }
            Err(problem) => {
                // If the window was waiting for this task in order to close, it stays open to show the failure.
                self.closing = None;
                Err(problem)
            }
        };
        self.editor.report(message);
    }
}
