//! `dunelab export`

use std::path::{Path, PathBuf};

use clap::Args;
use glam::Vec2;

use super::flags::{GlobalFlags, pair, seconds, size};
use super::watch::write_after_each_save;
use super::{print, progress, warn};
use crate::diagnostic::{Diagnostic, Error, Severity};
use crate::export::{Green, Packing};
use crate::session::Document;
use crate::terrain::Heightfield;
use crate::tools::{ExportFormat, ExportOptions, ExportOutput};

#[derive(Args)]
pub struct Flags {
    /// A graph file, or the name of a preset
    graph: PathBuf,
    #[arg(long)]
    format: ExportFormat,
    /// The file or folder to write, or - to print text
    #[arg(short, long, value_name = "PATH")]
    output: PathBuf,
    /// Instead of the scene: a surface node for a shader or a map, or a terrain node for a mesh or heights
    #[arg(long, value_name = "ID[.OUTPUT]", required_if_eq("format", "map"))]
    node: Option<String>,
    /// For a splat map: a mask or a number for red. Repeat it for green, blue and alpha
    #[arg(long = "channel", value_name = "ID[.OUTPUT]", required_if_eq("format", "splat"))]
    channels: Vec<String>,
    /// For textures: the colour [default: that which the first lighting node is given]
    #[arg(long, value_name = "ID[.OUTPUT]")]
    albedo: Option<String>,
    /// For textures: a direction [default: the last that is wired into a normal]
    #[arg(long, value_name = "ID[.OUTPUT]")]
    normal: Option<String>,
    /// For textures: a number [default: the normal's relief]
    #[arg(long, value_name = "ID[.OUTPUT]")]
    height: Option<String>,
    /// For textures: a number [default: 0.9]
    #[arg(long, value_name = "ID[.OUTPUT]")]
    roughness: Option<String>,
    /// For textures: a number [default: the height's hollows]
    #[arg(long, value_name = "ID[.OUTPUT]")]
    occlusion: Option<String>,
    /// For textures: how they share files [default: separate]
    #[arg(long)]
    packing: Option<Packing>,
    /// For a shader: keep values in a uniform struct, and write a manifest of them beside it
    #[arg(long)]
    uniforms: bool,
    /// The time at which keyframes are taken, and at which a web page starts
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, value_parser = seconds, allow_negative_numbers = true)]
    time: f32,
    /// For a map, textures or a mesh's texture: the size in texels [default: 1024x1024; 2048x2048 for a mesh]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
    /// For a map or textures: the metres from left to right [default: the whole terrain; 4 for textures]
    #[arg(long, value_name = "METRES", value_parser = metres, allow_negative_numbers = true)]
    width: Option<f32>,
    /// For a map or textures: the position of the centre [default: 0,0]
    #[arg(long, value_name = "X,Z", value_parser = position, allow_hyphen_values = true)]
    center: Option<Vec2>,
    /// For a normal map: the direction in which green points [default: up]
    #[arg(long)]
    green: Option<Green>,
    /// Points along the terrain's longer edge: exactly that many in a heightmap, and at most in a mesh [default for glb: 2049; for godot: 513]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..=Heightfield::MAX_SIDE as i64))]
    points: Option<u16>,
    /// Keep running, and export again whenever the graph or a shader is saved
    #[arg(long)]
    watch: bool,
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let Flags { format, uniforms, size, width, center, green, points, .. } = *flags;
    use ExportFormat::{Glb, Godot, Heightmap, Json, Map, Splat, Textures};
    let textures = [&flags.albedo, &flags.normal, &flags.height, &flags.roughness, &flags.occlusion].map(Clone::clone);
    let is_for_map = size.is_some() && format != Glb || width.is_some() || center.is_some() || green.is_some();
    let conflicts = [
        (
            format == Json && (flags.node.is_some() || uniforms),
            "json holds the whole graph, so it takes neither --node nor --uniforms",
        ),
        (
            is_for_map && !matches!(format, Map | Splat | Textures),
            "--size, --width, --center and --green are for --format map, splat and textures; --size is for glb too",
        ),
        (
            points.is_some() && !matches!(format, Glb | Godot | Heightmap),
            "--points is for --format glb, godot and heightmap",
        ),
        (!flags.channels.is_empty() && format != Splat, "--channel is for --format splat"),
        (
            format != Textures && (flags.packing.is_some() || textures.iter().any(Option::is_some)),
            "--albedo, --normal, --height, --roughness, --occlusion and --packing are for --format textures",
        ),
        (flags.channels.len() > 4, "a splat map has at most four channels; write the others into a second one"),
        (flags.watch && flags.output == Path::new("-"), "--watch needs a file or a folder to write"),
    ];
    if let Some((_, cause)) = conflicts.into_iter().find(|(applies, _)| *applies) {
        return Err(Diagnostic::error(cause).into());
    }
    let points = points.map(usize::from);
    if matches!(format, Glb | Godot) && points.is_some_and(|points| points > ExportOptions::MAX_MESH_POINTS) {
        let message = format!("a mesh can have at most {} --points\n", ExportOptions::MAX_MESH_POINTS);
        clap::Error::raw(clap::error::ErrorKind::ValueValidation, message).exit();
    }
    let defaults = ExportOptions::new(format);
    let options = ExportOptions {
        format,
        node: flags.node.clone(),
        channels: if format == Textures { textures.into() } else { flags.channels.iter().cloned().map(Some).collect() },
        packing: flags.packing.unwrap_or_default(),
        uniforms,
        time: flags.time,
        size: size.unwrap_or(defaults.size),
        width,
        centre: center.unwrap_or(defaults.centre),
        green: green.unwrap_or(defaults.green),
        points,
    };

    if uniforms && !format.is_shader() {
        warn(vec![Diagnostic::warning("--uniforms has no effect on this format")]);
    }
    let document = global.open(&flags.graph)?;
    let mut evaluator = progress::evaluator();
    let mut export = |document: &Document| {
        let work = document.prepare_export(&options, &flags.output)?;
        warn(document.problems().into_iter().map(|problem| problem.with_severity(Severity::Warning)).collect());
        let ExportOutput { text, note, warnings } = work(&mut evaluator, &progress::Bar::default())?;
        warn(warnings);
        text.or(note).map_or(Ok(()), |text| print(text.trim_end()))
    };
    if flags.watch {
        let success = format!("exported {}", flags.output.display());
        write_after_each_save(document, &success, |document, _| export(document).map(|()| false))
    } else {
        export(&document)
    }
}

fn metres(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|metres| (1e-3..=1e6).contains(metres)).ok_or("expected metres, from 0.001 to a million")
}

fn position(text: &str) -> Result<Vec2, &'static str> {
    let position = pair(text.split_once(',')).map(Vec2::from_array);
    let is_in_range = |position: &Vec2| position.abs().cmple(Vec2::splat(1e6)).all();
    position.filter(is_in_range).ok_or("expected a position in metres, such as 20,-5")
}
