//! Asks for the format and options of an export.

use egui::{Button, Grid, Ui};

use crate::export::Green;
use crate::library::Stage;
use crate::tools::{ExportFormat, ExportOptions};
use crate::ui::command::{Command, FilePurpose};
use crate::ui::widgets::{named, number_field};

/// Each format, the stage of the nodes that it can export alone, its name and its help.
const FORMATS: [(ExportFormat, Option<Stage>, &str, &str); 10] = [
    (ExportFormat::Godot, None, "Godot", "A folder with materials, terrain, models and a scene"),
    (ExportFormat::Bevy, None, "Bevy", "A folder with a crate: a material and an example"),
    (ExportFormat::Wgsl, Some(Stage::Surface), "WGSL", "The ground's and the sky's colour, for wgpu"),
    (ExportFormat::Glsl, Some(Stage::Surface), "GLSL", "The same for WebGL 2 and three.js"),
    (ExportFormat::Hlsl, Some(Stage::Surface), "HLSL", "The same for Unity and Unreal"),
    (ExportFormat::Msl, Some(Stage::Surface), "MSL", "The same for Metal"),
    (ExportFormat::Web, None, "Web page", "The whole look in one HTML file, with sliders"),
    (ExportFormat::Glb, Some(Stage::Terrain), "Mesh", "The terrain as glTF, with its colours"),
    (ExportFormat::Heightmap, Some(Stage::Terrain), "Heightmap", "The terrain as .png, .r16, .exr or .r32"),
    (ExportFormat::Map, Some(Stage::Surface), "Map", "The selected surface node from above, as .png or .exr"),
];

/// `node` is the active node, with its stage.
pub fn show(ui: &mut Ui, options: &mut ExportOptions, node: Option<&(String, Stage)>) -> Option<Command> {
    Grid::new("formats").show(ui, |ui| {
        for (format, _, name, help) in FORMATS {
            ui.radio_value(&mut options.format, format, name);
            ui.weak(help);
            ui.end_row();
        }
    });
    ui.separator();
    let stage = FORMATS.iter().find(|(format, ..)| *format == options.format).and_then(|(_, stage, ..)| *stage);
    let eligible_node = node.filter(|(_, node_stage)| Some(*node_stage) == stage).map(|(id, _)| id);
    let mut is_of_node = options.node.is_some();
    if let Some(id) = eligible_node
        && options.format != ExportFormat::Map
    {
        ui.checkbox(&mut is_of_node, format!("Only the node {id}"));
    }
    options.node = eligible_node.filter(|_| is_of_node).cloned();
    if options.format.is_shader() {
        ui.checkbox(&mut options.uniforms, "Values as uniforms, with a manifest");
    } else if options.format == ExportFormat::Map {
        map_options(ui, options);
    } else if matches!(options.format, ExportFormat::Glb | ExportFormat::Godot | ExportFormat::Heightmap) {
        points_option(ui, options);
    }
    ui.add_space(6.0);
    let label = if options.format.is_folder() { "Choose a folder…" } else { "Choose a file…" };
    let button = ui.add_enabled(options.format != ExportFormat::Map || eligible_node.is_some(), Button::new(label));
    button.on_disabled_hover_text("Select a surface node first.").clicked().then(|| {
        let mut chosen = options.clone();
        if options.format == ExportFormat::Map {
            chosen.node = eligible_node.cloned();
        } else {
            // A mesh's texture always spans the whole terrain.
            chosen.size = ExportOptions::new(options.format).size;
            chosen.width = None;
        }
        Command::PickFile(FilePurpose::Export(chosen))
    })
}

fn points_option(ui: &mut Ui, options: &mut ExportOptions) {
    ui.horizontal(|ui| {
        let mut is_set = options.points.is_some();
        ui.checkbox(&mut is_set, "Resample the terrain");
        options.points = is_set.then(|| options.points.unwrap_or(513));
        if let Some(points) = &mut options.points {
            let field = number_field(points).range(2..=ExportOptions::MAX_MESH_POINTS).suffix(" points a side");
            named(ui.add(field), "Points of the terrain");
        }
    });
}

fn map_options(ui: &mut Ui, options: &mut ExportOptions) {
    ui.horizontal(|ui| {
        let field = number_field(&mut options.size[0]).range(1..=ExportOptions::MAX_MAP_SIDE).suffix(" texels");
        named(ui.add(field), "Side of the map");
        options.size[1] = options.size[0];
        let mut is_whole = options.width.is_none();
        ui.checkbox(&mut is_whole, "The whole terrain");
        options.width = (!is_whole).then(|| options.width.unwrap_or(10.0));
        if let Some(width) = &mut options.width {
            ui.add(number_field(width).range(0.01..=1e5).suffix(" m wide"));
        }
    });
    ui.horizontal(|ui| {
        ui.weak("A normal's green points");
        ui.radio_value(&mut options.green, Green::Up, "up (OpenGL)");
        ui.radio_value(&mut options.green, Green::Down, "down (DirectX)");
    });
}
