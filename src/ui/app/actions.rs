//! Runs the actions of menus and shortcuts.

use egui::{Context, ViewportCommand};

use super::App;
use super::closing::AfterClose;
use super::editor_state::EditorState;
use super::recovery::SearchReason;
use crate::diagnostic::Diagnostic;
use crate::graph::Edit;
use crate::library::Editor;
use crate::session::node_files::TEMPLATES;
use crate::session::{Grouping, Project, ungrouped};
use crate::tools::{ExportFormat, ExportOptions};
use crate::ui::command::{Action, CompareTarget, FilePurpose, Pane, VideoOptions};
use crate::ui::dialogs::{Dialog, bakeable_outputs};
use crate::ui::panels::{Dock, inspector};
use crate::ui::state::{Selection, Tool};

impl App {
    pub(super) fn run_action(&mut self, action: Action, context: &Context) -> Result<(), Diagnostic> {
        let editor = &mut self.editor;
        let panels = &mut self.panels;
        let active = editor.selection.active().map(str::to_owned);
        let mut selected_subgraph = || panels.graph.selected_subgraph(&editor.document, &editor.selection);
        match action {
            Action::New => {
                let shaders = Some(editor.document.project().shaders()).filter(|folder| folder.is_dir());
                self.begin_closing(AfterClose::Open(Project::untitled().with(shaders.as_deref(), &[])?))?;
            }
            Action::Open => self.pick_file(FilePurpose::Open),
            Action::Presets => self.dialog = Some(Dialog::Presets),
            Action::RecoverUnsaved => self.search_for_unsaved(SearchReason::Menu),
            Action::Save => {
                let source = panels.source.save();
                self.save()?;
                source?;
            }
            Action::SaveAs => self.pick_file(FilePurpose::SaveAs),
            Action::SaveVariant => {
                editor.document.check_extendable()?;
                self.pick_file(FilePurpose::SaveVariant);
            }
            Action::SavePicture => {
                let size = editor.document.graph().shot_size();
                self.dialog = Some(Dialog::SavePicture { size, viewport: editor.view.settings.size });
            }
            Action::SaveVideo => {
                let last_key = editor.document.plan().last_key_time().filter(|time| *time > 0.0);
                let last_key = last_key.filter(|_| editor.document.graph().duration.is_none());
                let seconds = [0.0, last_key.unwrap_or(panels.timeline.end(&editor.document))];
                let options =
                    VideoOptions { size: editor.document.graph().shot_size(), seconds, fps: 30, extension: "mp4" };
                self.dialog = Some(Dialog::SaveVideo { options, viewport: editor.view.settings.size });
            }
            Action::ExportJson => self.pick_file(FilePurpose::Export(ExportOptions::new(ExportFormat::Json))),
            Action::ExportForGame => {
                let active_node =
                    active.and_then(|id| editor.document.node_type_of(&id).map(|found| (id, found.stage)));
                let outputs = bakeable_outputs(editor.document.plan());
                self.dialog = Some(Dialog::Export { options: self.last_export.clone(), active_node, outputs });
            }
            Action::Quit => self.begin_closing(AfterClose::Quit)?,

            Action::Undo => self.undo(),
            Action::Redo => editor.document.redo(),
            Action::Cut => {
                context.copy_text(editor.clipboard_text(selected_subgraph()));
                editor.delete_selected();
            }
            Action::Copy => context.copy_text(editor.clipboard_text(selected_subgraph())),
            // The text arrives as an event in a later frame.
            Action::Paste => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Action::Duplicate => {
                let copy = selected_subgraph();
                editor.insert(&copy, panels.graph.position_beside(&editor.selection));
                editor.selection.active().inspect(|id| panels.graph.reveal(id));
            }
            Action::Delete => editor.delete_selected(),
            Action::SelectAll => editor.selection = Selection::of_nodes(editor.document.graph().nodes.keys().cloned()),
            Action::Rename => {
                inspector::focus_name(context);
                panels.dock.reveal(Pane::Inspector);
            }
            Action::Bypass => editor.toggle_bypass(),
            Action::ResetValues => editor.reset_values(),
            Action::MakeOutput => editor.document.edit_all(active.map(|id| Edit::MakeOutput { id })),
            Action::EditSource => self.open_active_node()?,
            Action::AddFrame => {
                editor.selection =
                    Selection::of_frame(panels.graph.add_frame(context, &mut editor.document, &editor.selection));
                self.run_action(Action::Rename, context)?;
            }
            Action::ToggleFold => self.toggle_fold(context)?,
            Action::Ungroup => {
                let graph = ungrouped(&editor.document, &active.unwrap_or_default())?;
                let frame = graph.comment_frames.len() - 1;
                editor.document.edit_graph(graph);
                panels.graph.toggle_fold(&mut editor.document, frame);
                editor.selection = Selection::of_frame(frame);
            }
            Action::Group => {
                let grouping = Box::new(Grouping::new(&editor.document, selected_subgraph()));
                self.dialog = Some(Dialog::Group { grouping, error: None });
            }
            Action::LeaveGroup => self.begin_closing(AfterClose::ShowParent)?,
            Action::Arrange => editor.document.edit_all(panels.graph.arrange(&editor.document)),

            Action::Search => {
                panels.graph.open_search(context);
                panels.dock.reveal(Pane::Graph);
            }
            Action::NewNodeType => {
                self.dialog = Some(Dialog::NewNodeType { name: String::new(), template: TEMPLATES[0], error: None });
            }

            Action::CompareWithBase => self.compare(CompareTarget::Base),
            Action::CompareWithLastSave => self.compare(CompareTarget::LastSave),
            Action::CompareWithFile => self.pick_file(FilePurpose::Compare),
            Action::ChooseReference => self.pick_file(FilePurpose::Reference),

            Action::SelectTool => self.set_tool(Tool::Select),
            Action::ProbeTool => self.set_tool(Tool::Probe),
            Action::BrushTool => self.start_drawing(Editor::Strokes)?,
            Action::PathTool => self.start_drawing(Editor::Track)?,
            Action::ToggleCameraFrame => editor.view.shows_frame ^= true,
            Action::ViewNode => editor.view.show_node(active.filter(|id| !editor.view.shows_node(id))),
            Action::ToggleMaximized => panels.dock.toggle_maximized(),
            Action::FrameAll => panels.graph.frame_all(),
            Action::TogglePlay => panels.timeline.toggle(context),
            Action::KeySceneCamera => editor.set_scene_camera(&self.textures, true)?,
            Action::SetSceneCamera => editor.set_scene_camera(&self.textures, false)?,
            Action::ToggleFalseColor => editor.view.false_color ^= true,
            Action::ToggleCosts if editor.profile.is_some() => {
                editor.profile = None;
                editor.clear_message();
            }
            Action::ToggleCosts => self.start_profile()?,
            Action::ShowPane(pane) => panels.dock.reveal(pane),
            Action::ResetPanes => panels.dock = Dock::default(),
            Action::Shortcuts => self.dialog = Some(Dialog::Shortcuts),
            Action::Manual | Action::Tutorial => {
                let file = self.config.open_manual(if action == Action::Manual { "lab" } else { "tutorial" })?;
                editor.report(Ok(format!("Opened {}", file.display())));
            }
        }
        Ok(())
    }

    /// Folds or unfolds the selected frame. Selected nodes that share no folded frame are folded into a new one.
    fn toggle_fold(&mut self, context: &Context) -> Result<(), Diagnostic> {
        let (EditorState { document, selection, .. }, panel) = (&mut self.editor, &mut self.panels.graph);
        let mut around = selection.nodes.iter().map(|id| document.graph().folded_frame_of(id));
        let first = around.next().flatten();
        let known = selection.frame.or(first.filter(|_| around.all(|frame| frame == first)));
        let index = known.unwrap_or_else(|| panel.add_frame(context, document, selection));
        panel.toggle_fold(document, index);
        let folded = document.graph().comment_frames.get(index).filter(|frame| frame.is_folded());
        *selection =
            Selection { nodes: folded.into_iter().flat_map(|frame| frame.nodes.clone()).collect(), frame: Some(index) };
        if known.is_none() { self.run_action(Action::Rename, context) } else { Ok(()) }
    }
}
