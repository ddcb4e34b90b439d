//! What can be checked of the exports without other software. `web/tests` has the rest.

use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, node, repository, wire};

/// A slope that rises one metre in ten toward +Z.
fn slope() -> TestDir {
    let dir = TestDir::with_graph(json!({
        "ground": node("heightmap", json!({ "path": "ground.r32", "size": 80 })),
        "point": node("surface_inputs", json!({})),
        "high": node("height_mask", json!({})),
        "scene": node("scene", json!({ "terrain": wire("ground") })),
    }));
    dir.write("ground.r32", (0..81).flat_map(|index| ((index / 9) as f32).to_le_bytes()).collect::<Vec<u8>>());
    dir
}

#[test]
fn a_baked_map_covers_the_stated_area_and_its_green_follows_the_convention() {
    let dir = slope();
    let bake = |flags: &str, name: &str| {
        let stdout = dir.run(&format!("export g.json --format map --size 8x8 --width 16 -o {name} {flags}"));
        (dir.image(name).into_rgb32f(), stdout)
    };
    let [x, height, z] = bake("--node point.position --center -10,5", "at.exr").0[(0, 7)].0;
    assert!((x + 17.0).abs() < 1e-3 && (z - 12.0).abs() < 1e-3 && (height - 5.2).abs() < 1e-3, "{x} {height} {z}");
    // The ground faces -Z, which is the top of the picture.
    for (flag, green, convention) in [("up", 0.5498, "OpenGL"), ("down", 0.4502, "DirectX")] {
        let (map, stdout) = bake(&format!("--node point.normal --green {flag}"), "normal.png");
        assert!(
            map[(4, 4)].0.iter().zip([0.5, green, 0.9975]).all(|(a, b)| (a - b).abs() < 1e-3)
                && stdout.contains(convention),
            "{:?}",
            map[(4, 4)]
        );
    }
    dir.run("export g.json --format map --node high -o mask.png");
    assert_eq!(dir.image("mask.png").color(), image::ColorType::L16);
    for (flags, expected) in [
        ("--node ground", "not a surface node"),
        ("--node point.norml", "did you mean \"normal\"?"),
        ("--node high --size 9000x1", "at most"),
    ] {
        assert!(
            dir.stderr_of(&format!("export g.json --format map -o x.png {flags}"), 1).contains(expected),
            "{flags}"
        );
    }
}

#[test]
fn a_manifest_lists_values_and_texture_files() {
    let dir = TestDir::with_graph(json!({
        "map": node("texture", json!({ "path": "a.png" })),
        "rim": node("rim", json!({ "color": wire("map"), "power": 3 })),
        "scene": node("scene", json!({ "surface": wire("rim") })),
    }));
    image::RgbImage::new(2, 2).save(dir.path("a.png")).unwrap();
    dir.run("export g.json --format wgsl --uniforms -o g.wgsl");
    let manifest: Json = serde_json::from_str(&dir.read("g.manifest.json")).unwrap();
    let power = manifest["values"].as_array().unwrap().iter().find(|value| value["name"] == "rim_power").unwrap();
    assert_eq!([&power["default"], &power["range"], &power["type"]], [&json!(3), &json!([0.5, 32]), &json!("f32")]);
    // Two mip levels, of four texels and one.
    assert_eq!(std::fs::read(dir.path(manifest["textures"][0]["file"].as_str().unwrap())).unwrap().len(), 5 * 8);
}

#[test]
fn every_language_has_the_same_entry_whatever_the_nodes_are_called() {
    let dir = TestDir::with_graph(
        json!({ "dunelab_color": node("color", json!({})), "scene": node("scene", json!({ "surface": wire("dunelab_color") })) }),
    );
    for (format, entry) in [
        ("glsl", "vec3 dunelab_color(vec3 "),
        ("hlsl", "float3 dunelab_color(float3 "),
        ("msl", "metal::float3 dunelab_color(\n    metal::float3 position"),
    ] {
        for graph in ["g.json", "storm --uniforms"] {
            assert!(dir.run(&format!("export {graph} --format {format} -o -")).contains(entry), "{format} {graph}");
        }
    }
    assert!(!dir.run("export journey --format wgsl -o -").to_lowercase().contains("preview"));
}

#[test]
fn the_node_reference_is_current() {
    let stored = std::fs::read_to_string(repository().join("docs/nodes.md")).unwrap();
    assert!(stored == TestDir::new().run("nodes --markdown"), "run scripts/references");
}

#[test]
fn a_mesh_has_as_many_points_as_are_allowed() {
    let dir = slope();
    for (flags, grid) in [("", "9x9"), ("--points 8", "8x8"), ("--points 2", "2x2"), ("--points 100", "9x9")] {
        assert!(dir.run(&format!("export g.json --format glb -o ground.glb {flags}")).contains(grid), "{flags}");
    }
    assert!(
        dir.stderr_of("export g.json --format map --node high --points 5 -o x.png", 1).contains("for --format glb")
    );
}

#[test]
fn a_shader_can_export_any_output_and_defaults_to_a_groups_first() {
    let dir =
        TestDir::with_graph(json!({ "inner": node("far", json!({})), "point": node("surface_inputs", json!({})) }));
    let group = json!({ "version": 1, "group": { "outputs": { "out": "at.distance" } }, "nodes": { "at": node("surface_inputs", json!({})) } });
    dir.write("shaders/nodes/far.group.json", group.to_string());
    for node in ["point.distance", "inner", "inner.out"] {
        assert!(
            dir.run(&format!("export g.json --format wgsl --node {node} -o -")).contains("_out.distance;"),
            "{node}"
        );
    }
    let distance = dir.exr("g.json --node inner --size 9x9")[(4, 4)].0;
    assert!(distance[..3].iter().all(|metres| (150.0..170.0).contains(metres)), "the preview shows {distance:?}");
}

#[test]
fn an_export_warns_about_what_it_cannot_provide() {
    let dir = TestDir::with_graph(
        json!({ "bits": node("bits", json!({})), "scene": node("scene", json!({ "surface": wire("bits") })) }),
    );
    let unused = "fn unused(x: u32) -> u32 { return reverseBits(x); }";
    dir.write("shaders/nodes/bits.wgsl", format!("{unused}\nfn bits(x: u32) -> u32 {{ return countOneBits(x); }}"));
    for (flags, expected) in [
        ("--format glsl -o x.glsl", "bits.wgsl:2:33: warning: ES 3.00 lacks this"),
        ("--format msl --uniforms -o -", "export it to a file for their manifest"),
        ("--format web --uniforms -o -", "--uniforms has no effect"),
    ] {
        let stderr = dir.stderr_of(&format!("export g.json {flags}"), 0);
        assert!(stderr.contains(expected), "{stderr}");
    }
}

#[test]
fn an_export_with_constants_leaves_the_values_that_another_needs() {
    let dir = TestDir::with_graph(
        json!({ "map": node("texture", json!({})), "scene": node("scene", json!({ "surface": wire("map") })) }),
    );
    dir.run("export g.json --format glsl --uniforms -o sand.glsl");
    let first = dir.read("sand.manifest.json");
    assert!(dir.run("export g.json --format wgsl -o sand.wgsl").starts_with("sand.wgsl.manifest.json says"));
    assert_eq!(dir.read("sand.manifest.json"), first);
    dir.run("export g.json --format glsl -o sand.glsl");
    assert!(dir.read("sand.manifest.json").contains("\"buffer\": null"));
}

#[test]
fn a_node_file_cannot_take_a_name_that_engines_rely_on() {
    let dir = TestDir::with_graph(
        json!({ "custom": node("custom", json!({})), "scene": node("scene", json!({ "surface": wire("custom") })) }),
    );
    let code = "const sun: f32 = 0.25;\nconst color: f32 = 0.5;\nfn custom(x: f32) -> f32 { return sun * x + color; }";
    dir.write("shaders/nodes/custom.wgsl", code);
    let glsl = dir.run("export g.json --format glsl -o -");
    assert!(glsl.contains("const vec3 dunelab_sun = ") && glsl.contains("vec3 dunelab_color(vec3 "), "{glsl}");
}
