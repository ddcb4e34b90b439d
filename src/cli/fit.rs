//! `dunelab fit`

use std::path::PathBuf;

use clap::Args;
use glam::Vec2;

use super::flags::{GlobalFlags, check_sheet_name};
use super::{print, print_to_stderr, progress, warn};
use crate::diagnostic::{Diagnostic, Error, suggest};
use crate::export;
use crate::session::Project;
use crate::source::is_same_file;
use crate::tools::{Mark, Parameter, Region, TargetImage, fit};

#[derive(Args)]
pub struct Flags {
    /// A graph file, or the name of a preset
    graph: PathBuf,
    /// The image whose palette, contrast and sparkle are wanted
    #[arg(long, value_name = "IMAGE")]
    to: PathBuf,
    /// The variant of GRAPH to write
    #[arg(short, long, value_name = "VARIANT.json")]
    output: PathBuf,
    /// Leave a whole node, or one input, as it is. May be repeated
    #[arg(long, value_name = "ID[.INPUT]")]
    lock: Vec<String>,
    /// A rectangle of the image that is sky, in percent from its top left. May be repeated [default: it is found]
    #[arg(long, value_name = "LEFT,TOP,RIGHT,BOTTOM", value_parser = rectangle)]
    sky: Vec<[Vec2; 2]>,
    /// A rectangle of the image that is ground, given like --sky
    #[arg(long, value_name = "LEFT,TOP,RIGHT,BOTTOM", value_parser = rectangle)]
    ground: Vec<[Vec2; 2]>,
    /// Also write the image, the parts of it that were matched, and the graph before and after
    #[arg(long, value_name = "SHEET.png")]
    sheet: Option<PathBuf>,
}

fn rectangle(text: &str) -> Result<[Vec2; 2], &'static str> {
    let fraction = |part: &str| part.trim().parse().ok().filter(|percent| (0.0..=100.0).contains(percent));
    match text.split(',').map(fraction).collect::<Option<Vec<f32>>>().as_deref() {
        Some(&[left, top, right, bottom]) if left < right && top < bottom => {
            Ok([Vec2::new(left, top) / 100.0, Vec2::new(right, bottom) / 100.0])
        }
        _ => Err("expected the left, top, right and bottom in percent, such as 0,70,100,100"),
    }
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let document = global.open(&flags.graph)?;
    let mut target = TargetImage::open(&flags.to)?;
    for (region, rectangles) in [(Region::Sky, &flags.sky), (Region::Ground, &flags.ground)] {
        target.marks.extend(rectangles.iter().map(|&corners| Mark { region, corners }));
    }
    document.step_to_draw(None)?;
    document.check_variant_file(&flags.output)?;
    if let Some(path) = flags.sheet.iter().chain([&flags.output]).find(|path| is_same_file(&flags.to, path)) {
        return Err(Diagnostic::file("write", path, "it is the picture itself; choose another name").into());
    }
    if let Some(sheet) = &flags.sheet {
        document.check_overwrite(sheet)?;
        check_sheet_name(sheet)?;
    }
    warn(document.problems());
    let graph = document.graph();
    let mut names: Vec<String> = graph.nodes.keys().cloned().collect();
    for id in graph.nodes.keys() {
        let ports = document.node_type_of(id).into_iter().flat_map(|node_type| &node_type.inputs);
        names.extend(ports.map(|port| format!("{id}.{}", port.name)));
    }
    if let Some(lock) = flags.lock.iter().find(|lock| !names.contains(lock)) {
        let hint = suggest(lock, names.iter().map(String::as_str));
        return Err(Diagnostic::error(format!("--lock {lock}: there is no such node or input{hint}")).into());
    }
    let mut parameters = Parameter::of_look(graph, document.plan());
    parameters.retain(|parameter| !flags.lock.contains(&parameter.node) && !flags.lock.contains(&parameter.name()));
    let fit = progress::with_bar(|report_progress| {
        fit(&mut progress::evaluator(), graph, &document.planner(), &parameters, &target, report_progress)
    })?;
    document.write_variant(&graph.edited(fit.edits.clone()), &flags.output)?;
    if let Some((path, sheet)) = flags.sheet.as_ref().and_then(|path| Some((path, fit.sheet(&target)?))) {
        export::write_picture(path, &sheet.picture.into())?;
    }
    if let Some(shaders) = Project::saved_as(document.project(), &flags.output).unfindable_shaders() {
        print_to_stderr(format!("To find its shaders, open it with --shaders {}", shaders.display()));
    }
    print(format!("{}: {fit}", flags.output.display()))
}
