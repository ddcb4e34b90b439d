//! `erode` and `dunes`. Each is timed from its input terrain to its result, allocations included.

use std::sync::Arc;

use dunelab::internals::{Heightfield, TerrainCache, plan_of};
use serde_json::{Value as Json, json};

use crate::literal_erosion::{self, Brushes};
use crate::measure::Target::{AtLeast, AtMost, Unset};
use crate::measure::{memory, race, ratio, report, time};

/// Builds a node's input terrain. Returns it, and a function that runs the node.
fn prepare(side: usize, height: f32, type_name: &str, mut inputs: Json) -> (Arc<Heightfield>, impl FnOnce() + Send) {
    inputs["terrain"] = json!({ "from": "input" });
    let input = json!({ "type": "heightfield", "inputs": { "resolution": side, "size": side - 1, "height": height } });
    let plan = plan_of(json!({ "input": input, "measured": { "type": type_name, "inputs": inputs } }));
    let cache = TerrainCache::new(None);
    let build = move |id: &str| {
        let step = plan.find(id).expect("a valid graph");
        cache.build(&plan, &[step], &()).field(&plan, step, 0).expect("a terrain")
    };
    (build("input"), move || drop(build("measured")))
}

fn erode(side: usize, particles: usize) -> impl FnOnce() + Send {
    let inputs = json!({ "particles": particles, "wind_direction": 45, "inertia": 0.05 * 2_f32.sqrt() });
    prepare(side, 1.0, "erode", inputs).1
}

fn dunes(side: usize, steps: usize) -> impl FnOnce() + Send {
    prepare(side, 0.0, "dunes", json!({ "steps": steps, "winds": [[30, 1]] })).1
}

fn time_on_threads(threads: usize, work: impl FnOnce() + Send) -> f64 {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads").install(|| time(work))
}

pub fn run() {
    measure_erode();
    measure_dunes();
}

/// Both baselines are single-threaded, and their setup is not timed.
fn measure_erode() {
    const SIDE: usize = 255;
    const PARTICLES: usize = 50_000;
    let terrain = prepare(SIDE, 1.0, "erode", json!({})).0;
    let brushes = Brushes::new(SIDE);
    let mut literal = || {
        let mut heights = terrain.heights().to_vec();
        time(|| literal_erosion::erode(&mut heights, &brushes, PARTICLES))
    };
    let mut symbios = || {
        let mut map = symbios_ground::HeightMap::new(SIDE, SIDE, 1.0);
        map.data_mut().copy_from_slice(terrain.heights());
        let erosion = symbios_ground::HydraulicErosion {
            num_drops: PARTICLES as u32,
            max_steps: 30,
            ..symbios_ground::HydraulicErosion::new(1)
        };
        time(|| erosion.erode(&mut map))
    };
    let mut one = || time_on_threads(1, erode(SIDE, PARTICLES));
    let mut two = || time_on_threads(2, erode(SIDE, PARTICLES));
    let erode_large = || erode(806, 10 * PARTICLES);
    let mut large = || time_on_threads(2, erode_large());
    let [one, two, literal, symbios, large] = race(9, [&mut one, &mut two, &mut literal, &mut symbios, &mut large]);
    ratio("erode, 1 thread: times faster than the literal one", [literal, one], "ms", Unset);
    ratio("erode, 2 threads: times faster than the literal one", [literal, two], "ms", AtLeast(4.0));
    ratio("erode, 1 thread: times faster than symbios-ground", [symbios, one], "ms", Unset);
    ratio("erode, 2 threads: times faster than symbios-ground", [symbios, two], "ms", AtLeast(1.0));
    ratio("erode: time at ten times the size", [large, two], "ms", AtMost(13.0));
    let megabytes = [memory(erode_large()), memory(erode(SIDE, PARTICLES))];
    ratio("erode: memory at ten times the size", megabytes, "MB", AtMost(11.0));
}

fn measure_dunes() {
    let [two, one] =
        race(3, [&mut || time_on_threads(2, dunes(512, 600)), &mut || time_on_threads(1, dunes(512, 600))]);
    report("dunes: million events a second", 512.0 * 512.0 * 600.0 / two / 1e3, AtLeast(30.0), "512², 600 steps");
    ratio("dunes: times faster on two threads than on one", [one, two], "ms", AtLeast(1.6));
    let times = race(3, [&mut || time_on_threads(2, dunes(1619, 100)), &mut || time_on_threads(2, dunes(512, 100))]);
    ratio("dunes: time at ten times the size", times, "ms", AtMost(13.0));
    ratio("dunes: memory at ten times the size", [memory(dunes(1619, 10)), memory(dunes(512, 10))], "MB", AtMost(11.0));
}
