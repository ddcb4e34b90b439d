//! Loads the textures that a picture's nodes read, each only once.

use std::sync::Arc;

use super::terrain_set::TerrainSet;
use crate::assets;
use crate::assets::{Asset, ColorTable, PictureKind};
use crate::compile::{Arg, Plan, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::{Cache, InputTexture};
use crate::library::{Stage, Type, hash_of, is_unedited};

const CACHE_BYTES: usize = 512 << 20;

pub struct AssetCache(Cache<Arc<Asset>>);

impl Default for AssetCache {
    fn default() -> Self {
        Self(Cache::new(CACHE_BYTES))
    }
}

impl AssetCache {
    /// A texture for each input of `steps` that takes one and has been given one.
    pub fn gather(
        &mut self,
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
                        hash_of((stamp, port.ty, picture_kind(step), reads_curves(step)))
                    }
                    Arg::Value(list) if port.ty.is_texture() => hash_of(list),
                    Arg::Wire { from, output, ty: Type::Terrain | Type::Mask }
                        if step.node_type.stage != Stage::Scene || port.ty.is_numeric() =>
                    {
                        hash_of((terrain_set.key(plan, [*from]), output))
                    }
                    _ => continue,
                };
                let asset = match self.0.get(key) {
                    Some(asset) => asset,
                    None => {
                        let asset = load(plan, step, input, terrain_set)?;
                        let bytes = asset.byte_count();
                        self.0.insert(key, Arc::new(asset), bytes)
                    }
                };
                input_textures.push(InputTexture { node: step.id.clone(), input, key, asset });
            }
        }
        Ok(input_textures)
    }
}

fn load(plan: &Plan, step: &Step, input: usize, terrain_set: &TerrainSet) -> Result<Asset, Diagnostic> {
    match &step.args[input] {
        Arg::Wire { from, output, .. } => {
            let field = terrain_set.field(plan, *from, *output)?;
            Ok(Asset::heights(field.heights(), field.grid(), field.cell(), field.tiles()))
        }
        Arg::Value(stops) if stops.ty == Type::Gradient => Ok(assets::gradient(stops.stops())),
        Arg::Value(points) if points.ty == Type::Curve => Ok(assets::value_curve(&points.pairs())),
        Arg::Value(points) => Ok(assets::track(&points.pairs())),
        _ => read_file(step, input).unwrap_or_else(|| Ok(assets::blank_picture())),
    }
}

/// Decodes the picture or colour table that an input names, if it names one.
pub fn read_file(step: &Step, input: usize) -> Option<Result<Asset, Diagnostic>> {
    let Arg::File(stamp) = &step.args[input] else { return None };
    let asset = match step.node_type.inputs[input].ty {
        Type::Texture => assets::read_picture(stamp, picture_kind(step))
            .map_err(|cause| Diagnostic::file("read", &stamp.path, cause)),
        Type::Lut => {
            ColorTable::read(stamp).map(|table| if reads_curves(step) { table } else { table.baked() }.into_asset())
        }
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

/// Whether the node has the built-in `look_up`. A user's own may expect a table's curves to be baked into its cube.
fn reads_curves(step: &Step) -> bool {
    let declared = step.node_type.code.as_ref().and_then(|code| code.unit.find("fn", "look_up"));
    declared.is_some_and(|(module, _)| is_unedited(&module.source))
}
