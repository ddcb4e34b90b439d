//! While a simulation runs, its heights change although the plan does not.

use serde_json::{Value as Json, json};

use crate::evaluate::terrain_set::BuiltTerrain;
use crate::evaluate::{Encoding, Evaluator, Quality, RenderSettings, TerrainSet};
use crate::testing::{plan, wire};

/// Whether the picture of `shown` is outdated after a simulation ends. The simulation is not the ground:
/// it reaches the scene only as a texture, through `source` wired into `scene_input`.
fn is_outdated(evaluator: &mut Evaluator, scene_input: &str, source: &Json, shown: &str, quality: Quality) -> bool {
    let mut nodes = json!({
        "rock": { "type": "heightfield", "inputs": { "resolution": 32, "height": 0 } },
        "dunes": { "type": "dunes", "inputs": { "terrain": wire("rock"), "steps": 9 } },
        "height": { "type": "terrain_value", "inputs": { "terrain": wire("dunes") } },
        "sand": { "type": "diffuse_contrast", "inputs": { "gain": 1 } },
        "scene": { "type": "scene", "inputs": { "surface": wire("sand") } },
    });
    nodes["scene"]["inputs"][scene_input] = source.clone();
    let plan = plan(nodes, "scene");
    assert_eq!(plan.problems, []);
    let [rock, dunes, shown] = ["rock", "dunes", shown].map(|id| plan.find(id).unwrap());

    let finished = evaluator.terrains.build(&plan, &[rock, dunes], &());
    let flat = finished.field(&plan, rock, 0).unwrap();
    let partial = TerrainSet::from_iter([
        (plan[rock].value_hash, Ok(BuiltTerrain::complete(flat.clone(), plan[rock].value_hash))),
        (plan[dunes].value_hash, Ok(BuiltTerrain::partial(flat, 1))),
    ]);
    let mut draw = |terrain_set, size| {
        let settings = RenderSettings { quality, encoding: Encoding::Linear, ..RenderSettings::new(size) };
        evaluator.on(terrain_set, &plan, &settings).image(shown).unwrap()
    };
    // A change of size discards the render targets, and all that is cached in them.
    draw(&finished, [8, 8]);
    let expected = draw(&finished, [64, 36]);
    draw(&partial, [8, 8]);
    assert!(draw(&partial, [64, 36]) != expected, "the simulation must be visible in {scene_input}");
    draw(&finished, [64, 36]) != expected
}

#[test]
fn a_final_result_replaces_a_partial_one_wherever_it_is_read_as_a_texture() {
    let height = wire("height");
    let mask = wire("dunes.sand_depth");
    let cases = [
        ("surface", &height, "scene", Quality::Full),
        ("surface", &mask, "scene", Quality::Full),
        ("sky", &height, "scene", Quality::Full),
        ("lift", &height, "scene", Quality::Full),
        ("lift", &mask, "scene", Quality::Full),
        ("surface", &height, "scene", Quality::Thumbnail),
        ("surface", &height, "height", Quality::Thumbnail),
        ("lift", &height, "sand", Quality::Thumbnail),
        ("lift", &mask, "sand", Quality::Thumbnail),
    ];
    let mut evaluator = Evaluator::new(None);
    let outdated: Vec<_> = cases
        .into_iter()
        .filter(|&(input, source, shown, quality)| is_outdated(&mut evaluator, input, source, shown, quality))
        .collect();
    assert_eq!(outdated, []);
}
