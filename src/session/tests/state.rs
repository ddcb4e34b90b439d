//! Whatever has been shown and edited before, a time has the picture that a fresh start gives.

use std::cell::Cell;
use std::sync::Arc;

use image::DynamicImage;
use proptest::prelude::*;
use serde_json::json;

use crate::compile::passes::Subject;
use crate::compile::{Plan, built_in_library};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, Playback, RenderSettings};
use crate::library::Library;
use crate::session::node_files::{self, TEMPLATES};
use crate::testing::{TempDir, fixed_seed_config, graph, wire};

const LIFE: &str = include_str!("../../../tests/fixtures/life.wgsl");

/// What a user can change, each as an index into a list of choices.
type Edits = [usize; 6];

/// The two versions of the rule's file.
fn libraries() -> [Arc<Library>; 2] {
    [LIFE.to_owned(), LIFE.replace("alive == 3.0", "alive == 3.0 || alive == 6.0")].map(|code| {
        let folder = TempDir::new();
        folder.write("nodes/life.wgsl", code);
        Arc::new(built_in_library().reload(&folder.path("")))
    })
}

/// A grid, and particles at another rate that it throws up from a terrain.
fn plan_with(libraries: &[Arc<Library>; 2], [code, rate, warm_up, center, hill, speed]: Edits) -> Plan {
    let pick = |choices: serde_json::Value, index: usize| choices[index].clone();
    let nodes = json!({
        "hills": { "type": "heightfield", "inputs": { "resolution": 16, "size": 40, "height": 1 + hill } },
        "life": { "type": "life", "inputs": {
            "grid_edges": "wrap", "step_rate": pick(json!([30, 47]), rate), "warm_up": 5 * warm_up,
            "grid_center": pick(json!([[0, 0], { "keys": [[0, [0, 0]], [3, [9, 2]]] }]), center),
        } },
        "grains": { "type": "spray", "inputs": {
            "mask": wire("life"), "particle_count": 200, "size": 0.4, "step_rate": 20, "velocity": [0, 3 + speed, 0],
        } },
        "scene": { "type": "scene", "inputs": {
            "terrain": wire("hills"), "surface": wire("life"), "particles": wire("grains"),
            "camera_position": [-9, 12, 0], "camera_target": [0, 0, 0],
        } },
    });
    let plan = Plan::new(&graph(nodes, "scene"), libraries[code].clone(), ".".as_ref());
    assert_eq!(plan.problems, []);
    plan
}

fn settings(time: f32, playback: Playback) -> RenderSettings {
    RenderSettings { time, playback, samples: 1, ..RenderSettings::new([48, 27]) }
}

fn draw(evaluator: &mut Evaluator, plan: &Plan, time: f32, playback: Playback) -> DynamicImage {
    evaluator.draw(plan, plan.picture().unwrap(), &settings(time, playback)).unwrap()
}

#[test]
fn seeking_and_playing_in_any_order_with_any_edits_ends_at_the_fresh_picture() {
    let libraries = libraries();
    let evaluators = std::cell::RefCell::new([Evaluator::new(None), Evaluator::new(None)]);
    let action = (prop::option::weighted(0.4, 0..6_usize), prop::option::weighted(0.6, 0.0..4.0_f32));
    proptest!(fixed_seed_config(16), |(actions in prop::collection::vec(action, 2..9))| {
        let [used, fresh] = &mut *evaluators.borrow_mut();
        let (mut edits, mut time) = (Edits::default(), 0.0);
        let mut plan = plan_with(&libraries, edits);
        for (edit, seek) in actions {
            if let Some(edit) = edit {
                edits[edit] ^= 1;
                plan = plan_with(&libraries, edits);
            }
            time = seek.unwrap_or(time + 0.1);
            draw(used, &plan, time, if seek.is_some() { Playback::Exact } else { Playback::Playing });
        }
        // It keeps its shaders, which take long to compile, but no state and no picture.
        let renderer = fresh.renderer.get().unwrap();
        renderer.states = Default::default();
        renderer.player.forget_all();
        prop_assert!(draw(used, &plan, time, Playback::Exact) == draw(fresh, &plan, time, Playback::Exact));
    });
}

#[test]
fn an_edit_while_playing_keeps_the_state_as_a_draft_until_a_pause() {
    let libraries = libraries();
    let [before, after] = [[0; 6], [1, 0, 0, 0, 0, 0]].map(|edits| plan_with(&libraries, edits));
    let mut evaluator = Evaluator::new(None);
    let is_draft = |evaluator: &mut Evaluator| {
        evaluator.renderer.get().unwrap().states.status(&after, after.picture().unwrap()).unwrap().is_draft
    };
    let old = draw(&mut evaluator, &before, 1.0, Playback::Playing);
    assert!(draw(&mut evaluator, &after, 1.0, Playback::Playing) == old && is_draft(&mut evaluator));
    let carried_on = draw(&mut evaluator, &after, 1.2, Playback::Playing);
    assert!(draw(&mut evaluator, &after, 1.2, Playback::Exact) != carried_on && !is_draft(&mut evaluator));
    assert!(draw(&mut evaluator, &before, 1.2, Playback::Exact) != carried_on);
}

#[test]
fn going_back_starts_from_a_checkpoint_and_a_cancelled_replay_goes_on_where_it_stopped() {
    let plan = plan_with(&libraries(), [0; 6]);
    let scene = plan.picture().unwrap();
    let mut evaluator = Evaluator::new(None);
    let terrain_set = evaluator.terrains.build_for(&plan, [scene], &());
    let fractions = Cell::new(0.0);
    let cancel_halfway = |fraction: f32| {
        assert!(fraction >= fractions.replace(fraction));
        if fraction > 0.3 { Err(Diagnostic::error("cancelled")) } else { Ok(()) }
    };
    let mut evaluation = evaluator.on(&terrain_set, &plan, &settings(30.0, Playback::Exact));
    assert!(evaluation.simulate(Subject::Picture(scene), Some(&cancel_halfway)).is_err());
    let reached = evaluator.renderer.get().unwrap().states.status(&plan, scene).unwrap().time;
    assert!((9.0..30.0).contains(&reached), "{reached}");

    let mut steps_until = |time| {
        draw(&mut evaluator, &plan, time, Playback::Exact);
        evaluator.renderer.work().steps
    };
    let all = steps_until(30.0);
    assert_eq!(all, 30 * (30 + 20));
    assert!(steps_until(17.3) - all < all / 15);
}

#[test]
fn tiles_give_the_bytes_of_the_whole_picture() {
    let plan = plan_with(&libraries(), [0; 6]);
    let mut tiled = Evaluator::new(None);
    let tiling = &mut tiled.renderer.get().unwrap().tiling;
    (tiling.max_whole_pixels, tiling.tile_pixels) = (0, 16 * 27);
    let [whole, in_tiles] =
        [&mut Evaluator::new(None), &mut tiled].map(|evaluator| draw(evaluator, &plan, 1.5, Playback::Exact));
    assert!(tiled.renderer.work().surface_passes >= 3 && whole == in_tiles);
}

#[test]
fn each_template_changes_the_picture_and_those_with_state_move() {
    let plain = json!({ "scene": { "type": "scene", "inputs": { "camera_position": [-9, 6, 0], "camera_target": [0, 0, 0] } } });
    let mut evaluator = Evaluator::new(None);
    let without = draw(&mut evaluator, &crate::testing::plan(plain.clone(), "scene"), 0.0, Playback::Exact);
    for (template, input) in TEMPLATES.into_iter().zip([Some("surface"), None, Some("surface"), Some("particles")]) {
        let folder = TempDir::new();
        node_files::create("mine", template, &folder.path(""), &built_in_library()).unwrap();
        let mut nodes = plain.clone();
        nodes["mine"] = json!({ "type": "mine" });
        match input {
            Some(input) => nodes["scene"]["inputs"][input] = wire("mine"),
            None => nodes["mine"]["inputs"] = json!({ "image": wire("scene") }),
        }
        let library = Arc::new(built_in_library().reload(&folder.path("")));
        let plan = Plan::new(&graph(nodes, input.map_or("mine", |_| "scene")), library, ".".as_ref());
        let [first, later] = [0.0, 1.0].map(|time| draw(&mut evaluator, &plan, time, Playback::Exact));
        assert!(first != without && (first != later) == plan.has_state(), "{}", template.kind);
    }
}
