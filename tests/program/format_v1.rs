//! Files of format 1 still open without loss, and every released node, port and preset is still there.
//! The fixtures are never edited.

use serde_json::{Value as Json, json};

use crate::test_dir::TestDir;

pub fn version_1() -> TestDir {
    TestDir::copy_of("tests/fixtures/v1")
}

/// A copy of the fixtures of each release.
pub fn releases() -> [TestDir; 2] {
    [version_1(), TestDir::copy_of("tests/fixtures/v2")]
}

#[test]
fn version_1_files_give_the_same_values() {
    let dir = version_1();
    assert_eq!(dir.json("probe graphs/features.json --size 16x9")["rock"]["mask"], json!([0.25]));
    let picture = dir.png("graphs/features.json --size 32x18");
    let ground = picture.get_pixel(16, 15).0;
    assert!(ground.iter().zip([137, 112, 225]).all(|(found, expected)| found.abs_diff(expected) <= 1), "{ground:?}");
    assert_eq!(picture.get_pixel(16, 0).0, [255, 255, 0]);
}

#[test]
fn a_version_1_graph_is_saved_without_loss() {
    let dir = version_1();
    dir.run("export graphs/features.json --format json -o saved.json");
    let saved: Json = serde_json::from_str(&dir.read("saved.json")).unwrap();
    assert_eq!((&saved["note"], &saved["layout"]["land"]), (&json!("an unknown key"), &json!([0, -12.5])));
    assert_eq!(
        saved["nodes"]["worn"],
        json!({ "type": "erode", "bypass": true, "inputs": { "terrain": { "from": "land" } } })
    );
}

#[test]
fn every_released_node_type_input_and_output_is_still_there() {
    let list = TestDir::new().json("nodes --json");
    for line in releases().map(|dir| dir.read("nodes.txt")).concat().lines() {
        let (name, ports) = line.split_once(": ").unwrap();
        let kind = list.as_array().unwrap().iter().find(|kind| kind["type"] == name).expect(name);
        for (side, names) in ["inputs", "outputs"].into_iter().zip(ports.split("->")) {
            for port in names.split_whitespace() {
                assert!(
                    kind[side].as_array().unwrap().iter().any(|candidate| candidate["name"] == port),
                    "{name}.{port}"
                );
            }
        }
    }
}

#[test]
fn version_1_variants_groups_and_shared_graphs_give_the_same_values() {
    let dir = version_1();
    assert_eq!(dir.json("probe graphs/variant.json --size 16x9")["quarter"]["out"], json!([0.125]));
    assert_eq!(dir.png("graphs/variant.json --size 32x18").get_pixel(16, 0).0, [0xE8, 0xDE, 0xBF]);
    assert_eq!(dir.json("export graphs/variant.json --format json -o -")["comment_frames"][0]["title"], "Notes");
    assert_eq!(dir.png("graphs/shared.json --size 32x18").get_pixel(16, 15).0, [0, 0, 255]);
}

/// Variants refer to these nodes by id.
#[test]
fn every_released_preset_keeps_its_nodes() {
    for line in releases().map(|dir| dir.read("presets.txt")).concat().lines() {
        let (name, nodes) = line.split_once(": ").unwrap();
        let graph = TestDir::new().json(&format!("export {name} --format json -o -"));
        for (id, kind) in nodes.split(' ').map(|node| node.split_once('=').unwrap()) {
            assert_eq!(graph["nodes"][id]["type"], kind, "{name}: {id}");
        }
    }
}

/// A graph that leaves an input out would otherwise change its look.
#[test]
fn every_released_input_keeps_its_type_default_and_choices() {
    let kinds = TestDir::new().json("nodes --json");
    let released: [serde_json::Map<String, Json>; 2] =
        releases().map(|dir| serde_json::from_str(&dir.read("inputs.json")).unwrap());
    for (name, old) in released.into_iter().flatten() {
        let (kind, input) = name.split_once('.').unwrap();
        let kind = kinds.as_array().unwrap().iter().find(|other| other["type"] == kind).expect(&name);
        let new = kind["inputs"].as_array().unwrap().iter().find(|port| port["name"] == input).expect(&name);
        let default = |port: &Json| port["default"].as_f64().map_or(port["default"].clone(), Json::from);
        assert_eq!((&new["type"], default(new)), (&old["type"], default(&old)), "{name}");
        for choice in old["choices"].as_array().into_iter().flatten() {
            assert!(new["choices"].as_array().unwrap().contains(choice), "{name}: {choice}");
        }
    }
}
