//! The graphs that ship with the program.

use std::fs;
use std::path::Path;

use serde_json::Value as Json;

use crate::project::Project;

fn presets() -> Vec<(String, String)> {
    let files =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("graphs")).unwrap().map(|entry| entry.unwrap().path());
    files
        .map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), fs::read_to_string(path).unwrap()))
        .collect()
}

#[test]
fn every_preset_is_embedded_sound_laid_out_and_stored_as_the_lab_saves_it() {
    let project = Project::new();
    for (name, text) in presets() {
        assert_eq!(project.run(&format!("check {name} --json")), "[]\n");
        project.run(&format!("export {name} --format json -o saved.json"));
        assert_eq!(project.read("saved.json"), text);
        let graph: Json = serde_json::from_str(&text).unwrap();
        assert!(graph["nodes"].as_object().unwrap().keys().all(|id| graph["layout"][id].is_array()), "{name}");
    }
}

#[test]
fn each_core_node_of_journey_shows_in_its_picture() {
    let project = Project::new();
    let whole = project.png("journey --size 160x90 --samples 1");
    for id in ["heightfield", "erode", "ripples", "grain", "diffuse", "rim", "ocean", "glitter", "shine", "bloom"] {
        assert!(project.png(&format!("journey --size 160x90 --samples 1 --set {id}.bypass=true")) != whole, "{id}");
    }
}

#[test]
fn sand_is_warm_and_snow_is_cold() {
    let warmth = |name: &str| {
        let picture = Project::new().png(&format!("{name} --size 160x90 --samples 1"));
        picture.rows().skip(60).flatten().map(|pixel| f32::from(pixel[0]) - f32::from(pixel[2])).sum::<f32>() / 4800.0
    };
    assert!(warmth("journey") > 50.0 && warmth("snow") < -10.0);
}
