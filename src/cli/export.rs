//! `dunelab export`

use std::path::PathBuf;

use clap::Args;
use glam::Vec2;

use super::flags::{GlobalFlags, seconds, size};
use super::{print, progress, warn};
use crate::diagnostic::{Diagnostic, Error, Severity};
use crate::export::Green;
use crate::tools::{ExportFormat, ExportOptions, ExportOutput};

#[derive(Args)]
pub struct Flags {
    /// A graph file, or the name of a preset
    graph: PathBuf,
    #[arg(long)]
    format: ExportFormat,
    /// The file to write, or - to print text
    #[arg(short, long, value_name = "PATH")]
    output: PathBuf,
    /// Instead of the scene: a surface node for a shader or a map, or a terrain node for a mesh or heights
    #[arg(long, value_name = "ID[.OUTPUT]", required_if_eq("format", "map"))]
    node: Option<String>,
    /// For a shader: keep values in a uniform struct, and write a manifest of them beside it
    #[arg(long)]
    uniforms: bool,
    /// The time at which keys are taken, and at which a web page starts
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, value_parser = seconds, allow_negative_numbers = true)]
    time: f32,
    /// For a map: its size in texels [default: 1024x1024]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
    /// For a map: the metres that it spans from left to right [default: the whole terrain]
    #[arg(long, value_name = "METRES", value_parser = metres)]
    width: Option<f32>,
    /// For a map: the position of its centre [default: 0,0]
    #[arg(long, value_name = "X,Z", value_parser = position, allow_hyphen_values = true)]
    center: Option<Vec2>,
    /// For a normal map: the direction in which green points [default: up]
    #[arg(long)]
    green: Option<Green>,
    /// For a mesh: the most points along an edge [default: 2049]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..=ExportOptions::MAX_MESH_POINTS as i64))]
    points: Option<u16>,
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let Flags { format, uniforms, size, width, center, green, points, .. } = *flags;
    let is_for_map = size.is_some() || width.is_some() || center.is_some() || green.is_some();
    let conflicts = [
        (
            format == ExportFormat::Json && (flags.node.is_some() || uniforms),
            "json holds the whole graph, so it takes neither --node nor --uniforms",
        ),
        (is_for_map && format != ExportFormat::Map, "--size, --width, --center and --green are for --format map"),
        (points.is_some() && format != ExportFormat::Glb, "--points is for --format glb"),
    ];
    if let Some((_, cause)) = conflicts.into_iter().find(|(applies, _)| *applies) {
        return Err(Diagnostic::error(cause).into());
    }
    let defaults = ExportOptions::new(format);
    let options = ExportOptions {
        format,
        node: flags.node.clone(),
        uniforms,
        time: flags.time,
        size: size.unwrap_or(defaults.size),
        width,
        centre: center.unwrap_or(defaults.centre),
        green: green.unwrap_or(defaults.green),
        points: points.map_or(defaults.points, usize::from),
    };

    if uniforms && !format.is_shader() {
        warn(vec![Diagnostic::warning("--uniforms has no effect on this format")]);
    }
    let document = global.open(&flags.graph)?;
    let work = document.prepare_export(&options, &flags.output)?;
    warn(document.problems().into_iter().map(|problem| problem.with_severity(Severity::Warning)).collect());
    let ExportOutput { text, note, warnings } = work(&mut progress::evaluator(), &progress::Bar::default())?;
    warn(warnings);
    text.or(note).map_or(Ok(()), |text| print(text.trim_end()))
}

fn metres(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|metres| (1e-3..=1e6).contains(metres)).ok_or("expected metres, from 0.001 to a million")
}

fn position(text: &str) -> Result<Vec2, &'static str> {
    let position =
        text.split_once(',').and_then(|(x, z)| Some(Vec2::new(x.trim().parse().ok()?, z.trim().parse().ok()?)));
    position
        .filter(|position| position.abs().cmple(Vec2::splat(1e6)).all())
        .ok_or("expected a position in metres, such as 20,-5")
}
