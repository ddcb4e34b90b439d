//! Simulated terrains are kept on disk.

use std::fs;
use std::time::Duration;

use serde_json::json;

use crate::evaluate::{TerrainCache, TerrainDiskCache};
use crate::testing::{TempDir, plan, wire};

#[test]
fn the_disk_cache_saves_work_survives_damage_and_stays_within_its_budget() {
    let folder = TempDir::new();
    // Returns the heights, and how many terrain nodes ran.
    let build = |steps: u32| {
        let disk_cache = TerrainDiskCache {
            folder: folder.path("cache"),
            budget: 3 * (4 * 32 * 32 + 8),
            min_build_time: Duration::ZERO,
        };
        let terrains = TerrainCache::new(Some(disk_cache));
        let nodes = json!({
            "rock": { "type": "heightfield", "inputs": { "resolution": 32, "height": 0 } },
            "dunes": { "type": "dunes", "inputs": { "terrain": wire("rock"), "steps": steps } },
        });
        let plan = plan(nodes, "dunes");
        let step = plan.find("dunes").unwrap();
        let field = terrains.build(&plan, &[step], &()).field(&plan, step, 0).unwrap();
        (field, terrains.built())
    };
    let files = || folder.path("cache").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>();
    let (field, _) = build(9);
    assert_eq!(build(9), (field.clone(), 1), "only the bedrock is built again");

    let file = files().remove(0);
    let intact = fs::read(&file).unwrap();
    let mut corrupted = intact.clone();
    corrupted[0] = !corrupted[0];
    for damaged in [&intact[..100], &corrupted, &[]] {
        fs::write(&file, damaged).unwrap();
        assert_eq!(build(9), (field.clone(), 2));
    }
    fs::remove_dir_all(folder.path("cache")).unwrap();
    assert_eq!(build(9), (field, 2));

    folder.write("cache/unrelated.txt", [0; 99_999]);
    for steps in 1..6 {
        assert_eq!(build(steps).1, 2);
    }
    assert_eq!(files().len(), 4);
}
