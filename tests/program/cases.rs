//! The files of `tests/fixtures/cases`, each against its right value.

use std::fs;
use std::path::PathBuf;

use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, node, repository, wire};

fn fixtures() -> PathBuf {
    repository().join("tests/fixtures/cases")
}

/// Each case of one folder, with its file's name.
fn cases(folder: &str) -> Vec<(String, Json)> {
    let all: Vec<Json> = serde_json::from_slice(&fs::read(fixtures().join("expected.json")).unwrap()).unwrap();
    let name = |case: &Json| Some(case["file"].as_str()?.strip_prefix(folder)?[1..].to_owned());
    let cases: Vec<_> = all.into_iter().filter_map(|case| Some((name(&case)?, case))).collect();
    assert!(cases.len() >= 4);
    cases
}

/// A folder with the case's file at `path`, and a graph of these nodes.
fn dir_for(case: &Json, path: &str, nodes: Json) -> TestDir {
    let dir = TestDir::with_graph(nodes);
    dir.write(path, fs::read(fixtures().join(case["file"].as_str().unwrap())).unwrap());
    dir
}

fn reader(kind: &str, name: &str, case: &Json) -> Json {
    let mut inputs = case.get("inputs").cloned().unwrap_or(json!({}));
    inputs["path"] = name.into();
    node(kind, inputs)
}

#[track_caller]
fn assert_near(found: &Json, expected: &Json, within: f64, name: &str) {
    let [found, expected] = [found, expected].map(|list| serde_json::from_value::<Vec<f64>>(list.clone()).unwrap());
    let is_near = found.len() == expected.len() && found.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= within);
    assert!(is_near, "{name}: {found:?}, not {expected:?}");
}

#[test]
fn each_height_file_gives_its_range_and_its_warning() {
    for (name, case) in cases("heights") {
        let dir = dir_for(
            &case,
            &name,
            json!({
                "it": reader("heightmap", &name, &case),
                "lit": node("diffuse_contrast", json!({ "gain": 1, "y_scale": 1 })),
                "scene": node("scene", json!({ "terrain": wire("it"), "surface": wire("lit") })),
            }),
        );
        let warnings = dir.stderr_of("export g.json --format heightmap -o out.r32", 0);
        match case["says"].as_str() {
            Some(word) => assert!(warnings.contains(word) && dir.stderr_of("check g.json", 0).contains(word), "{name}"),
            None => assert!(!warnings.contains("encoding"), "{name}: {warnings}"),
        }
        if let Some(range) = case.get("range") {
            let heights = dir.read_floats("out.r32");
            let found = [f32::min, f32::max].map(|pick| heights.iter().copied().reduce(pick));
            assert_near(&json!(found), range, 0.6, &name);
        }
        if case.get("shows_relief").is_some() {
            let picture = dir.png("g.json --size 160x90");
            let greens = || picture.rows().skip(54).flatten().map(|pixel| pixel[1]);
            assert!(greens().max().unwrap() - greens().min().unwrap() > 15, "{name}");
        }
    }
}

#[test]
fn each_picture_file_gives_its_colour() {
    for (name, case) in cases("textures") {
        let dir =
            dir_for(&case, &name, json!({ "it": reader("texture", &name, &case), "scene": node("scene", json!({})) }));
        let found = &dir.json("probe g.json --size 16x9")["it"]["out"];
        assert_near(found, &case["value"], case["within"].as_f64().unwrap_or(0.012), &name);
    }
}

#[test]
fn each_colour_table_gives_its_colour() {
    for (name, case) in cases("luts") {
        let dir = dir_for(
            &case,
            &name,
            json!({
                "scene": node("scene", json!({ "surface": case["color"] })),
                "it": node("lut", json!({ "image": wire("scene"), "path": name, "space": "linear" })),
            }),
        );
        assert_near(&json!(dir.exr("g.json --size 16x9").get_pixel(8, 8).0[..3]), &case["value"], 0.004, &name);
    }
}

#[test]
fn each_node_file_gives_its_value_and_exports_or_is_refused() {
    for (name, case) in cases("shaders") {
        let dir = dir_for(
            &case,
            &format!("shaders/nodes/{name}"),
            json!({
                "it": node(name.trim_end_matches(".wgsl"), json!({})),
                "scene": node("scene", json!({ "surface": wire("it") })),
            }),
        );
        if let Some(word) = case["refuses"].as_str() {
            let errors = dir.stderr_of("check g.json", 1);
            let (place, message) = errors.lines().next().unwrap().split_once(": error").unwrap();
            assert!(place.contains(&name) && message.contains(word), "{errors}");
            continue;
        }
        assert_near(&dir.json("probe g.json --size 16x9")["it"]["out"], &case["value"], 1e-3, &name);
        for language in ["wgsl", "glsl", "hlsl", "msl"] {
            dir.run(&format!("export g.json --format {language} -o out.txt"));
        }
        assert!(case["help"].as_str().is_none_or(|help| dir.run("nodes --json").contains(help)), "{name}");
    }
}

#[test]
fn each_model_is_drawn_as_its_project_expects() {
    for entry in fs::read_dir(fixtures().join("projects")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let dir = TestDir::copy_of(&format!("tests/fixtures/cases/projects/{name}"));
        let case: Json = serde_json::from_str(&dir.read("case.json")).unwrap();
        let warnings = dir.stderr_of("render g.json --size 160x120 -o out.png", 0);
        let word = case["says"].as_str().or(case["or_says"].as_str());
        assert!(word.map_or(!warnings.contains("warning"), |word| warnings.contains(word)), "{name}: {warnings}");
        let centered = || dir.png("g.json --size 160x120 --set m.centered=true");
        let picture = if word == Some("origin") { centered() } else { dir.image("out.png").into_rgb8() };
        for (key, is_expected) in [("pixels", true), ("not_pixels", false)] {
            let pixels: Vec<(u32, u32, [u8; 3])> = serde_json::from_value(case[key].clone()).unwrap_or_default();
            for (x, y, color) in pixels {
                let is_near = picture[(x, y)].0.iter().zip(color).all(|(found, level)| found.abs_diff(level) < 12);
                assert_eq!(is_near, is_expected, "{name}: {:?} at {x},{y}", picture[(x, y)]);
            }
        }
        if case["not_same_as"].is_array() {
            assert!(picture != dir.png("g.json --size 160x120 --set m.bypass=true"), "{name}");
        }
    }
}
