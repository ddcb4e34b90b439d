//! What models cost to read and to draw.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use dunelab::internals::{Document, Evaluator, RenderSettings, TerrainCache, plan_of};
use serde_json::{Value as Json, json};

use crate::measure::Target::AtMost;
use crate::measure::{memory, race, ratio, time};
use crate::project::TempProject;
use crate::state::Playback;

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

/// What animation costs the CPU, and what copies out of sight cost the GPU.
pub fn in_motion() {
    let folder = tempfile::tempdir().expect("a folder");
    let path = folder.path().join("grid.gltf");
    write_grid(&path, 224);
    let mut gltf: Json = serde_json::from_slice(&fs::read(&path).expect("a file")).expect("JSON");
    // The first numbers of the buffer are 0, 0, 0, 1, 1, 0. They serve as two times and as two translations.
    let keys = |offset: u32, ty: &str| json!({ "bufferView": 0, "byteOffset": offset, "componentType": 5126, "type": ty, "count": 2 });
    gltf["accessors"].as_array_mut().expect("a list").extend([keys(8, "SCALAR"), keys(0, "VEC3")]);
    let channel = json!({ "sampler": 0, "target": { "node": 0, "path": "translation" } });
    gltf["animations"] = json!([{ "name": "move", "channels": [channel], "samplers": [{ "input": 2, "output": 3 }] }]);
    fs::write(&path, gltf.to_string()).expect("a file");
    let playing = |models: Json| {
        let added = json!({ "type": "model", "inputs": { "path": path, "height": 0.1, "clip": "move" } });
        let nodes = json!({ "added": added, "scene": { "inputs": { "models": models } } });
        Playback::start(&Document::open(
            TempProject::new(&json!({ "version": 3, "extends": "surf", "nodes": nodes })).locate(),
        ))
    };
    let mut with = playing(json!([{ "from": "walker" }, { "from": "added" }]));
    let mut without = playing(json!({ "from": "walker" }));
    let times = race(9, [&mut || with.play(), &mut || without.play()]);
    ratio("CPU time of surf: with 100,000 animated triangles, over none", times, "ms", AtMost(1.2));

    let [mut all, mut tenth] = [10.0, 1.0].map(|area: f64| {
        let radius = 50.0 * area.sqrt();
        let view = json!({ "models": { "from": "rocks" }, "camera_position": [0, 300, 0], "camera_target": [0, 0, 0], "fov": 16.8 });
        let plan = plan_of(json!({
            "rock": { "type": "model", "inputs": { "shape": "rock", "height": 0.4 } },
            "rocks": { "type": "scatter", "inputs": { "model": { "from": "rock" }, "radius": radius, "density": 12_732.4 } },
            "scene": { "type": "scene", "inputs": view },
        }));
        let scene = plan.main_scene().expect("a scene");
        let mut evaluator = Evaluator::new(None);
        let terrain_set = evaluator.terrains.build_for(&plan, [scene], &());
        let mut camera = plan.scene(Some(scene)).camera;
        move || {
            camera.position.y += 0.01;
            let settings = RenderSettings { camera: Some(camera), samples: 1, ..RenderSettings::new([720, 720]) };
            time(|| evaluator.on(&terrain_set, &plan, &settings).picture(scene).and_then(|mut it| it.start_still(false, None)?.read()).expect("a picture"))
        }
    });
    ratio(
        "a frame of 100,000 rocks with a tenth in view, over that tenth",
        race(7, [&mut all, &mut tenth]),
        "ms",
        AtMost(2.0),
    );
}
