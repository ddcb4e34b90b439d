//! What users stored with each release keeps its look. That release rendered the pictures that these tests compare with.

use std::fs;
use std::path::Path;

use image::{RgbImage, imageops};

use crate::format_v1::{releases, version_1};
use crate::test_dir::{TestDir, copy_folder, mean_difference};

/// The greatest mean difference in 8-bit levels. Each edit in `looks/edits` moves the picture by 9 or more.
const TOLERANCE: f64 = 3.0;
/// Pictures are reduced by this factor first, so that single grains and sparks do not count.
const REDUCTION: u32 = 8;

#[track_caller]
fn assert_looks_like(dir: &TestDir, graph: &str, render: &str) {
    let expected = dir.image(&format!("looks/renders/{render}.png")).into_rgb8();
    let found = dir.png(&format!("{graph} --size {}x{}", expected.width(), expected.height()));
    let reduce = |image: &RgbImage| imageops::thumbnail(image, image.width() / REDUCTION, image.height() / REDUCTION);
    let mean = mean_difference(&reduce(&expected), &reduce(&found));
    assert!(mean <= TOLERANCE, "{graph} differs from {render}.png by {mean:.2} levels");
}

fn use_crlf(folder: &Path) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            use_crlf(&path);
        } else {
            fs::write(&path, fs::read_to_string(&path).unwrap().replace('\n', "\r\n")).unwrap();
        }
    }
}

#[test]
fn a_variant_of_each_released_preset_keeps_its_look() {
    for dir in releases() {
        for line in dir.read("presets.txt").lines() {
            let (name, _) = line.split_once(':').unwrap();
            assert_looks_like(&dir, &format!("looks/variants/{name}.json"), name);
        }
    }
}

#[test]
fn an_untouched_project_keeps_its_look_and_gets_no_warning() {
    for dir in releases() {
        assert_looks_like(&dir, "looks/project/graphs/journey.json", "project");
        assert_eq!(dir.run("check looks/project/graphs/journey.json --json"), "[]\n");
    }
}

#[test]
fn a_project_with_crlf_line_endings_keeps_its_look_and_gets_no_warning() {
    for dir in releases() {
        use_crlf(&dir.path("looks/project"));
        assert_looks_like(&dir, "looks/project/graphs/journey.json", "project_crlf");
        assert_eq!(dir.run("check looks/project/graphs/journey.json --json"), "[]\n");
    }
}

#[test]
fn a_project_with_an_edited_node_library_file_and_passes_keeps_its_look() {
    for dir in releases() {
        copy_folder(&dir.path("looks/edits"), &dir.path("looks/project"));
        assert_looks_like(&dir, "looks/project/graphs/journey.json", "project_edited");
    }
}

#[test]
fn an_edited_vertex_shader_of_release_1_keeps_its_effect() {
    let dir = version_1();
    let graph = "looks/project/graphs/journey.json";
    let path = "looks/project/shaders/passes/geometry.wgsl";
    // It passes a value of its own on to the fragment shader.
    let edited = dir
        .read(path)
        .replace("@location(2) sunlight: f32,\n", "@location(2) sunlight: f32,\n    @location(3) tilt: f32,\n")
        .replace("offset, gradient, sunlight);", "offset, gradient, sunlight, 0.15);")
        .replace("return vec4f(gradient,", "return vec4f(gradient + vec2f(corner.tilt, 0.0),");
    dir.write(path, &edited);
    assert_eq!(dir.run(&format!("check {graph} --json")), "[]\n");
    let draw = || dir.png(&format!("{graph} --size 64x36"));
    let through_varying = draw();
    dir.write(path, dir.read("looks/edits/shaders/passes/geometry.wgsl"));
    assert!(draw() == through_varying);
    dir.write(path, edited.replace("let lifted = offset +", "let lifted = offset - vec3f(0.0, 30.0, 0.0) +"));
    assert!(draw() != through_varying);
}
