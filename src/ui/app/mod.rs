//! Owns the editor's state. Each frame it shows the panels, runs their commands and requests pictures.

mod actions;
mod closing;
mod commands;
mod config;
mod dropped_files;
mod editing;
mod editor_state;
mod external_editor;
mod files;
#[cfg(feature = "bench")]
pub mod headless;
mod loading;
mod manual;
mod navigation;
mod panel_set;
mod recovery;
mod restart;
mod steering;
mod tasks;
mod tools;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{CentralPanel, Context, Event, Key, Panel, Ui, ViewportCommand};
use indexmap::IndexSet;

pub use config::UserConfig;
pub use restart::Restart;
#[cfg(test)]
pub use tasks::TaskResult;

use self::closing::Closing;
use self::editor_state::EditorState;
use self::loading::Loaded;
use self::panel_set::{PanelSet, PictureNeeds};
use self::recovery::{RecoverySearch, SearchReason};
use self::tasks::BackgroundTask;
use super::command::{Command, pressed_action};
use super::dialogs::{Dialog, FilePicker};
use super::panels::{Dock, GraphPanel, menu_bar, status_bar};
use super::state::{RenderTextures, Steering};
use super::widgets::theme;
use crate::evaluate::{Task, TerrainCache, Workers};
use crate::gpu::Gpu;
use crate::graph::PortRef;
use crate::session::{EditorLink, Project, RenderRequest};
use crate::source::is_same_file;
use crate::tools::{ExportFormat, ExportOptions};

pub struct App {
    /// The graph that is being edited.
    pub(super) editor: EditorState,
    /// While a group is open, the graphs around it, the outermost first.
    parents: Vec<(EditorState, GraphPanel)>,
    pub(super) textures: RenderTextures,
    pub(super) panels: PanelSet,
    dialog: Option<Dialog>,
    file_picker: Option<FilePicker>,
    closing: Option<Closing>,
    /// The input whose menu has asked for the clipboard, and when by the window's clock.
    paste_target: Option<(PortRef, f64)>,
    /// Set once the window may close without further questions.
    is_quitting: bool,
    pub(super) task: Option<BackgroundTask>,
    pub(super) loading: Vec<Task<Loaded>>,
    /// Whether the last frame ended with something that Esc would close: a menu, a dialog or typing.
    is_esc_taken: bool,
    pub(super) recovery: Option<RecoverySearch>,
    /// The options that the next export starts from.
    pub(super) last_export: ExportOptions,
    last_export_folder: Option<PathBuf>,
    editor_link: EditorLink,
    workers: Workers,
    config: UserConfig,
    recent_files: Vec<PathBuf>,
    /// The file that was last added to the recent ones.
    last_recent: Option<PathBuf>,
    title: String,
    restart: Option<Restart>,
}

impl App {
    /// If `window_gpu` is given, pictures are drawn on that device and are not read back.
    pub fn new(context: &Context, project: Project, mut config: UserConfig, window_gpu: Option<Gpu>) -> Self {
        theme::apply(context);
        let context = context.clone();
        let terrains = Arc::new(TerrainCache::new(config.disk_cache.take()));
        let workers = Workers::new(Arc::new(move || context.request_repaint()), terrains, window_gpu);
        let preferences = config.read_preferences();
        Self {
            editor: EditorState::open(project, &workers, &config.autosave),
            parents: Vec::new(),
            textures: RenderTextures::start(&workers),
            panels: PanelSet { dock: Dock::restore(preferences.panels), ..PanelSet::default() },
            dialog: None,
            file_picker: None,
            closing: None,
            paste_target: None,
            is_quitting: false,
            task: None,
            loading: Vec::new(),
            is_esc_taken: false,
            recovery: Some(RecoverySearch::start(SearchReason::Startup, &workers, &config.autosave)),
            last_export: ExportOptions::new(ExportFormat::Wgsl),
            last_export_folder: None,
            editor_link: EditorLink::start(config.editor_link.clone(), workers.wake.clone()),
            workers,
            config,
            recent_files: preferences.recent,
            last_recent: None,
            title: String::new(),
            restart: None,
        }
    }

    /// At the end of each frame, `restart` will be given the open graph and its autosaves.
    pub fn restarting_with(mut self, restart: Restart) -> Self {
        self.restart = Some(restart);
        if Restart::is_repeated() {
            self.textures.render_thread.pause();
        }
        self
    }

    /// One frame of the window.
    pub fn show(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        self.refresh(&context);
        let shown_plan = self.editor.document.plan().clone();

        // Before the panels, or the key that ends some typing would count as a shortcut too.
        let steering_keys = self.steering_keys(&context);
        let mut commands = self.keyboard_commands(&context);
        if !self.is_esc_taken && context.input(|input| input.key_pressed(Key::Escape)) {
            self.leave_tool(&context);
        }
        self.panels.graph.end_typing_on_press(&context);
        commands.extend(self.show_bars(ui));
        let inputs = self.editor.panel_inputs(&self.textures, self.task.as_ref());
        let docked = CentralPanel::no_frame().show(ui, |ui| self.panels.show(ui, inputs, &self.workers));
        let (of_panels, needs) = docked.inner;
        self.editor.view.settings.size = needs.viewport_size.unwrap_or(self.editor.view.settings.size);
        self.editor.view.settings.time = self.panels.timeline.time;
        commands.extend(of_panels);
        self.dialog = self.dialog.take().and_then(|dialog| dialog.show(&context, &mut commands));

        let automatic_depth = self.editor.document.graph().is_arranged_automatically().then_some(self.parents.len());
        for command in commands {
            let result = self.run(command, &context);
            self.editor.report_failure(result);
            context.request_repaint();
        }
        self.steer(steering_keys);
        self.receive_dropped_files(&context);
        if automatic_depth == Some(self.parents.len()) && !self.editor.document.graph().is_arranged_automatically() {
            self.panels.graph.keep_arrangement(&mut self.editor.document);
        }
        self.show_file_questions(&context);
        self.request_pictures(&context, needs);
        self.end_frame(&context);
        if !Arc::ptr_eq(&shown_plan, self.editor.document.plan()) {
            context.request_repaint();
        }
    }

    /// Collects what the other threads have produced since the last frame.
    fn refresh(&mut self, context: &Context) {
        self.textures.refresh(context);
        self.finish_task(context);
        self.finish_loading(context);
        self.finish_recovery_search();
        self.editor_link.show(&self.textures.results);
        self.editor.refresh(self.textures.problems().chain(self.editor_link.problem()));
        self.panels.refresh(context, &self.editor.document);
    }

    fn is_modal_open(&self) -> bool {
        self.dialog.is_some()
            || self.file_picker.is_some()
            || self.closing.is_some()
            || self.editor.document.has_conflict()
            || self.panels.graph.is_asking()
    }

    fn keyboard_commands(&self, context: &Context) -> Vec<Command> {
        if self.is_modal_open() {
            return Vec::new();
        }
        let as_paste = |event: &Event| if let Event::Paste(text) = event { Some(text.clone()) } else { None };
        let pasted = context.input(|input| input.events.iter().find_map(as_paste));
        let paste = if context.text_edit_focused() { None } else { pasted.map(Command::Paste) };
        let action = pressed_action(context).map(Command::Action);
        Vec::from_iter(paste.or(action))
    }

    fn show_bars(&self, ui: &mut Ui) -> Vec<Command> {
        let inputs = self.editor.panel_inputs(&self.textures, self.task.as_ref());
        let parent = self.parents.last().map(|(editor, _)| editor.document.project());
        let [top, bottom] = [Panel::top("menu"), Panel::bottom("status")].map(|bar| bar.frame(theme::bar()));
        let mut commands = top.show(ui, |ui| menu_bar::show(ui, inputs, &self.recent_files, parent)).inner;
        commands.extend(bottom.show(ui, |ui| status_bar::show(ui, inputs)).inner);
        commands
    }

    /// While a pixel is pinned, the ids of the steps whose files the user has worked on last in other editors.
    fn nodes_open_in_editors(&self) -> Vec<String> {
        /// The locals of each file need a shader of their own.
        const MAX_FILES: usize = 4;
        let inputs = self.editor.panel_inputs(&self.textures, None);
        let files = inputs.view.probe_at.map(|_| self.editor_link.open_files()).unwrap_or_default();
        let steps = files.iter().filter_map(|file| {
            inputs.step_running(|name| {
                Path::new(name).file_name() == file.file_name() && is_same_file(Path::new(name), file)
            })
        });
        steps.take(MAX_FILES).map(|step| inputs.document.plan()[step].id.clone()).collect()
    }

    fn request_pictures(&mut self, context: &Context, needs: PictureNeeds) {
        let probed_nodes: IndexSet<String> =
            needs.probed_node.into_iter().chain(self.nodes_open_in_editors()).collect();
        let plan = self.editor.viewport_plan();
        let EditorState { document, view, .. } = &self.editor;
        let request = RenderRequest {
            shown: self.editor.viewed_step().and_then(|step| plan.find(&document.plan()[step].id)),
            shown_local: view.local.as_ref().map(|local| local.label.clone()),
            camera: view.settings.camera,
            is_moving: needs.is_moving,
            is_steering: view.steering.as_ref().is_some_and(Steering::is_live),
            time: view.settings.time,
            is_playing: self.panels.timeline.is_running(),
            keeps_state: self.panels.timeline.is_playing(),
            thumbnails: needs.previews.ids.iter().filter_map(|id| plan.find(id)).collect(),
            thumbnail_size: needs.previews.size,
            has_histograms: needs.histograms,
            shows_false_color: view.false_color,
            probe_at: view.probe_at,
            probed_steps: probed_nodes.iter().filter_map(|id| plan.find(id)).collect(),
            ..RenderRequest::new(plan.clone(), view.settings.size)
        };
        if let Some(comparison) = self.panels.comparison.as_mut().filter(|_| !self.textures.results.is_paused) {
            let scene = request.shown.map(|step| plan.scene_at(step, request.time)).unwrap_or_default();
            comparison.request(context, document, &request, self.textures.scene_camera(&scene));
        }
        self.textures.request(request);
    }

    fn end_frame(&mut self, context: &Context) {
        self.is_esc_taken = self.is_modal_open() || context.text_edit_focused() || egui::Popup::is_any_open(context);
        if !self.is_quitting {
            self.editor.update_autosave();
        }
        if let Some(restart) = &self.restart {
            let editors = || self.parents.iter().map(|(editor, _)| editor).chain([&self.editor]);
            let outermost = editors().next().unwrap_or(&self.editor);
            restart.update(outermost.document.project(), editors().map(|editor| editor.autosave.handle()));
        }
        if !context.input(|input| input.pointer.any_down()) {
            self.editor.document.end_gesture();
            self.save_preferences();
        }
        let mark = if self.editor.document.is_modified() { "*" } else { "" };
        let title = format!("{}{mark} - dunelab", self.editor.document.project().name());
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    fn save_preferences(&mut self) {
        if let Some(layout) = self.panels.dock.take_change() {
            self.config.update_preferences(|preferences| preferences.panels = layout);
        }
        if let Some(file) = self.editor.document.project().file()
            && self.parents.is_empty()
            && self.last_recent.as_deref() != Some(file)
        {
            self.recent_files = self.config.update_preferences(|preferences| preferences.add_recent(file)).recent;
            self.last_recent = Some(file.to_owned());
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }
}
