//! `diff`, `sweep`, `fit`, `schema`, and graphs that are shared as one file.

use std::process::Command;

use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, node, repository, wire};

fn painted() -> TestDir {
    TestDir::with_graph(
        json!({ "paint": node("color", json!({ "value": "#FF0000" })), "scene": node("scene", json!({ "surface": wire("paint") })) }),
    )
}

#[test]
fn diff_says_what_changed_and_not_how_it_is_written() {
    let dir = painted();
    let nodes = json!({
        "paint": null,
        "rim": node("rim", json!({})),
        "scene": { "bypass": true, "inputs": { "surface": wire("rim"), "fov": 30, "sun_azimuth": 20.0, "sky": "#e8debf" } },
    });
    dir.write("v.json", json!({ "version": 1, "extends": "g.json", "nodes": nodes }).to_string());
    insta::assert_snapshot!(dir.run("diff g.json v.json"), @r"
    paint (color) is removed
    scene is bypassed
    scene.surface changes from a wire from paint to a wire from rim
    scene.fov changes from 45 to 30
    rim (rim) is added
    ");
    assert_eq!(dir.run("diff snow snow"), "no differences\n");
    dir.write("other/g.json", dir.read("g.json"));
    dir.write("other/shaders/nodes/color.wgsl", "fn color(value: Color) -> Color { return value.bgr; }");
    assert_eq!(dir.run("diff g.json other/g.json"), "the code in nodes/color.wgsl differs\n");
}

#[test]
fn a_change_to_a_missing_node_is_an_error_in_every_command() {
    let dir = TestDir::new();
    dir.write("v.json", r#"{ "version": 1, "extends": "journey", "nodes": { "ocen": { "inputs": { "power": 1 } } } }"#);
    for command in ["diff journey@1 v.json", "export v.json --format json -o out.json", "check v.json"] {
        assert!(dir.stderr_of(command, 1).contains("did you mean \"ocean\"?"), "{command}");
    }
}

#[test]
fn a_sweep_has_a_captioned_cell_for_each_combination() {
    let dir = painted();
    dir.run("sweep g.json --size 160x90 --vary paint.value=#000000..#FE0000:3 --vary scene.sky=0..1:2 -o sheet.png");
    let sheet = dir.image("sheet.png").into_rgb8();
    let across = sheet.width() / 3;
    let down = sheet.height() / 2;
    assert_eq!([0, 1, 2].map(|column| sheet[(column * across + 80, 80)][0]), [0, 127, 254]);
    assert_eq!([0, 1].map(|row| sheet[(80, row * down + 10)].0), [[0; 3], [255; 3]]);
    let caption = |column: u32| image::imageops::crop_imm(&sheet, column * (across - 2) + 6, 98, 160, 20).to_image();
    assert!(caption(0).pixels().any(|pixel| pixel[1] > 150) && caption(0) != caption(1));

    for (vary, status, expected) in [
        ("paint.value=1..2", 2, "expected ID.INPUT=FROM..TO:N"),
        ("paint.value=1..2:0", 2, "N must be"),
        ("paint.valeu=1..2:2", 1, "did you mean \"value\"?"),
        ("scene.fov=10..500:2", 1, "must be from"),
        ("scene.beyond=repeat..plain:2", 1, "no values between"),
        ("scene.fov=1..2:2 --vary scene.fov=1..2:2", 1, "two different inputs"),
    ] {
        assert!(dir.stderr_of(&format!("sweep g.json --vary {vary} -o bad.png"), status).contains(expected), "{vary}");
    }
}

#[test]
fn fit_writes_a_variant_that_leaves_locked_inputs_alone() {
    let dir = painted();
    dir.run("render g.json -o wanted.png --size 64x36 --set paint.value=#3060C0");
    dir.run("fit g.json --to wanted.png -o looks/blue.json --lock scene");
    let variant: Json = serde_json::from_str(&dir.read("looks/blue.json")).unwrap();
    assert!(variant["extends"] == "../g.json" && variant["nodes"].as_object().unwrap().keys().eq(["paint"]));
    let ground = dir.png("looks/blue.json --size 32x18")[(16, 15)].0;
    assert!(ground.iter().zip([0x30, 0x60, 0xC0]).all(|(found, wanted)| found.abs_diff(wanted) <= 4), "{ground:X?}");
    for (flags, expected) in [
        ("-o g.json", "the graph itself"),
        ("-o v.json --lock pain", "did you mean"),
        ("-o v.json --lock paint.value --lock scene.sky", "nothing to tune"),
    ] {
        assert!(dir.stderr_of(&format!("fit g.json --to wanted.png {flags}"), 1).contains(expected), "{flags}");
    }
}

#[test]
fn a_shared_graph_draws_the_same_pixels_in_an_empty_folder_and_writes_nothing() {
    let dir = TestDir::with_graph(json!({
        "ground": node("heightmap", json!({ "path": "maps/ground.r16" })),
        "material": node("material", json!({})),
        "scene": node("scene", json!({ "terrain": wire("ground"), "surface": wire("material") })),
        "lut": node("lut", json!({ "image": wire("scene"), "path": "maps/film.cube" })),
    }));
    dir.write("maps/ground.r16", (0..32).map(|index| index * 7).collect::<Vec<u8>>());
    dir.write("maps/film.cube", "LUT_3D_SIZE 2\n0 0 0\n0 1 0\n1 0 0\n1 1 0\n0 0 1\n0 1 1\n1 0 1\n1 1 1\n");
    dir.write("common/half.wgsl", "const HALF = 0.5;");
    dir.write(
        "shaders/nodes/deep/dim.wgsl",
        "#include \"../../../common/half.wgsl\"\nfn dim(c: Color) -> Color { return HALF * c; }",
    );
    dir.write("shaders/nodes/unused.wgsl", "fn unused() -> f32 { return 1.0; }");
    let inner = json!({ "map": node("texture", json!({ "path": "../grain.png" })), "dim": node("dim", json!({ "c": wire("map") })) });
    dir.write(
        "shaders/nodes/material.group.json",
        json!({ "version": 1, "group": { "outputs": { "out": "dim.out" } }, "nodes": inner }).to_string(),
    );
    image::RgbImage::from_fn(4, 4, |x, y| image::Rgb([60 * x as u8, 60 * y as u8, 200]))
        .save(dir.path("shaders/grain.png"))
        .unwrap();
    dir.write("v.json", r#"{ "version": 1, "extends": "g.json", "nodes": { "scene": { "inputs": { "fov": 30 } } } }"#);

    let text = dir.run("export v.json --format json -o -");
    let elsewhere = TestDir::new();
    assert!(!text.contains("extends") && !text.contains("unused") && !text.contains(dir.path("").to_str().unwrap()));
    elsewhere.write("inbox/shared.json", &text);
    assert!(elsewhere.png("inbox/shared.json --size 64x36") == dir.png("v.json --size 64x36"));
    assert_eq!([".", "inbox"].map(|folder| elsewhere.path(folder).read_dir().unwrap().count()), [2, 1]);
    assert_eq!(elsewhere.run("export inbox/shared.json --format json -o -"), text);

    let diff = || dir.run(&format!("diff v.json {}", elsewhere.path("inbox/shared.json").display()));
    assert_eq!(diff(), "no differences\n");
    dir.write("maps/ground.r16", [0; 32]);
    image::RgbImage::new(4, 4).save(dir.path("shaders/grain.png")).unwrap();
    assert!(diff().contains("ground.path changes") && diff().contains("material.group.json differs"));

    elsewhere.write("shaders/nodes/dim.wgsl", "fn dim(c: Color) -> Color { return c; }");
    assert!(
        elsewhere
            .stderr_of("check inbox/shared.json", 0)
            .contains("in place of the graph's embedded nodes/deep/dim.wgsl")
    );
}

#[test]
fn a_file_of_the_recipients_that_changes_embedded_code_is_named() {
    let dir = TestDir::new();
    let embedded = json!({ "shaders": { "nodes/n.wesl": "fn n() -> f32 { @if(A) return 1.0; @else return 0.5; }" } });
    let nodes = json!({ "n": { "type": "n" }, "scene": { "type": "scene" } });
    dir.write("g.json", json!({ "version": 3, "nodes": nodes, "output": "scene", "embedded": embedded }).to_string());
    assert!(!dir.stderr_of("check g.json", 0).contains("shared"));
    dir.write("shaders/features.wesl", "const A = true;");
    assert!(dir.stderr_of("check g.json", 0).contains("features.wesl, which was not shared with them"));
}

#[test]
fn the_published_schema_is_current_passes_every_preset_and_catches_mistakes() {
    let dir = TestDir::new();
    let root = repository();
    let schema = root.join("docs/graph.schema.json");
    assert!(std::fs::read_to_string(&schema).unwrap() == dir.run("schema"), "run scripts/references");
    let accepts = |files: Vec<std::path::PathBuf>| {
        let instances = files.into_iter().flat_map(|file| ["-i".into(), file]);
        Command::new("/usr/bin/python3")
            .args(["-m", "jsonschema"])
            .args(instances)
            .arg(&schema)
            .output()
            .expect("Python; run scripts/test")
            .status
            .success()
    };
    let presets = root.join("graphs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    assert!(accepts(presets.chain([root.join("shaders/nodes/sand_light.group.json")]).collect()));
    for mistake in [node("rim", json!({ "pwoer": 1 })), node("rim", json!({ "color": "red" })), json!({ "inputs": {} })]
    {
        dir.write("bad.json", json!({ "version": 1, "nodes": { "a": mistake } }).to_string());
        assert!(!accepts(vec![dir.path("bad.json")]), "{mistake}");
    }
}

#[test]
fn a_variant_away_from_its_base_is_told_where_the_missing_nodes_are() {
    let dir = TestDir::with_graph(json!({ "custom": node("custom", json!({})), "scene": node("scene", json!({})) }));
    let elsewhere = TestDir::new();
    dir.write("shaders/nodes/custom.wgsl", "fn custom() -> f32 { return 1.0; }");
    elsewhere.write("in/v.json", json!({ "version": 1, "extends": dir.path("g.json") }).to_string());
    let flag = format!("--shaders {}", dir.path("shaders").display());
    assert!(elsewhere.stderr_of("check in/v.json", 1).contains(&flag));
    assert!(!elsewhere.stderr_of(&format!("check in/v.json {flag}"), 0).contains("--shaders"));
}
