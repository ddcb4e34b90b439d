//! Passes and their targets, as `web/look.d.ts` describes them.

use indexmap::IndexSet;
use serde_json::{Value as Json, json};

use crate::compile::ProgramKind;
use crate::compile::passes::{Draw, Input, Pass, Target, horizon_levels};
use crate::terrain::Ground;

/// `programs` are those of the page, in order.
pub fn describe(pass: &Pass, programs: &IndexSet<ProgramKind>) -> Json {
    let draw = match pass.draw {
        Draw::FullScreen { target, level, blend } => {
            json!({ "kind": "fullScreen", "target": name(target), "level": level, "blend": name(blend) })
        }
        Draw::Squares { target } => {
            json!({ "kind": "squares", "target": name(target), "level": 0, "blend": "Replace" })
        }
        Draw::Models { target } => json!({ "kind": "models", "target": name(target), "level": 0, "blend": "Replace" }),
        Draw::Compute { workgroups } => json!({ "kind": "compute", "workgroups": workgroups }),
    };
    let input = |(binding, input): (&u32, &Input)| match input {
        Input::Texture(target) => json!({ "binding": binding, "kind": "Texture", "target": name(target) }),
        Input::Level(target, level) => {
            json!({ "binding": binding, "kind": "Level", "target": name(target), "level": level })
        }
        Input::Heights(layer) => json!({ "binding": binding, "kind": "Heights", "layer": *layer as usize }),
        other => json!({ "binding": binding, "kind": name(other) }),
    };
    json!({
    "program": programs.get_index_of(&pass.program),
        "entry": pass.entry,
        "draw": draw,
        "inputs": pass.inputs.iter().map(input).collect::<Json>(),
        "numbers": pass.numbers.iter().map(|number| number.to_bits()).collect::<Json>(),
    })
}

/// The format and size of every target that `passes` use, by name.
pub fn targets<'a>(passes: impl Iterator<Item = &'a Pass>, ground: &Ground) -> Json {
    let used =
        passes.flat_map(|pass| pass.textures_read().chain(pass.target())).chain([Target::Depth, Target::Material]);
    let describe = |target: Target| {
        let format = name(target.format()).to_lowercase();
        let size = match target {
            Target::Horizon(layer) => Some(ground.horizon_size(layer)),
            Target::Values => Some([1, 1]),
            _ => target.fixed_size(),
        };
        let levels = (!target.has_mips())
            .then(|| size.filter(|_| matches!(target, Target::Horizon(_))).map_or(1, horizon_levels));
        (name(target), json!({ "format": format, "size": size, "scale": target.scale().fraction(), "levels": levels }))
    };
    used.map(describe).collect()
}

/// The page knows each variant by its name in Rust.
fn name(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}")
}
