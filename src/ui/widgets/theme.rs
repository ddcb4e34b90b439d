//! The window's colours and spacing: dark greys, so that the picture stands out.

use egui::{Color32, Context, Frame, Margin, Stroke, Theme, Visuals, vec2};

use crate::diagnostic::Diagnostic;
use crate::library::{Stage, Type};

const fn hex(rgb: u32) -> Color32 {
    let [_, red, green, blue] = rgb.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

pub const CANVAS: Color32 = hex(0x17181C);
pub const TAB_BAR: Color32 = hex(0x111215);
pub const PANEL: Color32 = hex(0x212329);
pub const CARD: Color32 = hex(0x2B2E36);
pub const LINE: Color32 = hex(0x3A3E48);
pub const TEXT: Color32 = hex(0xE6E3DE);
pub const DIM: Color32 = hex(0x9B9EA6);
pub const ACCENT: Color32 = hex(0xF0B67F);
/// What a variant changes.
pub const OVERRIDE: Color32 = hex(0x7FD4F0);
pub const ERROR: Color32 = hex(0xFF7B72);
pub const WARNING: Color32 = hex(0xE8C468);
pub const KEYWORD: Color32 = hex(0xC9A2F0);
pub const TYPE: Color32 = hex(0x7FB8F0);
pub const NUMBER: Color32 = hex(0x8FD3C0);

/// X, Y and Z, as in other 3D programs, and W.
pub const AXES: [Color32; 4] = [hex(0xF05A5A), hex(0x78DC64), hex(0x5A96FF), DIM];

pub fn apply(context: &Context) {
    let mut fonts = egui::FontDefinitions::default();
    egui_phosphor::add_to_fonts(&mut fonts, egui_phosphor::Variant::Regular);
    context.set_fonts(fonts);
    context.set_theme(Theme::Dark);
    context.all_styles_mut(|style| {
        let mut visuals = Visuals::dark();
        visuals.panel_fill = PANEL;
        visuals.window_fill = PANEL;
        visuals.extreme_bg_color = CANVAS;
        visuals.error_fg_color = ERROR;
        visuals.warn_fg_color = WARNING;
        visuals.weak_text_color = Some(DIM);
        visuals.selection.bg_fill = hex(0x8A6544);
        visuals.selection.stroke.color = TEXT;
        visuals.collapsing_header_frame = true;
        visuals.slider_trailing_fill = true;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
        widgets.noninteractive.fg_stroke.color = TEXT;
        widgets.inactive.fg_stroke.color = TEXT;
        widgets.inactive.bg_fill = hex(0x484D59);
        widgets.inactive.weak_bg_fill = hex(0x32353E);
        style.visuals = visuals;
        style.spacing.item_spacing = vec2(6.0, 4.0);
        style.spacing.tooltip_width = 360.0;
        // egui's own scroll bars are invisible until the pointer is near.
        style.spacing.scroll = egui::style::ScrollStyle { bar_width: 6.0, ..egui::style::ScrollStyle::solid() };
        style.interaction.selectable_labels = false;
        // A blinking cursor would draw the whole window twice a second.
        style.visuals.text_cursor.blink = false;
    });
}

pub fn panel() -> Frame {
    Frame::NONE.fill(PANEL).inner_margin(Margin::symmetric(10, 8))
}

pub fn bar() -> Frame {
    Frame::NONE.fill(PANEL).inner_margin(Margin::symmetric(10, 3))
}

/// The background of text that is drawn over a picture.
pub fn overlay() -> Frame {
    Frame::NONE.fill(PANEL.gamma_multiply(0.92)).corner_radius(5.0).inner_margin(5.0)
}

/// A line over the picture, after a dark outline that keeps it visible on any ground.
pub fn outlined(color: Color32) -> [Stroke; 2] {
    [Stroke::new(3.5, PANEL.gamma_multiply(0.55)), Stroke::new(1.5, color)]
}

pub fn of_bytes([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub fn of_problem(problem: &Diagnostic) -> Color32 {
    if problem.is_error() { ERROR } else { WARNING }
}

/// From grey for no cost to red for the highest.
pub fn of_cost(share: f32) -> Color32 {
    LINE.lerp_to_gamma(hex(0xD0452F), share.clamp(0.0, 1.0))
}

/// A node's header.
pub fn of_stage(stage: Stage) -> Color32 {
    hex(match stage {
        Stage::Terrain => 0x44684C,
        Stage::Surface => 0x80583A,
        Stage::Model => 0x8A4A4A,
        Stage::Particles => 0x3F7A78,
        Stage::Scene => 0x6B5087,
        Stage::Post => 0x3D6285,
    })
}

/// A pin, and the wires that leave it.
pub fn of_type(ty: Type) -> Color32 {
    hex(match ty {
        Type::Bool | Type::Int | Type::Count => 0x6CC9C0,
        Type::Number | Type::Mask => 0xB4B8C0,
        Type::Vector2 | Type::Vector3 | Type::Vector4 => 0xE58FC0,
        Type::Direction => 0x9D92F5,
        Type::Color => 0xF2C85F,
        Type::Model => 0xF08A6C,
        Type::Grid => 0xC5E063,
        Type::Particles => 0x8FE3E0,
        Type::Any => 0xF5F2EC,
        Type::Terrain | Type::Table | Type::Setting => 0x86C98A,
        Type::Image | Type::Texture | Type::Lut => 0x6DB3F2,
    })
}
