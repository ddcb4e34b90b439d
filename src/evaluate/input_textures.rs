//! Loads the textures that a picture's nodes read, each only once.

use super::terrain_set::TerrainSet;
use crate::assets::{self, Asset, ColorTable, PictureKind};
use crate::cache::{SharedCache, hash_of};
use crate::compile::passes::InputTexture;
use crate::compile::{Arg, Plan, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{Editor, Stage, Type};
use crate::wgsl::Kind;

/// A texture for each input of `steps` that takes one and has been given one.
pub fn gather(
    cache: &SharedCache,
    plan: &Plan,
    steps: &[StepId],
    terrain_set: &TerrainSet,
) -> Result<Vec<InputTexture>, Diagnostic> {
    let mut input_textures = Vec::new();
    for step in steps.iter().map(|&step| &plan[step]) {
        let is_used =
            |arg: &Arg| arg.source().map_or(!step.bypass, |source| step.dependencies().any(|need| need == source));
        for (input, (port, arg)) in step.node_type.inputs.iter().zip(&step.args).enumerate() {
            if !is_used(arg) {
                continue;
            }
            let key = match arg {
                Arg::File(stamp) if port.ty.is_texture() => {
                    hash_of((stamp, port.ty, picture_kind(step), reads_curves(plan, step)))
                }
                Arg::Value(list) if port.ty.is_texture() => hash_of((list, port.editor)),
                Arg::Wire { from, output, ty: Type::Terrain | Type::Mask }
                    if step.node_type.stage != Stage::Scene || port.ty.is_numeric() =>
                {
                    hash_of((terrain_set.key(plan, [*from]), output))
                }
                _ => continue,
            };
            let with_size = |asset: Asset| (asset.byte_count(), asset);
            let asset = cache.get_or_make(key, || load(plan, step, input, terrain_set).map(with_size))?;
            input_textures.push(InputTexture { node: step.id.clone(), input, key, asset });
        }
    }
    Ok(input_textures)
}

fn load(plan: &Plan, step: &Step, input: usize, terrain_set: &TerrainSet) -> Result<Asset, Diagnostic> {
    let editor = step.node_type.inputs[input].editor;
    match &step.args[input] {
        Arg::Wire { from, output, .. } => {
            let field = terrain_set.field(plan, *from, *output)?;
            Ok(Asset::heights(field.heights(), field.grid(), field.cell(), field.tiles()))
        }
        Arg::Value(stops) if editor == Editor::Gradient => Ok(assets::ramp(assets::gradient_rows(stops.stops()))),
        Arg::Value(points) if editor == Editor::Curve => Ok(assets::ramp(assets::curve_rows(&points.pairs()))),
        Arg::Value(points) => Ok(assets::track(&points.pairs())),
        _ => read_file(plan, step, input).unwrap_or_else(|| Ok(assets::blank_picture())),
    }
}

/// Decodes the picture or colour table that an input names, if it names one.
pub fn read_file(plan: &Plan, step: &Step, input: usize) -> Option<Result<Asset, Diagnostic>> {
    let Arg::File(stamp) = &step.args[input] else { return None };
    let asset = match step.node_type.inputs[input].ty {
        Type::Texture => assets::read_picture(stamp, picture_kind(step))
            .map_err(|cause| Diagnostic::file("read", &stamp.path, cause)),
        Type::Lut => ColorTable::read(stamp)
            .map(|table| if reads_curves(plan, step) { table } else { table.baked() }.into_asset()),
        _ => return None,
    };
    Some(asset.map_err(|problem| {
        let span = problem.span.clone().or(step.span.clone());
        problem.at(span).on_node(&step.id)
    }))
}

/// A node's choice `kind` says what its pictures hold.
fn picture_kind(step: &Step) -> PictureKind {
    let chosen = step.node_type.input("kind").and_then(|input| match &step.args[input] {
        Arg::Value(chosen) => step.node_type.inputs[input].choices.get(chosen.number() as usize),
        _ => None,
    });
    match chosen.map(String::as_str) {
        Some("color") => PictureKind::Color,
        Some("normal_opengl" | "normal_directx") => PictureKind::Normals,
        _ => PictureKind::Data,
    }
}

/// Whether the node's `look_up` applies a table's curves. Any other expects them to be baked into the table's cube.
fn reads_curves(plan: &Plan, step: &Step) -> bool {
    step.node_type.code.as_ref().is_some_and(|code| {
        let is_shared = code
            .unit
            .find(Kind::Function, "look_up")
            .is_some_and(|(module, _)| module.path.ends_with("lib/textures.wgsl"));
        is_shared && plan.library.supports(&code.unit, "table_curves")
    })
}
