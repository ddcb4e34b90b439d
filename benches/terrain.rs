//! `erode` and `dunes`. Each is timed whole, from its input terrain to its result.

use std::sync::Arc;

use dunelab::internals::{Heightfield, TerrainCache, plan_of};
use serde_json::{Value as Json, json};

use crate::literal_erosion;
use crate::measure::Target::{AtLeast, AtMost};
use crate::measure::{memory, race, ratio, report, time};

/// Builds a node's input, and returns that and the work that is left.
fn prepare(side: usize, height: f32, kind: &str, mut inputs: Json) -> (Arc<Heightfield>, impl FnOnce() + Send) {
    inputs["terrain"] = json!({ "from": "land" });
    let terrain_set =
        json!({ "type": "heightfield", "inputs": { "resolution": side, "size": side - 1, "height": height } });
    let plan = plan_of(json!({ "land": terrain_set, "it": { "type": kind, "inputs": inputs } }));
    let terrains = TerrainCache::new(None);
    let build = move |id: &str| {
        let step = plan.find(id).expect("a sound graph");
        terrains.build(&plan, &[step], &()).field(&plan, step, 0).expect("a terrain")
    };
    (build("land"), move || drop(build("it")))
}

fn erode(side: usize, particles: usize) -> impl FnOnce() + Send {
    prepare(side, 1.0, "erode", json!({ "particles": particles, "wind_direction": 45, "inertia": 0.05 * 2_f32.sqrt() }))
        .1
}

fn dunes(side: usize, steps: usize) -> impl FnOnce() + Send {
    prepare(side, 0.0, "dunes", json!({ "steps": steps, "winds": [[30, 1]] })).1
}

fn on_threads(threads: usize, work: impl FnOnce() + Send) -> f64 {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads").install(|| time(work))
}

pub fn run() {
    let terrain_set = prepare(255, 1.0, "erode", json!({})).0;
    let mut literal = || {
        let mut heights = terrain_set.heights().to_vec();
        time(|| literal_erosion::erode(&mut heights, 255, 50_000))
    };
    let mut symbios = || {
        let mut map = symbios_ground::HeightMap::new(255, 255, 1.0);
        map.data_mut().copy_from_slice(terrain_set.heights());
        let erosion = symbios_ground::HydraulicErosion {
            num_drops: 50_000,
            max_steps: 30,
            ..symbios_ground::HydraulicErosion::new(1)
        };
        time(|| erosion.erode(&mut map))
    };
    let [own, literal, symbios, large] = race(
        9,
        [&mut || on_threads(2, erode(255, 50_000)), &mut literal, &mut symbios, &mut || {
            on_threads(2, erode(806, 500_000))
        }],
    );
    ratio("erode: times faster than the literal version", [literal, own], "ms", AtLeast(4.0));
    ratio("erode: times faster than symbios-ground", [symbios, own], "ms", AtLeast(1.0));
    ratio("erode: time at ten times the size", [large, own], "ms", AtMost(13.0));
    ratio(
        "erode: memory at ten times the size",
        [memory(erode(806, 500_000)), memory(erode(255, 50_000))],
        "MB",
        AtMost(11.0),
    );

    let [two, one] = race(3, [&mut || on_threads(2, dunes(512, 600)), &mut || on_threads(1, dunes(512, 600))]);
    report("dunes: million events a second", 512.0 * 512.0 * 600.0 / two / 1e3, AtLeast(30.0), "512², 600 steps");
    ratio("dunes: times faster on two threads than on one", [one, two], "ms", AtLeast(1.6));
    let times = race(3, [&mut || on_threads(2, dunes(1619, 100)), &mut || on_threads(2, dunes(512, 100))]);
    ratio("dunes: time at ten times the size", times, "ms", AtMost(13.0));
    ratio("dunes: memory at ten times the size", [memory(dunes(1619, 10)), memory(dunes(512, 10))], "MB", AtMost(11.0));
}
