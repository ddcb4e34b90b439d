//! Loads the textures that a picture's nodes read, each only once.

use std::sync::Arc;

use super::terrain_set::TerrainSet;
use crate::assets;
use crate::assets::Asset;
use crate::compile::{Arg, Plan, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::{Cache, InputTexture};
use crate::library::{Type, hash_of};
use crate::source::Source;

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
                    Arg::File(stamp) => hash_of((stamp, port.ty, is_color(step))),
                    Arg::Value(points) if port.ty == Type::Track => hash_of(points),
                    Arg::Wire { from, output, ty: Type::Terrain | Type::Mask }
                        if step.node_type.code.is_some() || port.ty.is_numeric() =>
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
        Arg::Value(points) => Ok(assets::track(&points.pairs())),
        _ => read_file(step, input).unwrap_or_else(|| Ok(assets::blank_picture())),
    }
}

/// Decodes the picture or colour table that an input names, if it names one.
pub fn read_file(step: &Step, input: usize) -> Option<Result<Asset, Diagnostic>> {
    let Arg::File(stamp) = &step.args[input] else { return None };
    let read_error = |cause: String| Diagnostic::file("read", &stamp.path, cause).at(step.span.clone());
    let asset = match step.node_type.inputs[input].ty {
        Type::Texture => assets::read_picture(stamp, is_color(step)).map_err(read_error),
        Type::Lut => stamp
            .read_text()
            .map_err(|error| read_error(error.to_string()))
            .and_then(|text| assets::read_table(&Source::new(stamp.path.to_string_lossy(), text))),
        _ => return None,
    };
    Some(asset.map_err(|problem| problem.on_node(&step.id)))
}

/// A node's pictures hold colours, and not data, if its choice `kind` is `color`.
fn is_color(step: &Step) -> bool {
    let Some(input) = step.node_type.input("kind") else { return false };
    let Arg::Value(chosen) = &step.args[input] else { return false };
    step.node_type.inputs[input].choices.get(chosen.number() as usize).is_some_and(|name| name == "color")
}
