//! Runs the actions of menus and shortcuts.

use egui::{Context, ViewportCommand, vec2};

use super::App;
use super::closing::AfterClose;
use super::recovery::SearchReason;
use crate::diagnostic::Diagnostic;
use crate::graph::Edit;
use crate::session::node_files::TEMPLATES;
use crate::session::{Grouping, Project};
use crate::tools::{ExportFormat, ExportOptions};
use crate::ui::command::{Action, CompareTarget, FilePurpose, Pane, VideoOptions};
use crate::ui::dialogs::Dialog;
use crate::ui::panels::{Dock, inspector};
use crate::ui::state::Selection;

impl App {
    pub(super) fn run_action(&mut self, action: Action, context: &Context) -> Result<(), Diagnostic> {
        let editor = &mut self.editor;
        let panels = &mut self.panels;
        let active = editor.selection.active().map(str::to_owned);
        let selected_subgraph = || panels.graph.selected_subgraph(editor.document.graph(), &editor.selection);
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
            Action::SaveVariant => self.pick_file(FilePurpose::SaveVariant),
            Action::SavePicture => {
                self.dialog = Some(Dialog::SavePicture { size: [1920, 1080], viewport: editor.view.settings.size });
            }
            Action::SaveVideo => {
                let last_key = editor.document.plan().last_key_time().filter(|time| *time > 0.0);
                let seconds = [0.0, last_key.unwrap_or(panels.timeline.end)];
                let options = VideoOptions { size: [1280, 720], seconds, fps: 30, extension: "mp4" };
                self.dialog = Some(Dialog::SaveVideo { options, viewport: editor.view.settings.size });
            }
            Action::ExportJson => self.pick_file(FilePurpose::Export(ExportOptions::new(ExportFormat::Json))),
            Action::ExportForGame => {
                let active_node =
                    active.and_then(|id| editor.document.node_type_of(&id).map(|found| (id, found.stage)));
                self.dialog = Some(Dialog::Export { options: self.last_export.clone(), active_node });
            }
            Action::Quit => self.begin_closing(AfterClose::Quit)?,

            Action::Undo => editor.document.undo(),
            Action::Redo => editor.document.redo(),
            Action::Cut => {
                context.copy_text(editor.clipboard_text(selected_subgraph()));
                editor.delete_selected();
            }
            Action::Copy => context.copy_text(editor.clipboard_text(selected_subgraph())),
            // The text arrives as an event in a later frame.
            Action::Paste => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Action::Duplicate => {
                let at = panels.graph.selection_bounds(&editor.selection).min + vec2(30.0, 40.0);
                editor.insert(&selected_subgraph(), at);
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
            Action::AddComment => {
                let graph = editor.document.graph();
                let edits = panels.graph.add_comment(context, graph, &editor.selection);
                editor.selection = Selection::of_comment(graph.comment_frames.len());
                editor.document.edit_all(edits);
                self.run_action(Action::Rename, context)?;
            }
            Action::Group => {
                let grouping = Box::new(Grouping::new(&editor.document, selected_subgraph()));
                self.dialog = Some(Dialog::Group { grouping, error: None });
            }
            Action::LeaveGroup => self.begin_closing(AfterClose::ShowParent)?,
            Action::Arrange => editor.document.edit_all(panels.graph.arrange(editor.document.graph())),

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
        }
        Ok(())
    }
}
