//! Carries out commands.

use egui::{Context, ViewportCommand, vec2};

use super::app::App;
use super::command::Command;
use super::dock::{Dock, Pane};
use super::files::Leave;
use super::inspector;
use super::sheets::Sheet;
use super::variants::Comparison;
use crate::diagnostic::Diagnostic;
use crate::graph::Edit;
use crate::lab::{Grouping, Project, node_files};
use crate::source::Place;

impl App {
    pub(super) fn run(&mut self, command: Command, context: &Context) -> Result<(), Diagnostic> {
        let Self { desk, canvas, .. } = self;
        match command {
            Command::New => return self.run(Command::Leave(Leave::For(Project::untitled())), context),
            Command::Leave(leave) => {
                self.editor.save().inspect_err(|_| self.dock.reveal(Pane::Source))?;
                // Each graph around a group may have its own unsaved edits to ask about.
                let is_indirect = !self.outers.is_empty() && !matches!(leave, Leave::Group(_));
                self.files.leave(if is_indirect { Leave::Group(Some(Box::new(leave))) } else { leave });
            }
            Command::Ask(errand) => self.files.ask(errand, desk),
            Command::Sheet(sheet) => self.sheet = Some(sheet),
            Command::Save => {
                self.files.save(desk);
                self.editor.save()?;
            }
            Command::Undo => desk.document.undo(),
            Command::Redo => desk.document.redo(),
            Command::Add(kind) => _ = desk.add(&kind, canvas.free_spot()),
            Command::Create(name) => {
                node_files::create(&name, &desk.document.project().shaders(), &desk.document.plan().library)?;
                desk.document.reload_library();
                desk.add(&name, canvas.free_spot());
                self.edit_source()?;
            }
            Command::Search => {
                canvas.search(context);
                self.dock.reveal(Pane::Graph);
            }
            Command::SelectAll => desk.selection = desk.document.graph().nodes.keys().cloned().collect(),
            Command::Cut | Command::Copy => {
                context.copy_text(desk.clip(canvas.excerpt(desk)));
                if matches!(command, Command::Cut) {
                    desk.delete();
                }
            }
            Command::Paste(None) => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Command::Paste(Some(text)) => desk.paste(&text, canvas.spot(context)),
            Command::Duplicate => {
                desk.insert(&canvas.excerpt(desk), canvas.selection_area(desk).min + vec2(30.0, 40.0));
            }
            Command::Rename => {
                inspector::focus_name(context);
                self.dock.reveal(Pane::Inspector);
            }
            Command::Delete => desk.delete(),
            Command::Bypass => desk.toggle_bypass(),
            Command::Reset => desk.reset(),
            Command::MakeOutput => {
                desk.document.edit_all(desk.selection.last().cloned().map(|id| Edit::MakeOutput { id }));
            }
            Command::Comment => {
                canvas.add_comment(context, desk);
                self.run(Command::Rename, context)?;
            }
            Command::Group => {
                self.sheet = Some(Sheet::Group(Box::new(Grouping::new(&desk.document, canvas.excerpt(desk)))));
                desk.report_fault(None);
            }
            Command::MakeGroup(grouping) => {
                // The choices are offered again, or a taken name would cost the user all of them.
                let id = grouping
                    .make(&mut desk.document)
                    .inspect_err(|_| self.sheet = Some(Sheet::Group(grouping.clone())))?;
                desk.select(&id);
            }
            Command::Compare(rival) => {
                self.comparison = Some(Comparison::new(rival, desk));
                self.dock.reveal(Pane::Viewport);
            }
            Command::Match(picture) => desk.report_fault(self.matcher.aim_at(context, &picture).err()),
            Command::ViewNode => {
                if let Some(id) = desk.selection.last().cloned() {
                    desk.toggle_view(&id);
                }
            }
            Command::EditSource => self.edit_source()?,
            Command::Jump(problem) => self.jump(&problem)?,
            Command::FrameAll => canvas.frame_all(),
            Command::Arrange => canvas.arrange(desk),
            Command::Reveal(pane) => self.dock.reveal(pane),
            Command::ResetPanels => self.dock = Dock::standard(),
            Command::TogglePlay => self.timeline.toggle(context),
            Command::ToggleFalseColor => desk.scopes.false_color ^= true,
            Command::ToggleCosts if desk.profile.is_some() => (desk.profile, desk.outcome) = (None, Ok(String::new())),
            Command::ToggleCosts => self.measure_costs()?,
        }
        Ok(())
    }

    fn edit_source(&mut self) -> Result<(), Diagnostic> {
        if self.desk.selection.last().cloned().is_some_and(|id| self.enter_group(&id)) {
            return Ok(());
        }
        let document = &self.desk.document;
        let Some(node) = self.desk.selection.last().and_then(|id| document.graph().nodes.get(id)) else {
            return Ok(());
        };
        let refusal = || Diagnostic::warning(format!("{} has no WGSL file to edit", node.kind));
        let file = document.plan().library.file_of(&node.kind).ok_or_else(refusal)?.to_owned();
        self.open_source(&file, None)
    }

    fn open_source(&mut self, file: &str, place: Option<&Place>) -> Result<(), Diagnostic> {
        self.dock.reveal(Pane::Source);
        if let Some(id) = self.desk.selection.last() {
            self.canvas.reveal(id);
        }
        self.editor.open(file, &self.desk.document, place)
    }

    fn jump(&mut self, problem: &Diagnostic) -> Result<(), Diagnostic> {
        if let Some(id) = problem.node.as_ref().map(|id| self.desk.document.plan().owner(id).to_owned()) {
            self.desk.select(&id);
            self.canvas.reveal(&id);
        }
        match problem.place.as_ref().filter(|place| place.file().ends_with(".wgsl")) {
            Some(place) => self.open_source(place.file(), Some(place))?,
            None => self.dock.reveal(if problem.node.is_some() { Pane::Inspector } else { Pane::Problems }),
        }
        Ok(())
    }

    fn measure_costs(&mut self) -> Result<(), Diagnostic> {
        let (plan, shot) = (self.desk.document.plan().clone(), self.desk.shot);
        let output = plan.picture()?;
        self.desk.start(
            "Measuring each node",
            move |studio, pace| studio.profile(&plan, output, &shot, pace),
            |desk, profile| {
                let dearest: Vec<String> =
                    profile.costs.iter().take(3).map(|cost| format!("{} {cost}", cost.node)).collect();
                desk.report(Ok(format!("Dearest: {}", dearest.join(", "))));
                desk.profile = Some(profile);
            },
        );
        Ok(())
    }
}
