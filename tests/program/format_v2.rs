//! Format version 2, and the numbers that presets have.

use serde_json::{Value as Json, json};

use crate::test_dir::TestDir;

fn version_2() -> TestDir {
    TestDir::copy_of("tests/fixtures/v2")
}

#[test]
fn version_2_variants_extend_the_numbered_preset_or_else_the_newest() {
    let dir = version_2();
    assert_eq!(dir.run("diff snow@1 graphs/numbered.json"), "scene.fov changes from 40 to 30\n");
    assert_eq!(dir.run("diff snow graphs/newest.json"), "no differences\n");
    assert_eq!(dir.run("diff graphs/numbered.json graphs/of_file.json"), "bloom is bypassed\n");
    assert_eq!(dir.png("graphs/whole.json --size 32x18").get_pixel(16, 15).0, [0, 255, 0]);
}

#[test]
fn an_embedded_model_finds_its_embedded_materials() {
    let camera = "--set scene.camera_position=[0,1,9] --set scene.camera_target=[0,1,0]";
    assert_eq!(version_2().png(&format!("graphs/models.json --size 32x18 {camera}")).get_pixel(16, 9).0, [255, 0, 0]);
}

#[test]
fn new_files_have_the_newest_version_and_a_new_variant_names_its_presets_number() {
    let dir = TestDir::new();
    dir.run("new sand --preset snow@1");
    assert_eq!(serde_json::from_str::<Json>(&dir.read("sand/graphs/snow.json")).unwrap()["version"], 3);

    image::RgbImage::from_pixel(16, 16, image::Rgb([200, 100, 50])).save(dir.path("target.png")).unwrap();
    let nodes = dir.json("export winter@1 --format json -o -")["nodes"].as_object().unwrap().clone();
    let locks: String = nodes.keys().filter(|id| *id != "bloom").map(|id| format!(" --lock {id}")).collect();
    dir.run(&format!("fit winter@1 --to target.png -o fitted.json{locks}"));
    let variant: Json = serde_json::from_str(&dir.read("fitted.json")).unwrap();
    assert_eq!([&variant["version"], &variant["extends"]], [&json!(3), &json!("winter@1")]);
}

#[test]
fn a_preset_number_that_does_not_exist_is_explained() {
    let dir = TestDir::new();
    for (reference, cause) in [("snow@99", "use a newer dunelab"), ("snow@0", "from 1"), ("snow@new", "from 1")] {
        dir.write("g.json", json!({ "version": 2, "extends": reference }).to_string());
        for graph in ["g.json", reference] {
            let message = dir.stderr_of(&format!("check {graph}"), 1);
            assert!(message.contains(cause), "{message}");
        }
    }
}

#[test]
fn keys_ramps_strokes_and_encodings_of_version_2_give_the_same_values() {
    let dir = version_2();
    assert_eq!(dir.json("probe graphs/features.json --size 8x8 --time 1")["ramp"]["out"], json!([0.75, 0.0, 0.25]));
    assert_eq!(dir.heights("graphs/features.json"), [10.0, 10.0, 7.0, 7.0]);
}

#[test]
fn reroute_points_are_kept_and_change_no_pixel() {
    let dir = version_2();
    let points = &dir.json("export graphs/rerouted.json --format json -o -")["reroutes"][0]["points"];
    assert_eq!(*points, json!([[220, 200], [420.5, 200]]));
    assert_eq!(dir.png("graphs/rerouted.json --size 32x18").get_pixel(16, 15).0, [0, 255, 0]);
}
