//! How reading a model file grows with its triangles.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use dunelab::internals::{TerrainCache, plan_of};
use serde_json::json;

use crate::measure::Target::AtMost;
use crate::measure::{memory, race, ratio, time};

pub fn run() {
    let folder = tempfile::tempdir().expect("a folder");
    for (extension, triangles) in [("gltf", [5e6, 5e5]), ("obj", [2e6, 2e5])] {
        let [large, small] = triangles.map(|count: f64| {
            let path = folder.path().join(format!("{count}.{extension}"));
            write_grid(&path, (count / 2.0).sqrt() as u32);
            let plan = plan_of(json!({ "m": { "type": "model", "inputs": { "path": path } } }));
            move || TerrainCache::new(None).models().mesh(&plan[plan.find("m").expect("the node")]).expect("a mesh")
        });
        let what = format!("{} triangles of .{extension}, over a tenth of them", triangles[0]);
        ratio(&format!("{what}: time"), race(5, [&mut || time(&large), &mut || time(&small)]), "ms", AtMost(12.0));
        ratio(&format!("{what}: memory"), [memory(large), memory(small)], "MB", AtMost(11.0));
    }
}

/// A square of `side` by `side` quads.
fn write_grid(path: &Path, side: u32) {
    let row = side + 1;
    let positions: Vec<[f32; 3]> =
        (0..row * row).map(|index| [(index % row) as f32, (index % 7) as f32, (index / row) as f32]).collect();
    let firsts = (0..side * side).map(|quad| quad + quad / side);
    let triangles: Vec<[u32; 3]> =
        firsts.flat_map(|first| [[first, first + row, first + 1], [first + 1, first + row, first + row + 1]]).collect();
    if path.extension().is_some_and(|extension| extension == "obj") {
        let mut text = String::new();
        for [x, y, z] in positions {
            _ = writeln!(text, "v {x:12.4} {y:12.4} {z:12.4}");
        }
        for [a, b, c] in triangles {
            _ = writeln!(text, "f {:7} {:7} {:7}", a + 1, b + 1, c + 1);
        }
        return fs::write(path, text).expect("a file");
    }
    let views: [&[u8]; 2] = [bytemuck::cast_slice(&positions), bytemuck::cast_slice(&triangles)];
    let buffer = path.with_extension("bin");
    fs::write(&buffer, views.concat()).expect("a file");
    let gltf = json!({
        "asset": { "version": "2.0" },
        "buffers": [{ "byteLength": views[0].len() + views[1].len(), "uri": buffer.file_name().and_then(|name| name.to_str()) }],
        "bufferViews": [
            { "buffer": 0, "byteLength": views[0].len() },
            { "buffer": 0, "byteOffset": views[0].len(), "byteLength": views[1].len() },
        ],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "type": "VEC3", "count": positions.len() },
            { "bufferView": 1, "componentType": 5125, "type": "SCALAR", "count": 3 * triangles.len() },
        ],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "indices": 1 }] }],
        "nodes": [{ "mesh": 0 }],
    });
    fs::write(path, gltf.to_string()).expect("a file");
}
