//! What must hold on drivers other than the usual one.

use serde_json::json;

use crate::test_dir::{TestDir, mean_difference, node, wire};

#[test]
fn without_vulkan_opengl_draws_the_same_picture() {
    let dir = TestDir::new();
    let expected = dir.png("snow --size 160x90");
    let without_vulkan = |line| {
        let mut command = dir.command(line);
        let output = command.env("VK_ICD_FILENAMES", "none.json").env("VK_DRIVER_FILES", "none.json").output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    without_vulkan("render snow --size 160x90 -o gl.png");
    let found = dir.image("gl.png").into_rgb8();
    let difference = mean_difference(&expected, &found);
    assert!(difference < 1.0, "{difference}");
}

#[test]
fn opengl_leaves_no_hole_in_the_ground_and_draws_mip_levels() {
    let dir = TestDir::with_graph(json!({
        "hills": node("heightfield", json!({ "height": 12 })),
        "scene": node("scene", json!({ "terrain": wire("hills"), "surface": 0, "sky": 1 })),
        "blur": node("blur", json!({ "image": wire("scene"), "width": 0.02 })),
    }));
    assert!(dir.command("render g.json --samples 1 -o gl.png").env("WGPU_BACKEND", "gl").status().unwrap().success());
    let found = dir.image("gl.png").into_rgb8();
    assert!(found.iter().zip(dir.png("g.json --samples 1").iter()).all(|(a, b)| a.abs_diff(*b) <= 3));
}

#[test]
fn valid_wgsl_has_the_values_of_its_specification_on_vulkan_and_opengl() {
    let dir = TestDir::with_graph(
        json!({ "n": node("spec_values", json!({})), "scene": node("scene", json!({ "surface": wire("n") })) }),
    );
    dir.write("shaders/nodes/spec_values.wgsl", include_str!("../fixtures/spec_values.wgsl"));
    for backend in ["vulkan", "gl"] {
        let output = dir.command("probe g.json --size 16x9 --at 8,8").env("WGPU_BACKEND", backend).output().unwrap();
        let values: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(values["n"]["out"], json!([0.0, 1.0, 0.0]), "{backend}");
    }
}

#[test]
fn an_endless_loop_fails_every_command_that_draws_and_writes_nothing() {
    let dir = TestDir::with_graph(json!({
        "stuck": node("spin", json!({})),
        "scene": node("scene", json!({ "surface": wire("stuck") })),
    }));
    dir.write(
        "shaders/nodes/spin.wgsl",
        "fn spin() -> f32 {\n    var x = 0.0;\n    while x < 1.0 {}\n    return x;\n}",
    );
    for line in [
        "render g.json -o out.png",
        "render g.json --frames 0..3 -o out#.png",
        "probe g.json",
        "profile g.json",
        "export g.json --format map --node stuck -o out.png",
    ] {
        let stderr = dir.stderr_of(line, 1);
        assert!(
            stderr.contains("spin.wgsl:3:5") && stderr.contains("node \"stuck\": this loop did not end"),
            "{stderr}"
        );
    }
    assert!(!dir.path("out.png").exists() && !dir.path("out0.png").exists());
}
