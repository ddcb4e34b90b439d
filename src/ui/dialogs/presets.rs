//! The gallery of presets.

use egui::{Button, Context, Grid, Image, TextureHandle, Ui, vec2};

use crate::session::{Project, presets, thumbnail};
use crate::ui::command::Command;
use crate::ui::state::upload;
use crate::ui::widgets::named;

pub fn show(ui: &mut Ui) -> Option<Command> {
    const COLUMNS: usize = 5;
    let window_size = ui.ctx().content_rect().size();
    let height = (window_size.y / 3.0 - 70.0).min((window_size.x / COLUMNS as f32 - 40.0) * 9.0 / 16.0).min(144.0);
    let mut chosen = None;
    Grid::new("presets").spacing([10.0, 8.0]).show(ui, |ui| {
        for (index, (name, _)) in presets().enumerate() {
            ui.vertical(|ui| {
                let picture = Image::new(&texture(ui.ctx(), name)).fit_to_exact_size(vec2(height * 16.0 / 9.0, height));
                let button = ui.add(Button::image(picture.corner_radius(4.0)).frame_when_inactive(false));
                if named(button, &format!("Open {name}")).clicked() {
                    chosen = Some(name);
                }
                ui.label(format!(" {name}"));
            });
            if index % COLUMNS == COLUMNS - 1 {
                ui.end_row();
            }
        }
    });
    Some(Command::Open(Project::preset(chosen?).ok()?))
}

fn texture(context: &Context, preset: &str) -> TextureHandle {
    let id = egui::Id::new(("thumbnail", preset));
    let texture = context.data(|data| data.get_temp(id)).unwrap_or_else(|| upload(context, &thumbnail(preset)));
    context.data_mut(|data| data.insert_temp(id, texture.clone()));
    texture
}
