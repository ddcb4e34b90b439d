//! A picture that is drawn in tiles is the picture that is drawn whole.

use std::sync::Arc;

use serde_json::json;

use crate::compile::{Plan, built_in_library};
use crate::evaluate::renderer::Tiling;
use crate::evaluate::{Encoding, Evaluator, RenderSettings};
use crate::library::shipped_shaders;
use crate::testing::{TempDir, graph, wire};
use crate::tools::probe;

const SIZE: [u32; 2] = [203, 90];

/// A scene with a model and shadows, and post nodes that read the screen position, the geometry, distances and whole images.
fn plan_in(folder: &TempDir) -> Plan {
    let code = "fn tint(image: Image) -> Image { return image * vec3f(surface.screen, 0.5 + 0.5 * surface.normal.x); }";
    folder.write("nodes/tint.wgsl", code);
    let code = "#include \"../lib/image.wgsl\"\n/// @scale 0.3\nfn far(image: WholeImage) -> Image {
        return image_blurred(image, 1.0 - surface.screen, 0.1) + surface.normal.y / sqrt(distance_at(1.0 - surface.screen));\n}";
    folder.write("nodes/far.wgsl", code);
    let bloom = |source| json!({ "type": "bloom", "inputs": { "image": wire(source), "threshold": 0.2, "radius": 1 } });
    let nodes = json!({
        "hills": { "type": "heightfield", "inputs": { "resolution": 48 } },
        "sand": { "type": "diffuse_contrast" },
        "shaded": { "type": "sun_shadow", "inputs": { "color": wire("sand") } },
        "scene": { "type": "scene", "inputs": { "terrain": wire("hills"), "surface": wire("shaded"), "sun_elevation": 9, "models": wire("ring") } },
        "ring": { "type": "model", "inputs": { "shape": "torus", "height": 50, "rotation": [0, 70, 0], "surface": wire("shaded") } },
        "glow": bloom("scene"),
        "tint": { "type": "tint", "inputs": { "image": wire("glow") } },
        "far": { "type": "far", "inputs": { "image": wire("tint") } },
        "mix": { "type": "image_mix", "inputs": { "a": wire("tint"), "b": wire("far") } },
        "last": bloom("mix"),
    });
    let plan = Plan::new(&graph(nodes, "last"), Arc::new(built_in_library().reload(&folder.path(""))), ".".as_ref());
    assert_eq!(plan.problems, []);
    plan
}

fn evaluators() -> [Evaluator; 2] {
    let mut tiled = Evaluator::new(None);
    let tiling = &mut tiled.renderer.get().unwrap().tiling;
    tiling.max_whole_pixels = 0;
    tiling.tile_pixels = 50 * SIZE[1];
    [Evaluator::new(None), tiled]
}

#[test]
fn tiles_leave_no_seam_and_a_pixel_is_probed_in_its_tile() {
    let plan = plan_in(&TempDir::new());
    let mut evaluators = evaluators();
    for encoding in [Encoding::Display, Encoding::Linear] {
        let settings = RenderSettings { encoding, samples: 2, ..RenderSettings::new(SIZE) };
        let [whole, tiled] = evaluators
            .each_mut()
            .map(|evaluator| evaluator.draw(&plan, plan.picture().unwrap(), &settings).unwrap().into_rgb32f());
        // Rounding may give a sample at a hill's very edge to the other side.
        let differing = whole.iter().zip(tiled.iter()).filter(|(a, b)| (*a - *b).abs() > 1.5 / 255.0).count();
        assert!(differing < whole.len() / 1000, "{differing} channels differ");
    }
    assert!(evaluators[1].renderer.work().surface_passes >= 5 * evaluators[0].renderer.work().surface_passes);

    let [whole, tiled] = evaluators.each_mut().map(|evaluator| {
        let terrain_set = evaluator.terrains.build_for(&plan, plan.probed_steps(), &());
        probe(&mut evaluator.on(&terrain_set, &plan, &RenderSettings::new(SIZE)), [171, 70]).unwrap().remove(0).numbers
    });
    assert!(whole.iter().zip(&tiled).all(|(a, b)| (a - b).abs() < 1e-3), "{whole:?} and {tiled:?}");
}

#[test]
fn an_edited_pass_is_drawn_in_tiles_only_if_it_declares_that_it_can_be() {
    let pass = shipped_shaders().get("passes/picture.wgsl").unwrap().current;
    let undeclared = pass.replace("@supports tiles", "").replace("storable(light)", "storable(light * pixel.uv.x)");
    for (code, is_tiled) in [(format!("// A note.\n{pass}"), true), (undeclared, false)] {
        let folder = TempDir::new();
        folder.write("passes/picture.wgsl", code);
        let plan = plan_in(&folder);
        let settings = RenderSettings { samples: 1, ..RenderSettings::new(SIZE) };
        let [whole, tiled] = evaluators().map(|mut evaluator| {
            (
                evaluator.draw(&plan, plan.picture().unwrap(), &settings).unwrap(),
                evaluator.renderer.work().surface_passes,
            )
        });
        assert_eq!([tiled.1 > whole.1, is_tiled || whole.0 == tiled.0], [is_tiled, true]);
    }
}

#[test]
fn a_still_reports_its_progress_whole_or_in_tiles() {
    let plan = crate::testing::plan(json!({ "scene": { "type": "scene" } }), "scene");
    let settings = RenderSettings::new([64, 36]);
    for max_whole_pixels in [64 * 36, 0] {
        let mut evaluator = Evaluator::new(None);
        evaluator.renderer.get().unwrap().tiling = Tiling { max_whole_pixels, tile_pixels: 16 * 36 };
        let fractions = std::cell::RefCell::new(Vec::new());
        let report = |fraction| {
            fractions.borrow_mut().push(fraction);
            Ok(())
        };
        let terrain_set = Default::default();
        evaluator
            .on(&terrain_set, &plan, &settings)
            .picture(plan.picture().unwrap())
            .unwrap()
            .start_still(false, Some(&report))
            .unwrap();
        assert!(fractions.borrow().windows(3).any(|three| three == [0.25, 0.5, 0.75]));
    }
}

#[test]
fn a_picture_is_the_same_after_all_that_was_cached_has_been_evicted() {
    let plan = plan_in(&TempDir::new());
    let mut evaluator = Evaluator::new(None);
    evaluator.renderer.get().unwrap().player.set_budget(0);
    let other = crate::testing::plan(json!({ "scene": { "type": "scene" } }), "scene");
    let mut draw = |plan: &Plan| evaluator.draw(plan, plan.picture().unwrap(), &RenderSettings::new(SIZE)).unwrap();
    let [first, _, again] = [&plan, &other, &plan].map(&mut draw);
    assert!(again == first);
    assert_eq!(evaluator.renderer.work().shadow_passes, 2);
}
