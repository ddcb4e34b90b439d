//! The folders for Godot and Bevy, `export --watch`, and the files for terrain tools. `web/tests` runs them in the engines.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::SystemTime;

use serde_json::json;

use crate::test_dir::{ChildGuard, TestDir, node, repository, wire};

const TINT: &str = "fn tint(\n    amount: f32, // = 0.5 [0, 2] Help.\n) -> Color { return Color(amount, 0.2, 0.1); }";

fn hills() -> TestDir {
    let dir = TestDir::with_graph(json!({
        "land": node("heightfield", json!({ "resolution": 33, "size": 64, "height": 8, "octaves": 2 })),
        "open": node("ambient_occlusion", json!({ "terrain": wire("land") })),
        "high": node("height_mask", json!({ "low": 0, "high": 8 })),
        "paint": node("tint", json!({})),
        "rock": node("model", json!({ "shape": "rock" })),
        "scene": node("scene", json!({ "terrain": wire("land"), "surface": wire("paint"), "models": wire("rock") })),
    }));
    dir.write("shaders/nodes/tint.wgsl", TINT);
    dir
}

/// When each file at the top of a folder was written.
fn times(dir: &TestDir, folder: &str) -> BTreeMap<String, SystemTime> {
    let entries = fs::read_dir(dir.path(folder)).unwrap().map(Result::unwrap);
    entries
        .map(|entry| (entry.file_name().into_string().unwrap(), entry.metadata().unwrap().modified().unwrap()))
        .collect()
}

#[test]
fn watching_rewrites_only_what_changed_and_a_broken_save_nothing() {
    for (format, folder, shader) in
        [("godot", "out", "ground.gdshader"), ("bevy", "out/src", "look.wgsl"), ("glsl", "out", "a.glsl")]
    {
        let dir = hills();
        let output = if format == "glsl" { "out/a.glsl --uniforms" } else { "out" };
        let mut command = dir.command(&format!("export g.json --format {format} --watch -o {output}"));
        let mut child = ChildGuard(command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap());
        let mut lines = BufReader::new(child.0.stderr.take().unwrap()).lines().map(Result::unwrap);
        let mut wait_for_line = |part: &str| assert!(lines.any(|line| line.contains(part)), "{format}: no {part}");
        let save = |code: &str| {
            dir.write("saved.tmp", code);
            fs::rename(dir.path("saved.tmp"), dir.path("shaders/nodes/tint.wgsl")).unwrap();
        };
        wait_for_line("exported out");
        let first = times(&dir, folder);

        save(&TINT.replace("0.2,", "0.2 +,"));
        wait_for_line("tint.wgsl:3:");
        assert_eq!(times(&dir, folder), first);

        save(&TINT.replace("0.2", "0.625"));
        wait_for_line("exported out");
        let changed =
            times(&dir, folder).into_iter().filter(|(name, time)| first[name] != *time && !name.starts_with('.'));
        assert_eq!(changed.map(|(name, _)| name).collect::<Vec<_>>(), [shader]);
        assert!(dir.read(&format!("{folder}/{shader}")).contains("0.625"));
    }
}

#[test]
fn a_folder_keeps_every_file_that_the_export_did_not_write() {
    let dir = hills();
    dir.write("out/scene.tscn", "mine");
    assert!(dir.stderr_of("export g.json --format godot -o out", 1).contains("scene.tscn: no export wrote it"));
    assert_eq!(times(&dir, "out").len(), 1);

    fs::rename(dir.path("out/scene.tscn"), dir.path("out/mine.tscn")).unwrap();
    dir.run("export g.json --format godot -o out");
    dir.write("out/scene.tscn", "saved by the editor");
    dir.write("out/ground.gdshader", dir.read("out/ground.gdshader").replace('\n', "\r\n"));
    assert_eq!(dir.stderr_of("export g.json --format godot -o out --set paint.amount=1.5", 0), "");
    assert!(dir.read("out/ground.gdshader").contains("uniform float paint_amount : hint_range(0.0, 2.0) = 1.5;"));

    assert!(dir.read("out/ground.tres").contains("shader_parameter/paint_amount = 1.5\n"));
    assert!(dir.stderr_of("export g.json --format bevy -o out", 1).contains("another format"));

    let without_rock = "export g.json --format godot -o out --set rock.bypass=true";
    assert!(dir.stderr_of(without_rock, 0).contains("scene.tscn has been edited, so it is left alone"));
    assert_eq!([dir.read("out/scene.tscn"), dir.read("out/mine.tscn")], ["saved by the editor", "mine"]);
    // The edited scene may still name the model.
    assert!(dir.path("out/models/rock.tres").exists());
    fs::remove_file(dir.path("out/scene.tscn")).unwrap();
    assert!(
        dir.run(without_rock).contains("removed models/rock.gdshader, models/rock.tres, models/rock_material.tres")
    );
    assert!(!dir.path("out/models/rock.tres").exists() && dir.read("out/scene.tscn").starts_with("[gd_scene"));
}

#[test]
fn a_node_that_godot_cannot_express_is_refused_by_name() {
    let dir = hills();
    for (code, cause) in [
        ("f32(countOneBits(u32(amount)))", "`countOneBits`"),
        ("array(array(amount, 1.0), array(0.0, amount))[u32(amount)][1]", "arrays of arrays"),
    ] {
        dir.write("shaders/nodes/tint.wgsl", TINT.replace("0.2", code));
        let error = dir.stderr_of("export g.json --format godot -o out", 1);
        assert!(error.contains("tint.wgsl:3:") && error.contains("node \"paint\"") && error.contains(cause), "{error}");
        assert!(!dir.path("out").exists());
    }
}

#[test]
fn text_from_a_graph_stays_text() {
    let text = "../x\"]\n[node INJECTED */ \\\n#include \u{202E}$crate$";
    let dir = TestDir::new();
    let nodes = json!({
        text: node("tint", json!({})),
        format!("{text}2"): node("model", json!({ "surface": wire(text) })),
        "scene": node("scene", json!({ "surface": wire(text), "models": wire(&format!("{text}2")) })),
    });
    dir.write("g.json", json!({ "version": 2, "name": text, "nodes": nodes, "output": "scene" }).to_string());
    dir.write("shaders/nodes/tint.wgsl", TINT.replace("Help.", "Ends */ INJECTED /* and \\"));
    for (format, output) in [("godot", "godot"), ("bevy", "bevy"), ("hlsl", "a.hlsl")] {
        dir.run(&format!("export g.json --format {format} -o out/{output}"));
    }
    assert_eq!(times(&dir, "out").len(), 3);
    for file in [
        "godot/scene.tscn",
        "godot/ground.gdshader",
        "bevy/src/lib.rs",
        "bevy/src/look.wgsl",
        "bevy/Cargo.toml",
        "a.hlsl",
    ] {
        let content = dir.read(&format!("out/{file}"));
        let escapes = ["\n[node INJECTED", "*/ INJECTED", "\n#include", "\\\n", "\u{202E}"];
        assert_eq!(escapes.iter().find(|escape| content.contains(*escape)), None, "{file}");
        assert!(content.lines().all(|line| !line.split("//").next().unwrap().contains("x\"]")), "{file}");
    }
}

#[test]
fn a_heightmap_is_resampled_through_its_own_heights() {
    let dir = hills();
    let heights = |flags: &str| dir.heights(&format!("g.json {flags}"));
    let [own, finer, coarser] = ["", "--points 65", "--points 17"].map(heights);
    assert_eq!([own.len(), finer.len(), coarser.len()], [33 * 33, 65 * 65, 17 * 17]);
    for (row, column) in (0..17 * 17).map(|index| (index / 17, index % 17)) {
        let height = own[2 * (33 * row + column)];
        assert!(
            (finer[4 * (65 * row + column)] - height).abs() < 1e-4
                && (coarser[17 * row + column] - height).abs() < 1e-4
        );
    }
    assert!(
        dir.run("export g.json --format heightmap -o h.png --points 513").contains("513x513 points over 64 x 64 m")
    );
}

#[test]
fn a_splat_map_has_one_mask_in_each_channel() {
    let dir = hills();
    dir.run("export g.json --format splat --channel high --channel open --size 32x32 -o splat.exr");
    dir.run("export g.json --format map --node high --size 32x32 -o high.exr");
    let [splat, high] = ["splat.exr", "high.exr"].map(|name| dir.image(name).into_rgba32f());
    assert!(splat.pixels().zip(high.pixels()).all(|(splat, high)| splat[0] == high[0] && splat[2] == 0.0));
    // Hollows are low, and hidden from the sky.
    let mean_openness = |is_high: bool| {
        let values: Vec<f32> =
            splat.pixels().filter(|pixel| (pixel[0] > 0.5) == is_high).map(|pixel| pixel[1]).collect();
        values.iter().sum::<f32>() / values.len() as f32
    };
    assert!(mean_openness(true) > mean_openness(false) + 0.03);

    dir.run("export g.json --format splat --channel high --channel high --channel high --channel open --size 8x8 -o four.png");
    assert!(dir.image("four.png").color().has_alpha());
    let error = dir.stderr_of("export g.json --format splat --channel paint -o bad.png", 1);
    assert!(error.contains("node \"paint\"") && error.contains("needs a mask or a number"), "{error}");
}

#[test]
fn a_mesh_wears_the_colours_of_the_ground() {
    let dir = hills();
    dir.run("export g.json --format glb --size 16x16 -o land.glb");
    let glb = gltf::Gltf::open(dir.path("land.glb")).unwrap();
    let material = glb.meshes().next().unwrap().primitives().next().unwrap().material();
    let source = material.pbr_metallic_roughness().base_color_texture().unwrap().texture().source();
    let gltf::image::Source::View { view, .. } = source.source() else { panic!("the picture is not in the file") };
    let picture =
        image::load_from_memory(&glb.blob.as_ref().unwrap()[view.offset()..][..view.length()]).unwrap().into_rgb8();
    assert!(picture[(8, 8)].0.iter().zip([188, 124, 89]).all(|(found, wanted)| found.abs_diff(wanted) <= 2));
}

#[test]
fn a_mesh_goes_without_its_material_only_for_lack_of_an_adapter() {
    let dir = hills();
    let output = dir.command("export g.json --format glb -o plain.glb").env("WGPU_BACKEND", "none").output().unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("the mesh has no material"));

    dir.write("shaders/nodes/tint.wgsl", TINT.replace("return", "while amount > 0.0 {} return"));
    assert!(dir.stderr_of("export g.json --format glb --size 16x16 -o land.glb", 1).contains("this loop did not end"));
    assert!(!dir.path("land.glb").exists());
}

#[test]
fn more_values_than_a_uniform_buffer_holds_are_refused_for_an_engine() {
    let mut nodes = json!({ "n0": node("tint", json!({})) });
    for index in 1..=42 {
        nodes[format!("n{index}")] = node("wide", json!({ "c0": wire(&format!("n{}", index - 1)) }));
    }
    nodes["scene"] = node("scene", json!({ "surface": wire("n42") }));
    let dir = TestDir::with_graph(nodes);
    let parameters: Vec<String> = (0..101).map(|index| format!("c{index}: Color")).collect();
    dir.write("shaders/nodes/wide.wgsl", format!("fn wide({}) -> Color {{ return c0; }}", parameters.join(", ")));
    dir.write("shaders/nodes/tint.wgsl", TINT);
    for format in ["godot", "bevy"] {
        assert!(dir.stderr_of(&format!("export g.json --format {format} -o out"), 1).contains("more than the 64 KiB"));
    }
}

#[test]
fn a_web_page_warns_that_it_does_not_move_a_model() {
    let dir = hills();
    let keys = r#"{"keys":[[0,1],[1,2]]}"#;
    let warning = dir.stderr_of(
        &format!("export g.json --format web -o a.html --set rock.height={keys} --set paint.amount={keys}"),
        0,
    );
    assert!(warning.contains("does not move models") && warning.trim_end().ends_with("of rock.height"), "{warning}");
}

#[test]
fn a_file_where_a_folder_is_needed_stops_the_export_before_it_writes() {
    let dir = hills();
    dir.write("out/models", "mine");
    assert!(dir.stderr_of("export g.json --format godot -o out", 1).contains("models: it is a file"));
    assert_eq!(times(&dir, "out").len(), 1);
}

#[test]
fn a_bevy_crate_is_named_after_its_folder_and_its_shader_never_outruns_an_edited_struct() {
    let dir = hills();
    dir.run("export g.json --format bevy -o My-Sand");
    assert!(dir.read("My-Sand/Cargo.toml").contains("name = \"my_sand_look\""));
    let shader = dir.read("My-Sand/src/look.wgsl");
    dir.write("My-Sand/src/lib.rs", dir.read("My-Sand/src/lib.rs") + "// Mine.");
    dir.write("shaders/nodes/tint.wgsl", TINT.replace("amount: f32", "first: f32, amount: f32"));
    assert!(dir.stderr_of("export g.json --format bevy -o My-Sand", 1).contains("lib.rs: it has been edited"));
    assert_eq!(dir.read("My-Sand/src/look.wgsl"), shader);
}

#[test]
fn a_shader_export_replaces_no_foreign_file_beside_it() {
    let dir = TestDir::new();
    for foreign in ["k.manifest.json", "k.trail_path.bin"] {
        dir.write(foreign, "mine");
        assert!(
            dir.stderr_of("export journey --format hlsl -o k.hlsl", 1)
                .contains(&format!("{foreign}: no export wrote it"))
        );
        assert!(dir.read(foreign) == "mine" && !dir.path("k.hlsl").exists());
        fs::remove_file(dir.path(foreign)).unwrap();
    }
    dir.run("export journey --format hlsl -o k.hlsl");
    dir.run("export journey --format hlsl -o k.hlsl --set trail.path=[[0,0],[9,9]]");
}

#[test]
fn a_node_may_be_called_dunelab_and_a_group_in_godot_fog() {
    let dir = TestDir::with_graph(json!({
        "dunelab": node("rim", json!({})),
        "fog": node("fog", json!({ "color": wire("dunelab") })),
        "scene": node("scene", json!({ "surface": wire("fog") })),
    }));
    dir.run("export g.json --format glsl -o a.glsl");
    dir.run("export g.json --format godot -o out");
    assert!(dir.read("out/ground.gdshader").contains("group_uniforms fog;"));
}

#[test]
fn the_first_godot_export_names_the_post_nodes_that_it_lacks() {
    let dir = TestDir::new();
    assert!(
        dir.run("export storm --format godot --points 9 -o a").trim_end().ends_with("lacks these post nodes: dust")
    );
}

#[test]
fn a_godot_folder_holds_each_mesh_and_texture_once() {
    let path = repository().join("tests/fixtures/models/three.glb");
    let models: Vec<_> = (0..10).map(|index| wire(&format!("m{index}"))).collect();
    let mut nodes = json!({});
    for index in 0..10 {
        nodes[format!("m{index}")] = node("model", json!({ "path": path, "position": [index, 0, 0] }));
    }
    nodes["scene"] = node("scene", json!({ "models": models }));
    let dir = TestDir::with_graph(nodes);
    dir.run("export g.json --format godot -o out");
    let is_mesh = |name: &&String| dir.read(&format!("out/models/{name}")).contains("_surfaces");
    assert_eq!([times(&dir, "out/models").keys().filter(is_mesh).count(), times(&dir, "out/textures").len()], [2, 1]);
    assert_eq!(dir.read("out/scene.tscn").matches("parent=\"Models\"").count(), 20);
}

#[test]
fn a_licence_reaches_every_export_of_the_code_that_it_covers() {
    let dir = hills();
    dir.write(
        "shaders/lib/kit.wesl",
        "import super::vectors;\n/* Copyright X. \\\n   Keep this. */\nfn red() -> f32 { return 0.5; }",
    );
    dir.write("shaders/nodes/tint.wgsl", TINT.replace("0.2", "package::lib::kit::red()"));
    for (format, file) in [
        ("wgsl", ""),
        ("glsl", ""),
        ("hlsl", ""),
        ("msl", ""),
        ("godot", "/ground.gdshader"),
        ("bevy", "/src/look.wgsl"),
    ] {
        dir.run(&format!("export g.json --format {format} -o {format}"));
        let text = dir.read(&format!("{format}{file}"));
        assert!(text.contains("Copyright X.") && text.contains("Keep this."), "{format}");
    }
}

#[test]
fn a_set_of_textures_tiles_and_has_the_relief_that_its_normal_stands_for() {
    let dir = hills();
    // Waves of 2 cm from trough to crest, whose length does not divide the width.
    let waves = "fn wavy() -> Direction { return normalize(surface.normal / surface.normal.y - vec3f(0.2 * cos(20.0 * surface.position.x), 0, 0)); }";
    dir.write("shaders/nodes/wavy.wgsl", waves);
    let nodes = json!({ "wavy": node("wavy", json!({})), "shade": node("diffuse_contrast", json!({})), "paint": node("diffuse_contrast", json!({ "normal": wire("wavy"), "lit_color": "#C08040", "shadow_color": wire("shade") })) });
    dir.write("v.json", json!({ "version": 3, "extends": "g.json", "nodes": nodes }).to_string());
    let note = dir.run("export v.json --format textures --width 4 --size 256x256 -o set");
    assert!(note.contains("albedo from the value of paint.lit_color, normal from wavy"), "{note}");
    let open = |name: &str| dir.image(&format!("{name}.png")).into_rgba32f();
    let [albedo, normal, height, occlusion] = ["set/albedo", "set/normal", "set/height", "set/occlusion"].map(open);
    assert_eq!(albedo[(9, 9)].0.map(|channel| (255.0 * channel).round()), [192.0, 128.0, 64.0, 255.0]);
    let steps: Vec<f32> = (0..256).map(|x| (normal[((x + 1) % 256, 0)][0] - normal[(x, 0)][0]).abs()).collect();
    assert!(steps.iter().all(|step| *step < 0.045), "{steps:?}");
    // One wave in the middle, where nothing is blended. It has its crest at x = 0.0785 m, and its trough at 0.2356 m.
    let span: f32 = note.split("spans ").nth(1).unwrap().trim_end().trim_end_matches(" m").parse().unwrap();
    let [crest, trough] = [(133, 128), (143, 128)];
    assert!((span * (height[crest][0] - height[trough][0]) - 0.02).abs() < 0.002, "{note}");
    assert!(occlusion[crest][0] > 0.97 && occlusion[trough][0] < 0.9 && normal[(128, 128)][0] < 0.42);

    dir.run("export v.json --format textures --size 256x256 --packing terrain3d --roughness high --set high.high=-9 --set high.low=-10 -o packed");
    let [first, second] = ["packed/albedo_height", "packed/normal_roughness"].map(open);
    assert!(first[crest][0] == albedo[crest][0] && (first[crest][3] - height[crest][0]).abs() < 0.005);
    assert!((second[crest][0] - normal[crest][0]).abs() < 0.005 && second[crest][3] == 1.0);
    for (flag, cause) in [
        ("--normal high", "the normal needs a direction"),
        ("--albedo wavy", "the albedo needs a colour"),
        ("--height wavy", "the height needs a mask or a number"),
        ("--node wavy", "--node chooses a scene"),
    ] {
        assert!(dir.stderr_of(&format!("export v.json --format textures --size 8x8 {flag} -o bad"), 1).contains(cause));
    }
}

#[test]
fn a_web_page_is_compressed() {
    let dir = TestDir::new();
    dir.run("export journey --format web -o a.html");
    assert!(dir.read("a.html").len() < 5_000_000);
}
