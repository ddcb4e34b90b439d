//! Runs commands.

use egui::Context;

use super::App;
use super::closing::AfterClose;
use crate::diagnostic::Diagnostic;
use crate::session::node_files;
use crate::ui::command::{Command, CompareTarget, EditCommand, Pane};
use crate::ui::dialogs::Dialog;
use crate::ui::panels::Comparison;
use crate::ui::state::Selection;

/// Seconds after which pasted text no longer counts as the answer to an input's menu.
const PASTE_TIMEOUT: f64 = 1.0;

impl App {
    pub(super) fn run(&mut self, command: Command, context: &Context) -> Result<(), Diagnostic> {
        let document = &self.editor.document;
        match command {
            Command::Action(action)
                if action.is_enabled(self.editor.panel_inputs(&self.textures, self.task.as_ref())) =>
            {
                self.run_action(action, context)?;
            }
            Command::Action(_) => {}
            Command::Edit(add @ EditCommand::Add { .. }) => {
                self.editor.apply_edit(add)?;
                self.editor.move_into_view(self.textures.results.ground_view.as_ref());
            }
            Command::Edit(edit) => self.editor.apply_edit(edit)?,
            Command::ShowNode(node) => self.editor.view.show_node(node),
            Command::ShowLocal(local) => self.editor.view.local = local,
            Command::SetCamera(camera) => self.editor.view.settings.camera = camera,
            Command::KeepRun => self.editor.keep_run()?,
            Command::DiscardRun => self.editor.view.steering = None,
            Command::SetTool(tool) => self.set_tool(tool),
            Command::SetBrush(brush) => self.editor.view.brush = brush,
            Command::ProbeAt(at) => self.editor.view.probe_at = at,
            Command::Select(selection) => self.editor.selection = selection,
            Command::ResumeDrawing => {
                self.textures.render_thread.resume();
                self.panels.comparison = None;
            }
            Command::Open(project) => self.begin_closing(AfterClose::Open(project))?,
            Command::OpenFile(file) => self.open_file(&file)?,
            Command::PickFile(purpose) => self.pick_file(purpose),
            Command::OpenInEditor(file) => {
                self.config.open_in_editor(&file)?;
                self.editor.report(Ok(format!("Opened {}", file.display())));
            }
            Command::AddNode(type_name) => self.add_in_free_space(&type_name),
            Command::CreateNodeType(name, template) => self.create_node_type(name, template)?,
            Command::MakeGroup(grouping) => match grouping.make(&mut self.editor.document) {
                Ok(id) => self.editor.selection = Selection::of_node(&id),
                // The dialog reopens, or a name that is taken would cost the user all their choices.
                Err(error) => self.dialog = Some(Dialog::Group { grouping, error: Some(error) }),
            },
            Command::Paste(text) => match self.paste_target.take() {
                Some((input, asked_at)) if context.input(|input| input.time) < asked_at + PASTE_TIMEOUT => {
                    self.editor.paste_value(&text, &input)?;
                }
                _ => self.editor.paste(&text, self.panels.graph.insert_position(context))?,
            },
            Command::Compare(target) => self.compare(target),
            Command::RemoveReference => self.panels.reference = None,
            Command::StopComparing => self.panels.comparison = None,
            Command::Fit(target, parameters) => self.start_fit(target, parameters)?,
            Command::CancelTask => self.task.iter().for_each(|running| running.task.cancel()),
            Command::Restore(work) if work.is_of(document.project()) && !document.is_modified() => {
                self.restore(*work)?;
            }
            Command::Restore(work) => self.begin_closing(AfterClose::Restore(work))?,
            Command::DiscardUnsaved(work) => work.discard(),
            Command::GoTo(problem) => self.go_to(&problem)?,
            Command::OpenSource(span) => self.open_source(span.file(), Some(&span))?,
            Command::PasteValue(input) => {
                // The text arrives as an event in a later frame, unless the clipboard is empty.
                self.paste_target = Some((input, context.input(|input| input.time)));
                context.send_viewport_cmd(egui::ViewportCommand::RequestPaste);
            }
            Command::Report(problem) => return Err(problem),
        }
        Ok(())
    }

    pub(super) fn compare(&mut self, target: CompareTarget) {
        self.panels.comparison = Some(Comparison::new(target, &self.workers));
        self.panels.dock.reveal(Pane::Viewport);
    }

    fn add_in_free_space(&mut self, type_name: &str) {
        let has_positions = !self.editor.document.graph().is_arranged_automatically();
        let id = self.editor.add_node(type_name, has_positions.then(|| self.panels.graph.free_position()));
        self.editor.move_into_view(self.textures.results.ground_view.as_ref());
        self.panels.graph.reveal(&id);
    }

    fn create_node_type(&mut self, name: String, template: node_files::Template) -> Result<(), Diagnostic> {
        let document = &mut self.editor.document;
        if let Err(error) = node_files::create(&name, template, &document.project().shaders(), &document.plan().library)
        {
            self.dialog = Some(Dialog::NewNodeType { name, template, error: Some(error) });
            return Ok(());
        }
        document.reload_library();
        self.add_in_free_space(&name);
        self.open_active_node()
    }
}
