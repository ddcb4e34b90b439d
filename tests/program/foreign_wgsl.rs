//! WGSL as other people write it.

use serde_json::json;

use crate::test_dir::{TestDir, node, wire};

/// Two nodes of the type `n`, which are added on the ground.
fn two_of(code: &str) -> TestDir {
    let dir = TestDir::with_graph(json!({
        "first": node("n", json!({})),
        "second": node("n", json!({})),
        "sum": node("combine", json!({ "a": wire("first"), "b": wire("second"), "mode": "add" })),
        "scene": node("scene", json!({ "surface": wire("sum") })),
    }));
    dir.write("shaders/nodes/n.wgsl", code);
    dir
}

/// Checks that each node gives a quarter, in the probe and in the picture, and that the graph exports.
#[track_caller]
fn assert_each_gives_a_quarter(dir: &TestDir) {
    assert_eq!(dir.stderr_of("check g.json", 0), "");
    let values = dir.json("probe g.json --size 16x9");
    assert_eq!([&values["first"]["out"], &values["second"]["out"]], [&json!([0.25]); 2]);
    assert_eq!(dir.exr("g.json --size 16x9").get_pixel(8, 8)[0], 0.5);
    for language in ["wgsl", "glsl", "hlsl", "msl"] {
        dir.run(&format!("export g.json --format {language} -o out.txt"));
    }
}

#[test]
fn two_nodes_do_not_share_a_private_variable() {
    for code in [
        "var<private> total = 0.125; fn n() -> f32 { total += 0.125; return total; }",
        "var<private> v: array<f32, 2>; fn add(to: ptr<private, array<f32, 2>>) { to[1] += 0.25; }
         fn n() -> f32 { add(&v); return v[1]; }",
        "#include \"../lib/counter.wgsl\"\nfn n() -> f32 { return next(); }",
    ] {
        let dir = two_of(code);
        dir.write(
            "shaders/lib/counter.wgsl",
            "var<private> count: f32; fn next() -> f32 { (count) += 1; return count / 4; }",
        );
        assert_each_gives_a_quarter(&dir);
    }
}

#[test]
fn directives_overrides_and_half_floats_work_in_a_node_and_in_a_library() {
    for code in [
        "enable f16;\nfn n(\n x: f16, // = 0.5\n) -> f16 { let v = vec2h(x, 0.5h); return v.x * v.y; }",
        "const ID = 7; @id(ID) override GAIN = 0.25; fn n() -> f32 { return GAIN; }",
        "#include \"../lib/theirs.wgsl\"\ndiagnostic(warning, derivative_uniformity);\nfn n() -> f32 { return quarter(); }",
    ] {
        let dir = two_of(code);
        let library = "#define_import_path their::maths\n\ndiagnostic(off, derivative_uniformity);\n\
            override WHOLE: f32 = 1;\nfn quarter() -> f32 { return WHOLE / 4; }";
        dir.write("shaders/lib/theirs.wgsl", library);
        assert_each_gives_a_quarter(&dir);
        // A directive would be out of place where the export is pasted below other code.
        assert!(!dir.run("export g.json --format wgsl -o -").contains("\ndiagnostic("));
    }
}

#[test]
fn a_colour_in_levels_of_255_gets_a_warning_with_its_hex_code() {
    let dir = two_of("fn n(\n tint: Color, // = [200, 100, 0]\n) -> Color { return tint; }");
    let warnings = dir.stderr_of("check g.json --set scene.sky=[255,170,136] --set first.tint=[4,2,1]", 0);
    assert!(warnings.contains("\"#FFAA88\"") && warnings.contains("n.wgsl:2:2: warning"), "{warnings}");
    assert!(warnings.contains("\"#C86400\"") && warnings.matches("warning").count() == 2, "{warnings}");
}

#[test]
fn what_only_a_pixel_can_do_is_refused_at_its_line_in_a_lift() {
    for (statement, cause) in [
        ("return dpdx(surface.position.x);", "derivative"),
        ("if surface.time > 1.0 { discard; } return 0.0;", "discard"),
        ("return textureSample(picture, tiling, vec2f()).x;", "textureSampleLevel"),
    ] {
        let dir =
            two_of(&format!("#include \"../lib/textures.wgsl\"\nfn n(picture: Texture) -> f32 {{\n{statement}\n}}"));
        dir.run("check g.json");
        let error = dir.stderr_of(r#"check g.json --set scene.lift={"from":"first"}"#, 1);
        assert!(error.contains("n.wgsl:3:") && error.contains("lift") && error.contains(cause), "{error}");
    }
}

#[test]
fn a_terrain_or_a_track_cannot_be_filtered() {
    for (ty, read) in
        [("Terrain", "textureSampleLevel(t, tiling, vec2f(), 0.0)"), ("Track", "sample_picture(t, vec2f(), 0.0)")]
    {
        let dir = two_of(&format!("#include \"../lib/textures.wgsl\"\nfn n(t: {ty}) -> f32 {{\nreturn {read}.x;\n}}"));
        let error = dir.stderr_of("check g.json", 1);
        assert!(error.contains("n.wgsl:3:") && error.contains("textureLoad"), "{error}");
    }
}
