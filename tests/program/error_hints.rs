//! Common mistakes of a new user: each message suggests the fix, and no file is lost.

use std::fs;

use serde_json::json;

use crate::test_dir::{TestDir, node, wire};

#[test]
fn no_output_replaces_a_file_that_the_graph_is_made_from() {
    let dir = TestDir::with_graph(json!({
        "ground": node("heightmap", json!({ "path": "in_0.png" })),
        "custom": node("custom", json!({})),
        "scene": node("scene", json!({ "terrain": wire("ground"), "surface": wire("custom") })),
    }));
    image::RgbImage::new(16, 16).save(dir.path("in_0.png")).unwrap();
    fs::copy(dir.path("in_0.png"), dir.path("photo.png")).unwrap();
    dir.write("shaders/lib/half.wgsl", "const HALF = 0.5;");
    dir.write("shaders/nodes/custom.wgsl", "#include \"../lib/half.wgsl\"\nfn custom() -> f32 { return HALF; }");
    let sources = || {
        ["in_0.png", "shaders/lib/half.wgsl", "shaders/nodes/custom.wgsl"].map(|name| fs::read(dir.path(name)).unwrap())
    };
    let before = sources();
    for command in [
        "render g.json -o in_0.png",
        "render g.json --frames 0..1 -o in_#.png",
        "sweep g.json --vary scene.fov=10..20:2 -o ./in_0.png",
        "fit g.json --to photo.png -o in_0.png",
        "export g.json --format heightmap -o in_0.png",
        "export g.json --format map --node custom -o in_0.png",
        "export g.json --format wgsl -o shaders/nodes/custom.wgsl",
        "export g.json --format json -o shaders/lib/half.wgsl",
    ] {
        assert!(dir.stderr_of(command, 1).contains("choose another name"), "{command}");
    }
    assert!(sources() == before);
}

#[test]
fn a_bypassed_scene_draws_an_empty_picture_and_says_why() {
    let dir = TestDir::new();
    let flags = "journey@1 --set scene.bypass=true";
    for command in ["check", "render --size 8x8 -o out.png", "render --size 8x8 -o out.png --node rim", "probe"] {
        assert!(dir.stderr_of(&format!("{command} {flags}"), 0).contains("so the image is empty"), "{command}");
    }
}

#[test]
fn a_mistake_on_the_command_line_gets_a_suggested_fix() {
    let dir = TestDir::new();
    dir.run("new sand");
    dir.write("types.json", r#"{ "version": 1, "nodes": { "a": { "type": "diffuse" } } }"#);
    dir.write("windows.json", r#"{ "version": 1, "name": "C:\pictures" }"#);
    for (command, status, hint) in [
        ("rendr snow -o a.png", 2, "did you mean \"render\"?"),
        ("render sand -o a.png", 1, "did you mean sand/graphs/journey.json?"),
        ("check journey --shaders sand", 0, "did you mean --shaders sand/shaders?"),
        ("nodes --shaders sand/shaders/nodes", 0, "did you mean --shaders sand/shaders?"),
        ("check journey --set rim.power=.5", 1, "write 0.5"),
        ("check types.json", 1, "did you mean \"diffuse_contrast\"?"),
        ("check windows.json", 1, r"write / or \\"),
    ] {
        let stderr = dir.stderr_of(command, status);
        assert!(stderr.contains(hint), "{command}: {stderr}");
    }
    assert_eq!(dir.stderr_of("check journey --shaders sand/shaders", 0), "");
    dir.write("nodes/n.wgsl", "fn n() -> f32 { return 1.0; }");
    assert!(dir.stderr_of("check journey --shaders nodes", 0).contains("did you mean --shaders .?"));
}

#[test]
fn a_mistake_in_a_node_file_gets_a_suggested_fix() {
    let noisy = "fn n() -> f32 { return value_noise(vec2f(), 0); }";
    for (name, text, hint) in [
        ("deep/n", noisy, "add #include \"../../lib/noise.wgsl\""),
        ("deep/n", &format!("#include \"../lib/noise.wgsl\"\n{noisy}"), "write #include \"../../lib/noise.wgsl\""),
        ("n", &format!("#include \"lib/noise.wgsl\"\n{noisy}"), "write #include \"../lib/noise.wgsl\""),
        ("wet-sand", "fn wet_sand() -> f32 { return 1.0; }", "give the file the name of its node's function"),
        (
            "n",
            "fn n(\nx: f32, // 4 [0, 9] Metres.\n) -> f32 { return x; }",
            "n.wgsl:2:9: warning: this is read as help",
        ),
        ("n", "/// @catgory Light\nfn n() -> f32 { return 1.0; }", "did you mean \"@category\"?"),
    ] {
        let dir = TestDir::new();
        dir.write(&format!("shaders/nodes/{name}.wgsl"), text);
        let stderr = dir.stderr_of("check journey", 0);
        assert!(stderr.contains(hint), "{text}: {stderr}");
    }
}
