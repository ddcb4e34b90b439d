//! The small windows that lie over the lab until they are answered.

use egui::{Button, Context, DragValue, Grid, Image, Key, Modal, RichText, TextEdit, TextureHandle, Ui, vec2};

use super::command::Command;
use super::desk::Desk;
use super::files::{Errand, Leave};
use super::inspector::named;
use super::{exporting, groups, pictures, theme};
use crate::gpu::Shot;
use crate::lab::{Export, Grouping, Project, presets, thumbnail};

const GESTURES: [(&str, &[[&str; 2]]); 2] = [
    (
        "Graph",
        &[
            ["Add a node", "Right-click"],
            ["Add a node that fits", "Drop a wire on nothing"],
            ["Insert a node", "Drop it on a wire"],
            ["Remove a wire", "Pull it off, or right-click it"],
            ["Select several", "Drag a box, or Shift-click"],
            ["Open source or a group", "Double-click"],
            ["Pan", "Right-, middle- or Alt-drag"],
            ["Zoom", "Wheel"],
        ],
    ),
    (
        "Picture",
        &[
            ["Orbit", "Drag"],
            ["Pan", "Middle- or Shift-drag"],
            ["Fly", "Right-drag, with W A S D Q E"],
            ["Move the sun", "Drag its ring"],
            ["Probe a pixel", "Click"],
        ],
    ),
];

#[derive(Clone, Debug)]
pub enum Sheet {
    Keys,
    Presets,
    /// With the size chosen so far.
    Picture([u32; 2]),
    /// With the name typed so far.
    NewNode(String),
    Group(Box<Grouping>),
    Export(Export),
}

impl Sheet {
    pub const PICTURE: Self = Self::Picture([1920, 1080]);

    pub fn title(&self) -> &'static str {
        match self {
            Self::Keys => "Shortcuts",
            Self::Presets => "Presets",
            Self::Picture(_) => "Save a picture",
            Self::NewNode(_) => "New node type",
            Self::Group(_) => "New group",
            Self::Export(_) => "Export for a game",
        }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, context: &Context, desk: &mut Desk) -> bool {
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(16.0);
        let modal = Modal::new(egui::Id::new(self.title())).frame(frame).show(context, |ui| {
            ui.horizontal(|ui| {
                ui.label(RichText::new(self.title()).size(16.0).color(theme::ACCENT));
                ui.add_space(8.0);
                ui.add(Button::new(RichText::new("Close (Esc)").weak()).frame_when_inactive(false))
                    .clicked()
                    .then(|| ui.close());
            });
            ui.add_space(6.0);
            match self {
                Self::Keys => {
                    keys(ui);
                    None
                }
                Self::Presets => gallery(ui),
                Self::Picture(size) => picture_size(ui, size, desk.shot.size),
                Self::NewNode(name) => node_name(ui, name),
                Self::Export(export) => exporting::sheet(ui, export, desk),
                Self::Group(grouping) => groups::sheet(ui, grouping, desk.outcome.as_ref().err()),
            }
        });
        let stays = !modal.should_close() && modal.inner.is_none();
        desk.commands.extend(modal.inner);
        stays
    }
}

fn keys(ui: &mut Ui) {
    let row = |ui: &mut Ui, action: &str, means: &str| {
        ui.label(action);
        ui.weak(means);
        ui.end_row();
    };
    let mut commands: Vec<&Command> = Command::KEYS.iter().map(|(_, _, command)| command).collect();
    commands.dedup_by_key(|command| command.label());
    ui.horizontal_top(|ui| {
        for (index, column) in commands.chunks(commands.len().div_ceil(2)).enumerate() {
            Grid::new(index).spacing([18.0, 4.0]).show(ui, |ui| {
                for (command, keys) in column.iter().filter_map(|command| Some((command, command.shortcut()?))) {
                    row(ui, command.label().trim_end_matches('…'), &ui.ctx().format_shortcut(&keys));
                }
            });
            ui.add_space(24.0);
        }
        Grid::new("gestures").spacing([18.0, 4.0]).show(ui, |ui| {
            for (panel, gestures) in GESTURES {
                ui.colored_label(theme::ACCENT, panel);
                ui.end_row();
                gestures.iter().for_each(|[action, means]| row(ui, action, means));
            }
        });
    });
}

fn gallery(ui: &mut Ui) -> Option<Command> {
    const COLUMNS: usize = 4;
    let room = ui.ctx().content_rect().size();
    let height = (room.y / 3.0 - 70.0).min((room.x / COLUMNS as f32 - 40.0) * 9.0 / 16.0).min(144.0);
    let mut chosen = None;
    Grid::new("presets").spacing([10.0, 8.0]).show(ui, |ui| {
        for (index, (name, _)) in presets().enumerate() {
            ui.vertical(|ui| {
                let picture = Image::new(&texture(ui.ctx(), name)).fit_to_exact_size(vec2(height * 16.0 / 9.0, height));
                let button = ui.add(Button::image(picture.corner_radius(4.0)).frame_when_inactive(false));
                chosen = chosen.or(named(button, &format!("Open {name}")).clicked().then_some(name));
                ui.label(format!(" {name}"));
            });
            (index % COLUMNS == COLUMNS - 1).then(|| ui.end_row());
        }
    });
    Some(Command::Leave(Leave::For(Project::preset(chosen?).ok()?)))
}

fn texture(context: &Context, preset: &str) -> TextureHandle {
    let id = egui::Id::new(("thumbnail", preset));
    let texture =
        context.data(|data| data.get_temp(id)).unwrap_or_else(|| pictures::upload(context, &thumbnail(preset)));
    context.data_mut(|data| data.insert_temp(id, texture.clone()));
    texture
}

fn picture_size(ui: &mut Ui, size: &mut [u32; 2], viewport: [u32; 2]) -> Option<Command> {
    ui.weak("It shows what the viewport does. Name it .png, or .exr for unclipped light.");
    ui.horizontal(|ui| {
        for (side, name) in size.iter_mut().zip(["Width", "Height"]) {
            ui.weak(name);
            named(ui.add(DragValue::new(side).range(1..=Shot::MAX_SIDE)), &format!("{name} in pixels"));
        }
        for (name, usual) in [("As the viewport", viewport), ("1080p", [1920, 1080]), ("4K", [3840, 2160])] {
            ui.selectable_value(size, usual, name);
        }
    });
    ui.add_space(6.0);
    ui.button("Choose a file…").clicked().then_some(Command::Ask(Errand::Picture(*size)))
}

fn node_name(ui: &mut Ui, name: &mut String) -> Option<Command> {
    ui.weak("A node type is one WGSL function. It starts as a small example.");
    let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
    let row = ui.horizontal(|ui| {
        named(ui.add(TextEdit::singleline(name).hint_text("its name, such as strata")), "Name").request_focus();
        ui.button("Create").clicked()
    });
    (row.inner || is_entered).then(|| Command::Create(name.trim().to_owned()))
}
