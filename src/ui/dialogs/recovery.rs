//! Lists the unsaved work that was autosaved before a crash.

use std::time::Duration;

use egui::{Grid, Key, ScrollArea, Ui};

use crate::session::UnsavedWork;
use crate::ui::command::Command;
use crate::ui::widgets::{named, theme};

/// The entry that the user acts on is taken out of `found`.
pub fn show(ui: &mut Ui, found: &mut Vec<UnsavedWork>) -> Option<Command> {
    if found.is_empty() {
        ui.label("There is none. Edits that a crash leaves unsaved are listed here.");
        return None;
    }
    ui.label("dunelab ended while these graphs had unsaved edits.");
    ui.add_space(6.0);
    // Enter restores the newest, unless it is pressing a button.
    let is_enter_pressed =
        ui.input(|input| input.key_pressed(Key::Enter)) && ui.memory(|memory| memory.focused().is_none());
    let mut restored = is_enter_pressed.then_some(0);
    let mut discarded = None;
    ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
        Grid::new("unsaved work").spacing([14.0, 6.0]).show(ui, |ui| {
            for (index, work) in found.iter().enumerate() {
                let name = work.project.name();
                let location = work.project.file().map_or("Never saved".into(), |file| file.to_string_lossy());
                ui.colored_label(theme::ACCENT, &name).on_hover_text(location);
                ui.weak(age(work.autosaved_at.elapsed().unwrap_or_default()));
                if named(ui.button("Restore"), &format!("Restore {name}")).clicked() {
                    restored = Some(index);
                }
                let discard = ui.button("Discard").on_hover_text("Deletes these edits for good.");
                if named(discard, &format!("Discard {name}")).clicked() {
                    discarded = Some(index);
                }
                ui.end_row();
            }
        });
    });
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        if ui.button("Decide later").clicked() {
            ui.close();
        }
        ui.weak("They stay under File, Recover unsaved work.");
    });
    match (restored, discarded) {
        (Some(index), _) => Some(Command::Restore(Box::new(found.remove(index)))),
        (_, Some(index)) => Some(Command::DiscardUnsaved(Box::new(found.remove(index)))),
        (None, None) => None,
    }
}

fn age(elapsed: Duration) -> String {
    match elapsed.as_secs() / 60 {
        0..2 => "a moment ago".to_owned(),
        minutes @ 2..120 => format!("{minutes} minutes ago"),
        minutes @ 120..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}
