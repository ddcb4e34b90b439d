//! The questions before an export.

use egui::{Button, DragValue, Grid, Ui};

use crate::export::Green;
use crate::lab::{Export, Format};
use crate::library::Stage;
use crate::ui::command::Command;
use crate::ui::desk::Desk;
use crate::ui::errand::Errand;
use crate::ui::reader::named;

const FORMATS: [(Format, &str, &str); 8] = [
    (Format::Wgsl, "WGSL", "The ground's and the sky's colour, for wgpu and Bevy"),
    (Format::Glsl, "GLSL", "The same for WebGL 2 and three.js"),
    (Format::Hlsl, "HLSL", "The same for Unity"),
    (Format::Msl, "MSL", "The same for Metal"),
    (Format::Web, "Web page", "The whole look in one HTML file, with sliders"),
    (Format::Glb, "Mesh", "The terrain as glTF"),
    (Format::Heightmap, "Heightmap", "The terrain as .png, .r16, .exr or .r32"),
    (Format::Map, "Map", "The selected surface node from above, as .png or .exr"),
];

pub fn show(ui: &mut Ui, export: &mut Export, desk: &Desk) -> Option<Command> {
    Grid::new("formats").show(ui, |ui| {
        for (format, name, help) in FORMATS {
            ui.radio_value(&mut export.format, format, name);
            ui.weak(help);
            ui.end_row();
        }
    });
    ui.separator();
    let stage = match export.format {
        Format::Glb | Format::Heightmap => Some(Stage::Terrain),
        format => (format != Format::Web).then_some(Stage::Surface),
    };
    let fitting = desk.selection.last().filter(|_| desk.selected_kind().map(|kind| kind.stage) == stage);
    let mut is_of_node = export.node.is_some() || export.format == Format::Map;
    if let Some(id) = fitting.filter(|_| export.format != Format::Map) {
        ui.checkbox(&mut is_of_node, format!("Only the node {id}"));
    }
    export.node = fitting.filter(|_| is_of_node).cloned();
    if export.format.is_shader() {
        ui.checkbox(&mut export.uniforms, "Values as uniforms, with a manifest");
    } else if export.format == Format::Map {
        map_options(ui, export);
    } else if export.format == Format::Glb {
        let points = DragValue::new(&mut export.points).range(2..=Export::MAX_MESH_POINTS);
        named(ui.add(points.prefix("At most ").suffix(" points a side")), "Points of the mesh");
    }
    ui.add_space(6.0);
    let button = ui.add_enabled(export.format != Format::Map || export.node.is_some(), Button::new("Choose a file…"));
    button
        .on_disabled_hover_text("Select a surface node first.")
        .clicked()
        .then(|| Command::Ask(Errand::Export(export.clone())))
}

fn map_options(ui: &mut Ui, export: &mut Export) {
    ui.horizontal(|ui| {
        named(
            ui.add(DragValue::new(&mut export.size[0]).range(1..=Export::MAX_MAP_SIDE).suffix(" texels")),
            "Side of the map",
        );
        export.size[1] = export.size[0];
        let mut is_whole = export.width.is_none();
        ui.checkbox(&mut is_whole, "The whole terrain");
        export.width = (!is_whole).then(|| export.width.unwrap_or(10.0));
        if let Some(width) = &mut export.width {
            ui.add(DragValue::new(width).range(0.01..=1e5).suffix(" m wide"));
        }
    });
    ui.horizontal(|ui| {
        ui.weak("A normal's green points");
        ui.radio_value(&mut export.green, Green::Up, "up (OpenGL)");
        ui.radio_value(&mut export.green, Green::Down, "down (DirectX)");
    });
}
