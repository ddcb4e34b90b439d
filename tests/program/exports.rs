//! What can be checked of the exports without other software. `tests/clients` has the rest.

use std::path::Path;

use serde_json::{Value as Json, json};

use crate::project::{Project, node, wire};

/// A slope that rises one metre in ten toward +Z.
fn slope() -> Project {
    let project = Project::with(json!({
        "land": node("heightmap", json!({ "path": "land.r32", "size": 80 })),
        "point": node("surface_inputs", json!({})),
        "high": node("height_mask", json!({})),
        "scene": node("scene", json!({ "terrain": wire("land") })),
    }));
    project.write("land.r32", (0..81).flat_map(|index| ((index / 9) as f32).to_le_bytes()).collect::<Vec<u8>>());
    project
}

#[test]
fn a_baked_map_lies_as_stated_and_its_green_follows_the_convention() {
    let project = slope();
    let bake = |flags: &str, name: &str| {
        let said = project.run(&format!("export g.json --format map --size 8x8 --width 16 -o {name} {flags}"));
        (image::open(project.path(name)).unwrap().into_rgb32f(), said)
    };
    let [x, height, z] = bake("--node point.position --center -10,5", "at.exr").0[(0, 7)].0;
    assert!((x + 17.0).abs() < 1e-3 && (z - 12.0).abs() < 1e-3 && (height - 5.2).abs() < 1e-3, "{x} {height} {z}");
    // The ground faces -Z, which is the top of the picture.
    for (flag, green, convention) in [("up", 0.5498, "OpenGL"), ("down", 0.4502, "DirectX")] {
        let (map, said) = bake(&format!("--node point.normal --green {flag}"), "normal.png");
        assert!(
            map[(4, 4)].0.iter().zip([0.5, green, 0.9975]).all(|(a, b)| (a - b).abs() < 1e-3)
                && said.contains(convention),
            "{:?}",
            map[(4, 4)]
        );
    }
    project.run("export g.json --format map --node high -o mask.png");
    assert_eq!(image::open(project.path("mask.png")).unwrap().color(), image::ColorType::L16);
    for (flags, said) in [
        ("--node land", "not a surface node"),
        ("--node point.nope", "no output"),
        ("--node high --size 9000x1", "at most"),
    ] {
        assert!(project.fail(&format!("export g.json --format map -o x.png {flags}"), 1).contains(said), "{flags}");
    }
}

#[test]
fn a_manifest_lists_values_and_hands_over_textures() {
    let project = Project::with(json!({
        "map": node("texture", json!({ "path": "a.png" })),
        "rim": node("rim", json!({ "color": wire("map"), "power": 3 })),
        "scene": node("scene", json!({ "surface": wire("rim") })),
    }));
    image::RgbImage::new(2, 2).save(project.path("a.png")).unwrap();
    project.run("export g.json --format wgsl --uniforms -o g.wgsl");
    let manifest: Json = serde_json::from_str(&project.read("g.manifest.json")).unwrap();
    let power = manifest["values"].as_array().unwrap().iter().find(|value| value["name"] == "rim_power").unwrap();
    assert_eq!([&power["default"], &power["range"], &power["type"]], [&json!(3), &json!([0.5, 32]), &json!("f32")]);
    // Two mip levels, of four texels and one.
    assert_eq!(std::fs::read(project.path(manifest["textures"][0]["file"].as_str().unwrap())).unwrap().len(), 5 * 8);
}

#[test]
fn every_language_has_the_same_entry_whatever_the_nodes_are_called() {
    let project = Project::with(
        json!({ "dunelab_color": node("color", json!({})), "scene": node("scene", json!({ "surface": wire("dunelab_color") })) }),
    );
    for (format, entry) in [
        ("glsl", "vec3 dunelab_color(vec3 "),
        ("hlsl", "float3 dunelab_color(float3 "),
        ("msl", "metal::float3 dunelab_color(\n    metal::float3 position"),
    ] {
        for graph in ["g.json", "storm --uniforms"] {
            assert!(project.run(&format!("export {graph} --format {format} -o -")).contains(entry), "{format} {graph}");
        }
    }
    assert!(!project.run("export journey --format wgsl -o -").to_lowercase().contains("preview"));
}

#[test]
fn the_node_reference_is_current() {
    let stored = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/nodes.md")).unwrap();
    assert!(stored == Project::new().run("nodes --markdown"), "run scripts/references");
}

#[test]
fn the_program_describes_itself() {
    let project = Project::new();
    assert!(
        project.run("--version").contains(env!("CARGO_PKG_VERSION")) && project.run("--help").contains("Examples:")
    );
    assert!(
        project.run("completions bash").contains("--uniforms")
            && project.fail("rendre", 1).contains("did you mean \"render\"?")
    );
}
