//! Reading a large elevation model, whole and with half of it missing.

use std::path::Path;

use dunelab::internals::{TerrainCache, plan_of};
use serde_json::json;

use crate::measure::Target::AtMost;
use crate::measure::{memory, race, ratio, time};

const SIDE: usize = 8192;

/// Whether the cell at a column and a row is missing.
type Holes = fn(usize, usize) -> bool;

/// A raw file of floats is the quickest to read, so the cost of filling holes shows most.
pub fn run() {
    let folder = tempfile::tempdir().expect("a folder");
    let whole = write_map(&folder.path().join("whole.r32"), |_, _| false);
    let patterns: [(&str, Holes); 2] =
        [("one half", |x, y| x + y > SIDE), ("scattered", |x, y| (x * 7919 + y * y * 31) / 3 % 2 == 0)];
    for (name, is_missing) in patterns {
        let holed = write_map(&folder.path().join("holed.r32"), is_missing);
        let times = race(3, [&mut || time(&holed), &mut || time(&whole)]);
        ratio(&format!("8192² with {name} missing, over whole: time"), times, "ms", AtMost(3.0));
        ratio("memory", [memory(&holed), memory(&whole)], "MB", AtMost(2.0));
    }
}

/// Writes a heightmap, and returns a function that reads it.
fn write_map(path: &Path, is_missing: Holes) -> impl Fn() + use<> {
    let height = |cell: usize| match [cell % SIDE, cell / SIDE] {
        [x, y] if is_missing(x, y) => f32::NAN,
        [x, y] => 500.0 + 50.0 * (x as f32 / 90.0).sin() * (y as f32 / 70.0).cos(),
    };
    let bytes: Vec<u8> = (0..SIDE * SIDE).flat_map(|cell| height(cell).to_le_bytes()).collect();
    std::fs::write(path, bytes).expect("room for a map");
    let plan = plan_of(json!({ "map": { "type": "heightmap", "inputs": { "path": path } } }));
    move || {
        let step = plan.find("map").expect("a valid graph");
        TerrainCache::new(None).build(&plan, &[step], &()).field(&plan, step, 0).expect("a terrain");
    }
}
