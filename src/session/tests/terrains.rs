//! Simulations: shown while they grow, cancelled when outdated, and kept on disk.

use std::fs;
use std::sync::Arc;
use std::time::Duration;

use serde_json::json;

use crate::compile::Plan;
use crate::evaluate::{TerrainCache, TerrainDiskCache, Workers};
use crate::session::render_thread::{RenderRequest, RenderThread};
use crate::testing::{Scratch, eventually, plan, wire};

fn dunes(resolution: u32, steps: u32, color: &str) -> Arc<Plan> {
    let nodes = json!({
        "rock": { "type": "heightfield", "inputs": { "resolution": resolution, "height": 0 } },
        "dunes": { "type": "dunes", "inputs": { "terrain": wire("rock"), "steps": steps } },
        "soft": { "type": "smooth", "inputs": { "terrain": wire("dunes") } },
        "sand": { "type": "diffuse_contrast", "inputs": { "lit_color": color, "shadow_color": 0 } },
        "scene": { "type": "scene", "inputs": { "terrain": wire("soft"), "surface": wire("sand") } },
    });
    plan(nodes, "scene").into()
}

#[test]
fn dunes_are_seen_growing_can_be_recoloured_meanwhile_and_stop_for_a_newer_edit() {
    let mut render_thread = RenderThread::start(&Workers::default());
    let request = |plan: Arc<Plan>| RenderRequest { shown: plan.find("scene"), ..RenderRequest::new(plan, [64, 36]) };
    // It would take ten minutes.
    render_thread.request(request(dunes(512, 100_000, "#FF0000")));
    eventually(|| render_thread.results().picture.is_some());
    let young = render_thread.results();
    assert!(young.is_busy && young.progress.is_some_and(|progress| progress.node == "dunes"));
    eventually(|| render_thread.results().picture != young.picture);

    render_thread.request(request(dunes(512, 100_000, "#00FF00")));
    eventually(|| render_thread.results().picture.unwrap().pixels().any(|pixel| pixel[0] == 0 && pixel[1] > 100));
    render_thread.request(request(dunes(512, 1, "#00FF00")));
    eventually(|| !render_thread.is_busy());
    assert_eq!(render_thread.results().progress, None);
}

#[test]
fn the_disk_cache_saves_work_survives_damage_and_stays_within_its_budget() {
    let folder = Scratch::new();
    let build = |steps: u32| {
        let disk_cache = TerrainDiskCache {
            folder: folder.path("cache"),
            budget: 3 * (4 * 32 * 32 + 8),
            worth_keeping: Duration::ZERO,
        };
        let terrains = TerrainCache::new(Some(disk_cache));
        let plan = dunes(32, steps, "#FFFFFF");
        let step = plan.find("dunes").unwrap();
        (terrains.build(&plan, &[step], &()).field(&plan, step, 0).unwrap(), terrains.built())
    };
    let files = || folder.path("cache").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>();
    let (field, _) = build(9);
    assert_eq!(build(9), (field.clone(), 1), "only the bedrock is made again");

    let file = files().remove(0);
    let whole = fs::read(&files()[0]).unwrap();
    for damaged in [&whole[..100], &[&[!whole[0]], &whole[1..]].concat(), &[]] {
        fs::write(&file, damaged).unwrap();
        assert_eq!(build(9), (field.clone(), 2));
    }
    fs::remove_dir_all(folder.path("cache")).unwrap();
    assert_eq!(build(9), (field, 2));

    folder.write("cache/mine.txt", [0; 99_999]);
    (1..6).for_each(|steps| assert_eq!(build(steps).1, 2));
    assert_eq!(files().len(), 4);
}
