//! Opens and saves files, and asks which to keep when both a file and its graph have changed.

use std::path::Path;

use egui::Context;

use super::App;
use super::closing::AfterClose;
use crate::diagnostic::Diagnostic;
use crate::graph::{Edit, Input};
use crate::library::FileKind;
use crate::session::{Document, Project};
use crate::source::{extension_of, relative_path};
use crate::ui::command::{CompareTarget, FilePurpose};
use crate::ui::dialogs::{FilePicker, PickerState, question};

/// What a button of a question does.
type Answer = fn(&mut App);
/// Writes the document to a file.
type Save = fn(&mut Document, &Path) -> Result<(), Diagnostic>;

impl App {
    pub(super) fn open_file(&mut self, file: &Path) -> Result<(), Diagnostic> {
        self.begin_closing(AfterClose::Open(Project::locate(file, None, &[])?))
    }

    pub(super) fn pick_file(&mut self, purpose: FilePurpose) {
        let is_repeat = matches!(&purpose, FilePurpose::Export(options) if options.format == self.last_export.format);
        let start = self.last_export_folder.as_deref().filter(|_| is_repeat);
        self.file_picker = Some(FilePicker::new(purpose, &self.editor.document, start));
    }

    /// Asks for a file first if the graph has none.
    pub(super) fn save(&mut self) -> Result<(), Diagnostic> {
        match self.editor.document.project().file().map(Path::to_owned) {
            Some(file) => self.save_with(&file, Document::save_as)?,
            None => self.pick_file(FilePurpose::SaveAs),
        }
        Ok(())
    }

    /// Shows the file picker, or else the conflict question, or else the questions before closing.
    pub(super) fn show_file_questions(&mut self, context: &Context) {
        let result = self.intercept_close_request(context).and_then(|()| {
            if let Some(picker) = self.file_picker.take() {
                self.show_picker(context, picker)
            } else if self.editor.document.has_conflict() {
                self.ask_about_conflict(context);
                Ok(())
            } else {
                self.continue_closing(context)
            }
        });
        if let Err(problem) = result {
            self.closing = None;
            self.editor.report(Err(problem));
        }
    }

    fn show_picker(&mut self, context: &Context, mut picker: FilePicker) -> Result<(), Diagnostic> {
        match picker.show(context) {
            PickerState::Open => self.file_picker = Some(picker),
            PickerState::Cancelled => self.closing = None,
            PickerState::Picked(path) => {
                context.request_repaint();
                self.use_file(picker.purpose, &path)?;
            }
        }
        Ok(())
    }

    fn ask_about_conflict(&mut self, context: &Context) {
        let text = "The graph's file has changed on disk, and you have unsaved edits.\n\
            If you keep your edits, saving will replace that change.";
        let answers: [(&str, Answer); 3] = [
            ("Keep my edits", |app| app.editor.document.resolve_conflict(false)),
            ("Save my edits as…", |app| app.pick_file(FilePurpose::SaveAs)),
            ("Load the file", |app| app.editor.document.resolve_conflict(true)),
        ];
        if let Some(answer) = question(context, text, &answers) {
            answer(self);
        }
    }

    fn use_file(&mut self, purpose: FilePurpose, path: &Path) -> Result<(), Diagnostic> {
        let document = &mut self.editor.document;
        match purpose {
            FilePurpose::Open => self.open_file(path)?,
            FilePurpose::SaveAs => self.save_with(path, Document::save_as)?,
            FilePurpose::SaveVariant => self.save_with(path, Document::save_as_variant)?,
            FilePurpose::SaveBlend(blend) => {
                document.write_variant(&blend, path)?;
                self.editor.report(Ok(format!("Wrote {}", path.display())));
            }
            FilePurpose::Compare if FileKind::Picture.extensions().contains(&extension_of(path).as_str()) => {
                self.load_reference(path);
            }
            FilePurpose::Compare => self.compare(CompareTarget::Other(Project::at_file(path.to_owned()))),
            FilePurpose::Reference => self.load_reference(path),
            FilePurpose::Export(options) => self.start_export(options, path)?,
            FilePurpose::SavePicture(size) => self.start_saving_picture(size, path)?,
            FilePurpose::SaveVideo(options) => self.start_saving_video(options, path)?,
            FilePurpose::Input(input) => {
                let relative = relative_path(document.project().folder(), path);
                document.edit(Edit::set(&input.node, &input.port, Some(Input::Value(relative.into()))));
            }
        }
        Ok(())
    }

    fn save_with(&mut self, file: &Path, save: Save) -> Result<(), Diagnostic> {
        save(&mut self.editor.document, file)?;
        self.editor.report(Ok(match self.editor.document.project().unfindable_shaders() {
            Some(folder) => format!("Saved. To find its shaders, open it with --shaders {}", folder.display()),
            None => format!("Wrote {}", file.display()),
        }));
        Ok(())
    }
}
