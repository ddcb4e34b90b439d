//! Lays out the panels, and carries out commands.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{CentralPanel, Context, Frame, Panel, Ui, ViewportCommand};

use super::canvas::Canvas;
use super::code::CodeView;
use super::command::Command;
use super::desk::Desk;
use super::files::{Files, Leave};
use super::pictures::Pictures;
use super::safety::Safety;
use super::timeline::Timeline;
use super::{inspector, menu, problems, theme, viewport};
use crate::graph::Edit;
use crate::lab::{Order, Project, Wake};

pub struct App {
    pub(super) desk: Desk,
    pub(super) pictures: Pictures,
    canvas: Canvas,
    /// `None` while its panel is closed.
    code: Option<CodeView>,
    files: Files,
    safety: Safety,
    timeline: Timeline,
    title: String,
    wake: Wake,
}

impl App {
    pub fn new(context: &Context, project: Project, autosave_folder: PathBuf) -> Self {
        theme::apply(context);
        let context = context.clone();
        let wake: Wake = Arc::new(move || context.request_repaint());
        Self {
            safety: Safety::new(autosave_folder, &project),
            desk: Desk::open(project, wake.clone()),
            pictures: Pictures::start(wake.clone()),
            canvas: Canvas::default(),
            code: None,
            files: Files::default(),
            timeline: Timeline::default(),
            title: String::new(),
            wake,
        }
    }

    fn run(&mut self, command: Command, context: &Context) {
        let desk = &mut self.desk;
        let selection: Vec<String> = desk.selection.iter().cloned().collect();
        match command {
            Command::Leave(leave) => self.files.leave(leave),
            Command::Ask(errand) => self.files.ask(errand, desk),
            Command::Save => self.files.save(desk),
            Command::Undo => desk.document.undo(),
            Command::Redo => desk.document.redo(),
            Command::Add(kind) => desk.add(&kind, self.canvas.free_spot()),
            Command::Delete => selection.into_iter().for_each(|id| desk.document.edit(Edit::Remove { id })),
            Command::Bypass => {
                let nodes = &desk.document.graph().nodes;
                let on = !selection.iter().filter_map(|id| nodes.get(id)).all(|node| node.bypass);
                selection.into_iter().for_each(|id| desk.document.edit(Edit::Bypass { id, on }));
            }
            Command::ViewNode => selection.last().into_iter().for_each(|id| desk.toggle_view(id)),
            Command::FrameAll => self.canvas.frame_all(),
            Command::Arrange => self.canvas.arrange(desk),
            Command::TogglePlay => self.timeline.toggle(context),
            Command::ToggleCode => self.code = self.code.is_none().then(CodeView::default),
        }
    }

    /// Draws the panels, and returns the pictures that they want.
    fn panels(&mut self, ui: &mut Ui) -> Order {
        let Self { desk, pictures, canvas, code, files, timeline, wake, .. } = self;
        Panel::bottom("status").frame(theme::bar()).show(ui, |ui| problems::status_bar(ui, desk, &pictures.gallery));
        if let Some(code) = code {
            let panel = Panel::right("code").frame(theme::panel()).resizable(true).size_range(240.0..=900.0);
            panel.default_size(0.33 * ui.available_width()).show(ui, |ui| code.show(ui, desk, wake));
        }
        let height = ui.available_height();
        // In a window of another height it starts from its share again.
        let stage = Panel::top(egui::Id::new(("stage", height as u32)))
            .frame(Frame::NONE)
            .resizable(true)
            .size_range(160.0..=height - 120.0);
        let view = stage.default_size(0.55 * height).show(ui, |ui| {
            let panel = Panel::right("inspector").frame(theme::panel()).resizable(true).size_range(330.0..=600.0);
            if let Some(errand) = panel.default_size(370.0).show(ui, |ui| inspector::show(ui, desk)).inner {
                files.ask(errand, desk);
            }
            Panel::bottom("timeline").frame(theme::bar()).show(ui, |ui| timeline.show(ui));
            CentralPanel::no_frame().show(ui, |ui| viewport::show(ui, desk, pictures)).inner
        });
        if !desk.problems.is_empty() {
            Panel::bottom("problems").frame(theme::panel()).resizable(false).show(ui, |ui| problems::list(ui, desk));
        }
        let previews = CentralPanel::no_frame().show(ui, |ui| canvas.show(ui, desk, pictures)).inner;

        let plan = desk.document.plan();
        Order {
            shown: desk.viewed_step(),

            camera: desk.camera,
            is_moving: view.inner.is_moving,
            time: timeline.time,
            is_playing: timeline.is_running(),
            thumbnails: previews.ids.iter().filter_map(|id| plan.find(id)).collect(),
            thumbnail_size: previews.size,
            ..Order::new(plan.clone(), view.inner.size)
        }
    }

    fn update_title(&mut self, context: &Context) {
        let mark = if self.desk.document.is_modified() { "*" } else { "" };
        let title = format!("{}{mark} - dunelab", self.desk.document.project().name());
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let context = ui.ctx().clone();
        self.pictures.refresh(&context);
        self.desk.refresh(self.pictures.problems().chain(self.safety.problem()));

        let bar = Panel::top("menu").frame(theme::bar());
        let clicked = bar.show(ui, |ui| menu::show(ui, &self.desk, self.code.is_some())).inner;
        let order = self.panels(ui);
        let plan = order.plan.clone();
        self.pictures.order(order);

        let pressed =
            (!self.files.is_asking() && !self.safety.is_asking()).then(|| Command::pressed(&context)).flatten();
        if let Some(command) = clicked.or(pressed).filter(|command| command.is_enabled(&self.desk)) {
            self.run(command, &context);
            context.request_repaint();
        }
        if context.input(|input| input.viewport().close_requested()) && self.files.must_ask(&self.desk) {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.files.leave(Leave::Quit);
        }
        let next = self.files.show(&context, &mut self.desk);
        let is_wanted = next.is_none() && self.files.must_ask(&self.desk);
        self.safety.show(&context, &mut self.desk, is_wanted);
        if let Some(project) = next {
            self.safety.follow(&project);
            (self.desk, self.canvas) = (Desk::open(project, self.wake.clone()), Canvas::default());
            self.pictures = Pictures::start(self.wake.clone());
        }
        if !context.input(|input| input.pointer.any_down()) {
            self.desk.document.end_gesture();
        }
        if !Arc::ptr_eq(&plan, self.desk.document.plan()) {
            context.request_repaint();
        }
        self.update_title(&context);
    }
}
