//! Asks for the format and options of an export.

use egui::{Button, ComboBox, Grid, Ui};

use crate::compile::Plan;
use crate::export::{Green, Packing, TEXTURE_NAMES, TextureKind};
use crate::library::{Stage, Type};
use crate::tools::{ExportFormat, ExportOptions};
use crate::ui::command::{Command, FilePurpose};
use crate::ui::widgets::{named, number_field};

/// Each format, the stage of the nodes that it can export alone, its name and its help.
const FORMATS: [(ExportFormat, Option<Stage>, &str, &str); 12] = [
    (ExportFormat::Godot, None, "Godot", "A folder with materials, terrain, simulations and a scene to play"),
    (ExportFormat::Bevy, None, "Bevy", "A folder with a crate: a material and an example"),
    (ExportFormat::Textures, None, "Textures", "A set that tiles, for an engine's own material"),
    (ExportFormat::Wgsl, Some(Stage::Surface), "WGSL", "The ground's and the sky's colour, for wgpu"),
    (ExportFormat::Glsl, Some(Stage::Surface), "GLSL", "The same for WebGL 2 and three.js"),
    (ExportFormat::Hlsl, Some(Stage::Surface), "HLSL", "The same for Unity and Unreal"),
    (ExportFormat::Msl, Some(Stage::Surface), "MSL", "The same for Metal"),
    (ExportFormat::Web, None, "Web page", "The whole look in one HTML file, with sliders"),
    (ExportFormat::Glb, Some(Stage::Terrain), "Mesh", "The terrain as glTF, with its colours"),
    (ExportFormat::Heightmap, Some(Stage::Terrain), "Heightmap", "The terrain as .png, .r16, .exr or .r32"),
    (ExportFormat::Map, Some(Stage::Surface), "Map", "The selected surface node from above, as .png or .exr"),
    (ExportFormat::Splat, None, "Splat map", "Up to four masks from above, in one image"),
];

/// Each `ID` or `ID.OUTPUT` that can be baked, with its type.
pub fn bakeable_outputs(plan: &Plan) -> Vec<(String, Type)> {
    let mut found = Vec::new();
    for (_, step) in plan.steps() {
        for (output, port) in step.node_type.outputs.iter().enumerate() {
            let name =
                if step.node_type.outputs.len() > 1 { format!("{}.{}", step.id, port.name) } else { step.id.clone() };
            let ty = step.output_type(output);
            found.extend((step.node_type.stage == Stage::Surface || ty == Type::Mask).then_some((name, ty)));
        }
    }
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found
}

/// `node` is the active node, with its stage.
pub fn show(
    ui: &mut Ui,
    options: &mut ExportOptions,
    node: Option<&(String, Stage)>,
    outputs: &[(String, Type)],
) -> Option<Command> {
    Grid::new("formats").show(ui, |ui| {
        for (format, _, name, help) in FORMATS {
            if ui.radio_value(&mut options.format, format, name).changed() {
                options.channels.clear();
            }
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
    let is_baked = matches!(options.format, ExportFormat::Map | ExportFormat::Splat | ExportFormat::Textures);
    if options.format.is_shader() {
        ui.checkbox(&mut options.uniforms, "Values as uniforms, with a manifest");
    } else if is_baked {
        channel_options(ui, options, outputs);
        map_options(ui, options);
    } else if matches!(options.format, ExportFormat::Glb | ExportFormat::Godot | ExportFormat::Heightmap) {
        points_option(ui, options);
    }
    ui.add_space(6.0);
    let label = if options.format.is_folder() { "Choose a folder…" } else { "Choose a file…" };
    let lack = match options.format {
        ExportFormat::Map if eligible_node.is_none() => "Select a surface node first.",
        ExportFormat::Splat if options.channels.iter().all(Option::is_none) => "Choose a node for a channel first.",
        _ => "",
    };
    ui.add_enabled(lack.is_empty(), Button::new(label)).on_disabled_hover_text(lack).clicked().then(|| {
        let mut chosen = options.clone();
        if options.format == ExportFormat::Map {
            chosen.node = eligible_node.cloned();
        } else if !is_baked {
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

fn channel_options(ui: &mut Ui, options: &mut ExportOptions, outputs: &[(String, Type)]) {
    let (names, unset): (&[&str], _) = match options.format {
        ExportFormat::Textures => (&TEXTURE_NAMES, "automatic"),
        ExportFormat::Splat => (&["red", "green", "blue", "alpha"], "none"),
        _ => (&[], ""),
    };
    let are_textures = options.format == ExportFormat::Textures;
    options.channels.resize(names.len(), None);
    Grid::new("channels").show(ui, |ui| {
        for (index, (&name, chosen)) in names.iter().zip(&mut options.channels).enumerate() {
            let fits = |ty: Type| match are_textures.then_some(TextureKind::ALL[index]) {
                Some(TextureKind::Albedo) => ty == Type::Color,
                Some(TextureKind::Normal) => ty == Type::Direction,
                _ => matches!(ty, Type::Number | Type::Mask),
            };
            let label = ui.weak(name);
            let list =
                ComboBox::from_id_salt(name).selected_text(chosen.as_deref().unwrap_or(unset)).show_ui(ui, |ui| {
                    ui.selectable_value(chosen, None, unset);
                    for (output, _) in outputs.iter().filter(|(_, ty)| fits(*ty)) {
                        ui.selectable_value(chosen, Some(output.clone()), output);
                    }
                });
            list.response.labelled_by(label.id);
            if index % 3 == 2 {
                ui.end_row();
            }
        }
    });
}

fn map_options(ui: &mut Ui, options: &mut ExportOptions) {
    ui.horizontal(|ui| {
        let field = number_field(&mut options.size[0]).range(1..=ExportOptions::MAX_MAP_SIDE).suffix(" texels");
        named(ui.add(field), "Side of the map");
        options.size[1] = options.size[0];
        let mut is_whole = options.width.is_none() && options.format != ExportFormat::Textures;
        if options.format != ExportFormat::Textures {
            ui.checkbox(&mut is_whole, "The whole terrain");
        }
        options.width = (!is_whole).then(|| options.width.unwrap_or(ExportOptions::TEXTURE_SET_METRES));
        if let Some(width) = &mut options.width {
            ui.add(number_field(width).range(0.01..=1e5).suffix(" m wide"));
        }
        if options.format == ExportFormat::Textures {
            let mut is_packed = options.packing == Packing::Terrain3d;
            ui.checkbox(&mut is_packed, "Packed for Terrain3D");
            options.packing = if is_packed { Packing::Terrain3d } else { Packing::Separate };
        }
    });
    if options.format == ExportFormat::Splat {
        return;
    }
    ui.horizontal(|ui| {
        ui.weak("A normal's green points");
        ui.radio_value(&mut options.green, Green::Up, "up (OpenGL)");
        ui.radio_value(&mut options.green, Green::Down, "down (DirectX)");
    });
}
