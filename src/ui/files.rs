//! Opening, saving and exporting, with the questions that keep work from being lost.

use std::path::{Path, PathBuf};

use egui::{Align2, Context, Modal, Vec2};
use egui_file_dialog::{DialogState, FileDialog};

use super::command::Command;
use super::desk::Desk;
use super::variants::Rival;
use crate::diagnostic::Diagnostic;
use crate::export;
use crate::gpu::Shot;
use crate::graph::{Graph, Input};
use crate::lab::{Delivery, Export, Format, Pace, Paced, Project, Studio};
use crate::source::relative_path;

/// Something that needs a file's name from the user.
#[derive(Clone, Debug, PartialEq)]
pub enum Errand {
    Open,
    SaveAs,
    SaveVariant,
    /// This graph, as a variant of the open one.
    SaveBlend(Box<Graph>),
    Compare,
    Match,
    Export(Export),
    /// What the viewport shows, at this size.
    Picture([u32; 2]),
    /// A file for this input of this node.
    Choose(String, String),
}

/// A way of leaving the open graph.
#[derive(Clone, Debug)]
pub enum Leave {
    Quit,
    For(Project),
    /// Out to the graph around it, and then perhaps further.
    Group(Option<Box<Leave>>),
}

#[derive(Default)]
pub struct Files {
    dialog: Option<(Errand, FileDialog)>,
    /// Happens as soon as nothing would be lost by it.
    leaving: Option<Leave>,
    may_discard: bool,
}

impl Errand {
    pub const SHARE: Self = Self::Export(Export::new(Format::Json));

    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open",
            Self::SaveAs => "Save as",
            Self::SaveVariant => "Save as variant",
            Self::SaveBlend(_) => "Save the blend",
            Self::Compare => "Compare with a file",
            Self::Match => "Choose a picture",
            Self::Export(Export { format: Format::Json, .. }) => "Export JSON",
            Self::Export(_) => "Export",
            Self::Picture(_) => "Save the picture",
            Self::Choose(..) => "Choose a file",
        }
    }

    fn suggestion(&self, name: &str) -> String {
        let suffix = match self {
            Self::SaveVariant => "_variant",
            Self::SaveBlend(_) => "_blend",
            Self::Export(Export { format: Format::Json, .. }) => "_shared",
            _ => "",
        };
        format!("{name}{suffix}.{}", self.extension())
    }

    fn extension(&self) -> &'static str {
        match self {
            Self::Export(export) => export.format.extension(),
            Self::Picture(_) => "png",
            _ => "json",
        }
    }
}

impl Files {
    pub fn is_asking(&self) -> bool {
        self.dialog.is_some() || self.leaving.is_some()
    }

    /// Whether leaving now would lose edits that the user has not given up.
    pub fn must_ask(&self, desk: &Desk) -> bool {
        desk.document.is_modified() && !self.may_discard
    }

    pub fn leave(&mut self, leave: Leave) {
        self.leaving = Some(leave);
    }

    pub fn ask(&mut self, errand: Errand, desk: &Desk) {
        let project = desk.document.project();
        let mut dialog = FileDialog::new()
            .title(errand.title())
            .anchor(Align2::CENTER_CENTER, Vec2::ZERO)
            .initial_directory(project.folder().to_owned())
            .default_file_name(&errand.suggestion(&project.name()));
        if matches!(errand, Errand::Open | Errand::Compare) {
            dialog = dialog.add_file_filter_extensions("Graphs", vec!["json"]).default_file_filter("Graphs");
        } else if errand == Errand::Match {
            let extensions = ["png", "jpg", "jpeg", "tif", "tiff", "exr"].to_vec();
            dialog = dialog.add_file_filter_extensions("Pictures", extensions).default_file_filter("Pictures");
        }
        if matches!(errand, Errand::Open | Errand::Compare | Errand::Match | Errand::Choose(..)) {
            dialog.pick_file()
        } else {
            dialog.save_file()
        }
        self.dialog = Some((errand, dialog));
    }

    pub fn save(&mut self, desk: &mut Desk) {
        match desk.document.project().file().map(Path::to_owned) {
            Some(file) => self.finish(&Errand::SaveAs, &file, desk),
            None => self.ask(Errand::SaveAs, desk),
        }
    }

    /// Shows whichever question is open. Returns a way of leaving once nothing would be lost by it.
    pub fn show(&mut self, context: &Context, desk: &mut Desk) -> Option<Leave> {
        if let Some((errand, mut dialog)) = self.dialog.take() {
            dialog.update(context);
            match dialog.take_picked() {
                Some(path) => self.finish(&errand, &completed(path, &errand), desk),
                None if *dialog.state() == DialogState::Open => self.dialog = Some((errand, dialog)),
                None => self.leaving = None,
            }
        } else if desk.document.has_conflict() {
            let question = "The graph's file has changed on disk, and you have unsaved edits.";
            if let Some(answer) = choose(context, question, &["Keep my edits", "Load the file"]) {
                desk.document.resolve_conflict(answer == 1);
            }
        } else if self.leaving.is_some() && self.must_ask(desk) {
            let question = format!("{} has unsaved edits.", desk.document.project().name());
            match choose(context, &question, &["Cancel", "Discard edits", "Save edits"]) {
                Some(0) => self.leaving = None,
                Some(1) => self.may_discard = true,
                Some(_) => self.save(desk),
                None => {}
            }
        }
        if self.must_ask(desk) {
            return None;
        }
        // After a quit the edits stay given up, for the window's own question.
        self.leaving.take().inspect(|leave| self.may_discard &= matches!(leave, Leave::Quit))
    }

    fn finish(&mut self, errand: &Errand, path: &Path, desk: &mut Desk) {
        let document = &mut desk.document;
        let outcome = match errand {
            Errand::Open => return desk.open_file(path),
            Errand::Compare => return desk.ask(Command::Compare(Rival::Other(Project::at_file(path.to_owned())))),
            Errand::Match => return desk.ask(Command::Match(path.to_owned())),
            Errand::SaveVariant => document.save_as_variant(path),
            Errand::SaveBlend(blend) => document.write_variant(blend, path).map(drop),
            Errand::SaveAs => document.save_as(path),
            Errand::Export(export) => return start_export(desk, export, path),
            Errand::Picture(size) => return save_picture(desk, *size, path.to_owned()),
            Errand::Choose(id, input) => {
                let written = relative_path(document.project().folder(), path);
                return desk.set(id, input, Some(Input::Value(written.into())));
            }
        };
        self.leaving.take_if(|_| outcome.is_err());
        let report = match (errand, desk.document.project().stranded_shaders()) {
            (Errand::SaveAs | Errand::SaveVariant, Some(folder)) => {
                format!("Saved. To find its shaders, open it with --shaders {}", folder.display())
            }
            _ => format!("Wrote {}", path.display()),
        };
        desk.report(outcome.map(|()| report));
    }
}

/// Adds a forgotten extension, unless that names a file which the user has not agreed to replace.
fn completed(path: PathBuf, errand: &Errand) -> PathBuf {
    let full = path.with_extension(errand.extension());
    if path.extension().is_none() && !path.exists() && !full.exists() { full } else { path }
}

fn start_export(desk: &mut Desk, export: &Export, path: &Path) {
    let (work, wrote) = (export.prepare(&desk.document, path), format!("Wrote {}", path.display()));
    let report = move |desk: &mut Desk, delivery| match delivery {
        Delivery::Written(note) if !note.is_empty() => desk.report(Ok(format!("{wrote}: {note}"))),
        _ => desk.report(Ok(wrote)),
    };
    match work {
        Ok(work) => desk.start("Exporting", move |studio, pace| work(studio, &Paced(pace, 0.0)), report),
        Err(error) => {
            error.0.into_iter().find(Diagnostic::is_error).into_iter().for_each(|problem| desk.report(Err(problem)))
        }
    }
}

fn save_picture(desk: &mut Desk, size: [u32; 2], path: PathBuf) {
    let (plan, step, shot) = (desk.document.plan().clone(), desk.viewed_step(), desk.shot);
    let work = move |studio: &mut Studio, pace: Pace| {
        let step = step.ok_or_else(|| Diagnostic::error("there is no picture until the errors are mended"))?;
        let shot = Shot { size, encoding: export::encoding_for(&path)?, ..shot };
        let land = studio.terrains.build(&plan, &plan.terrains_for([step]), &Paced(pace, 0.0));
        pace(0.3)?;
        let picture = studio.draw_on(&land, &plan, step, &shot)?;
        pace(0.8)?;
        export::write_picture(&path, &picture).map(|()| format!("Wrote {}", path.display()))
    };
    desk.start("Saving a picture", work, |desk, report| desk.report(Ok(report)));
}

/// A question that must be answered. Escape gives the first answer.
pub fn choose(context: &Context, question: &str, answers: &[&str]) -> Option<usize> {
    let modal = Modal::new(egui::Id::new(question)).show(context, |ui| {
        ui.label(question);
        ui.add_space(8.0);
        let clicks = ui.horizontal(|ui| answers.iter().map(|answer| ui.button(*answer).clicked()).collect::<Vec<_>>());
        clicks.inner.iter().position(|&clicked| clicked)
    });
    modal.inner.or(context.input(|input| input.key_pressed(egui::Key::Escape)).then_some(0))
}
