//! The shaders of a scene's simulations, and the table of them in `assets/bevy/simulation.rs.in`.

use super::{add_image, image_handle};
use crate::assets::Asset;
use crate::cache::{SharedCache, hash_of};
use crate::compile::passes::SceneData;
use crate::compile::{Plan, StepClock};
use crate::diagnostic::Diagnostic;
use crate::export::folder::Files;
use crate::export::grid_mesh::ground_texture;
use crate::export::simulations::{GridArea, GridSimulation, Simulations};
use crate::export::translate::wgsl_for_engine;
use crate::wgsl::Patch;

const ENTRY: &str = include_str!("../../../assets/bevy/step.wgsl");
/// The binding of `dunelab_followed` in `assets/passes/engine_state.wgsl`.
pub const FOLLOWED_BINDING: u32 = 111;
/// The most texels along the longer side of the terrain's texture.
const MAX_POINTS: usize = 513;

/// Adds the simulations' files, and returns the values for the template.
pub fn add(
    simulations: &Simulations,
    plan: &Plan,
    scene_data: &SceneData,
    cache: &SharedCache,
    files: &mut Files,
) -> Result<[(&'static str, String); 4], Diagnostic> {
    let mut table = String::new();
    for (index, GridSimulation { node, area, grid_count, edges }) in simulations.grids.iter().enumerate() {
        let shader = &node.shader.shader;
        let (code, bindings) = wgsl_for_engine(&shader.patched(vec![Patch::insert(shader.text().len(), ENTRY)])?, 0)?;
        files.insert(format!("src/simulation_{index}.wgsl"), code.into_bytes());
        let mut textures = String::new();
        for (slot, binding) in node.shader.textures.iter().zip(2..) {
            let stem = format!("simulation_{index}_texture_{binding}");
            let grid = simulations.grid_in(plan, slot);
            let parameter = if grid.is_some() { "_" } else { "images" };
            textures += &format!("|{parameter}| {}, ", image_handle(files, &stem, &scene_data.asset(slot), grid));
        }
        let (area, StepClock { rate, warm_up }, values) = (area_literal(*area), node.clock, &node.shader.buffer);
        table += &format!(
            "    Simulation {{\n        shader: include_str!(\"simulation_{index}.wgsl\"),\n        bindings: &{bindings:?},\n        \
             values: &{values:?},\n        textures: &[{textures}],\n        area: {area},\n        grid_count: {grid_count},\n        \
             edges: {edges}.0,\n        step_rate: {rate:?},\n        warm_up: {warm_up}.0,\n    }},\n"
        );
    }
    let sample = || Ok::<_, Diagnostic>((16 * MAX_POINTS * MAX_POINTS, ground_texture(&scene_data.ground, MAX_POINTS)));
    let (heights, cell) = &*match simulations.detailed_area() {
        Some(_) => cache.get_or_make(hash_of(("ground texture", scene_data.ground_key)), sample)?,
        None => (Asset::list(vec![[0.0; 4]]), 1.0).into(),
    };
    Ok([
        ("simulations", table),
        ("contact", simulations.contact.map_or("None".to_owned(), |area| format!("Some({})", area_literal(area)))),
        ("terrain", add_image(files, "terrain", heights)),
        ("terrain_cell", format!("{cell:?}")),
    ])
}

fn area_literal(GridArea { centre, size, resolution }: GridArea) -> String {
    format!("Area {{ center: {:?}, size: {size:?}, resolution: {resolution} }}", centre.map(|centre| centre.to_array()))
}
