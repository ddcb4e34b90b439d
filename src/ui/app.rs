//! Fills the panels, and passes on what they ask for.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{CentralPanel, Context, Panel, Ui, ViewportCommand};

use super::canvas::Canvas;
use super::code::{Editor, Generated};
use super::command::Command;
use super::desk::Desk;
use super::dock::{Dock, Pane};
use super::files::{Files, Leave};
use super::groups::Outer;
use super::home::Home;
use super::pictures::Pictures;
use super::safety::Safety;
use super::sheets::Sheet;
use super::timeline::Timeline;
use super::variants::{Comparison, Explorer, Matcher};
use super::{dropping, inspector, menu, problems, scopes, status, theme, viewport};
use crate::lab::{Order, Project, Terrains, Wake};

pub struct App {
    pub(super) desk: Desk,
    pub(super) pictures: Pictures,
    pub(super) canvas: Canvas,
    pub(super) editor: Editor,
    pub(super) dock: Dock,
    pub(super) files: Files,
    pub(super) sheet: Option<Sheet>,
    pub(super) timeline: Timeline,
    pub(super) comparison: Option<Comparison>,
    pub(super) explorer: Explorer,
    pub(super) matcher: Matcher,
    /// The graphs around the open group, the outermost first.
    pub(super) outers: Vec<Outer>,
    pub(super) safety: Safety,
    pub(super) home: Home,
    generated: Generated,
    recent: Vec<PathBuf>,
    /// The file that was last put among the recent ones.
    listed: Option<PathBuf>,
    title: String,
}

impl App {
    pub fn new(context: &Context, project: Project, mut home: Home) -> Self {
        theme::apply(context);
        let context = context.clone();
        let wake: Wake = Arc::new(move || context.request_repaint());
        let (terrains, preferences) = (Arc::new(Terrains::new(home.shelf.take())), home.recall());
        let desk = Desk::open(project, wake.clone(), terrains.clone());
        Self {
            safety: Safety::new(home.autosave.clone(), &desk.document),
            desk,
            comparison: None,
            explorer: Explorer::default(),
            matcher: Matcher::default(),
            outers: Vec::new(),
            pictures: Pictures::start(wake, terrains),
            canvas: Canvas::default(),
            editor: Editor::default(),
            dock: Dock::restore(preferences.panels),
            files: Files::default(),
            sheet: None,
            timeline: Timeline::default(),
            generated: Generated::default(),
            home,
            recent: preferences.recent,
            listed: None,
            title: String::new(),
        }
    }

    /// One frame of the window.
    pub fn show(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        self.pictures.refresh(&context);
        if let Some(comparison) = &mut self.comparison {
            comparison.pictures.refresh(&context);
        }
        self.desk.refresh(self.pictures.problems().chain(self.safety.problem()));
        self.editor.refresh(&context, &self.desk);
        // Asked before the panels, or the key that ends some typing would count as a shortcut too.
        let is_asking =
            self.files.is_asking() || self.safety.is_asking() || self.sheet.is_some() || self.canvas.is_searching();
        self.desk.commands.extend((!is_asking).then(|| Command::pressed(&context)).flatten());

        Panel::top("menu")
            .frame(theme::bar())
            .show(ui, |ui| menu::show(ui, &mut self.desk, &self.recent, &self.outers));
        Panel::bottom("status")
            .frame(theme::bar())
            .show(ui, |ui| status::show(ui, &mut self.desk, &self.pictures.gallery));
        let order = CentralPanel::no_frame().show(ui, |ui| self.panels(ui)).inner;
        let plan = order.plan.clone();
        if let Some(comparison) = &mut self.comparison {
            comparison.order(&context, &self.desk.document, &order);
        }
        self.pictures.order(order);

        self.sheet.take_if(|sheet| !sheet.show(&context, &mut self.desk));
        dropping::receive(&context, &mut self.desk, || self.canvas.spot(&context));
        if context.input(|input| input.viewport().close_requested())
            && (self.files.must_ask(&self.desk) || !self.outers.is_empty() || self.editor.save().is_err())
        {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.desk.ask(Command::Leave(Leave::Quit));
        }
        for command in std::mem::take(&mut self.desk.commands) {
            if let Some(Err(problem)) = command.is_enabled(&self.desk).then(|| self.run(command, &context)) {
                self.desk.report(Err(problem));
            }
            context.request_repaint();
        }
        self.follow_files(&context);
        if !context.input(|input| input.pointer.any_down()) {
            self.desk.document.end_gesture();
            self.remember();
        }
        if !Arc::ptr_eq(&plan, self.desk.document.plan()) {
            context.request_repaint();
        }
        self.update_title(&context);
    }

    /// Draws the panels, and returns the pictures that they want.
    fn panels(&mut self, ui: &mut Ui) -> Order {
        let Self {
            desk, pictures, canvas, editor, dock, timeline, generated, home, comparison, explorer, matcher, ..
        } = self;
        let (mut is_moving, mut previews) = (false, None);
        desk.scopes.histograms = false;
        dock.show(ui, &mut |ui, pane| match pane {
            Pane::Viewport => {
                Panel::bottom("timeline").frame(theme::bar()).show(ui, |ui| timeline.show(ui));
                comparison.take_if(|comparison| {
                    !Panel::bottom("comparison").frame(theme::bar()).show(ui, |ui| comparison.bar(ui, desk)).inner
                });
                is_moving = CentralPanel::no_frame()
                    .show(ui, |ui| viewport::show(ui, desk, pictures, comparison.as_mut()))
                    .inner;
            }
            Pane::Graph => previews = Some(canvas.show(ui, desk, pictures)),
            Pane::Source => editor.show(ui, desk, home),
            Pane::Inspector => _ = theme::panel().show(ui, |ui| inspector::show(ui, desk, &pictures.gallery)),
            Pane::Scopes => _ = theme::panel().show(ui, |ui| scopes::show(ui, desk, &pictures.gallery)),
            Pane::Problems => _ = theme::panel().show(ui, |ui| problems::list(ui, desk)),
            Pane::Explore => _ = theme::panel().show(ui, |ui| explorer.show(ui, desk)),
            Pane::Match => _ = theme::panel().show(ui, |ui| matcher.show(ui, desk)),
            Pane::Generated => _ = theme::panel().show(ui, |ui| generated.show(ui, desk)),
        });
        (desk.shot.camera, desk.shot.time) = (desk.camera, timeline.time);
        let (plan, previews) = (desk.document.plan(), previews.unwrap_or_default());
        Order {
            shown: desk.viewed_step(),
            camera: desk.camera,
            is_moving,
            time: timeline.time,
            is_playing: timeline.is_running(),
            thumbnails: previews.ids.iter().filter_map(|id| plan.find(id)).collect(),
            thumbnail_size: previews.size,
            scopes: desk.scopes,
            pin: desk.pin,
            ..Order::new(plan.clone(), desk.shot.size)
        }
    }

    /// Shows the questions about files, and goes on to another graph if that is the answer.
    fn follow_files(&mut self, context: &Context) {
        let next = self.files.show(context, &mut self.desk);
        let is_wanted = next.is_none() && self.files.must_ask(&self.desk);
        self.safety.show(context, &mut self.desk, is_wanted);
        match next {
            Some(Leave::Quit) => context.send_viewport_cmd(ViewportCommand::Close),
            Some(Leave::For(project)) => {
                let (wake, terrains) = (self.desk.wake.clone(), self.desk.terrains.clone());
                self.desk = Desk::open(project, wake.clone(), terrains.clone());
                self.safety.follow(&self.desk.document);
                self.pictures = Pictures::start(wake, terrains);
                (self.canvas, self.editor, self.comparison, self.explorer) = Default::default();
            }
            Some(Leave::Group(then)) => {
                self.leave_group();
                self.desk.commands.extend(then.map(|leave| Command::Leave(*leave)));
            }
            None => {}
        }
    }

    fn remember(&mut self) {
        if let Some(panels) = self.dock.take_change() {
            self.home.remember(|preferences| preferences.panels = panels);
        }
        if let Some(file) = self
            .desk
            .document
            .project()
            .file()
            .filter(|file| self.outers.is_empty() && Some(*file) != self.listed.as_deref())
        {
            self.recent = self.home.remember(|preferences| preferences.add_recent(file)).recent;
            self.listed = Some(file.to_owned());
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
        self.show(ui);
    }
}
