//! `render --frames` into videos, and resuming a sequence. ffmpeg decodes what was written.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::test_dir::{ChildGuard, TestDir, node, wait_for, wire};

/// The whole picture is orange at 0 s and blue from 1 s on.
fn fading() -> TestDir {
    TestDir::with_graph(json!({
        "tint": node("color", json!({ "value": { "keys": [[0, "#E08040"], [1, "#2040C0"]] } })),
        "scene": node("scene", json!({ "surface": wire("tint"), "sky": wire("tint") })),
    }))
}

fn run_tool(dir: &TestDir, line: &str) -> Vec<u8> {
    let mut words = line.split(' ');
    let output = Command::new(words.next().unwrap()).args(words).current_dir(dir.path("")).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn names_in(dir: &TestDir, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(dir.path(folder)).into_iter().flatten();
    let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn each_video_format_has_every_frame_its_colours_and_its_length() {
    let dir = fading();
    for (name, [width, height]) in
        [("a.gif", [33, 18]), ("a.mp4", [32, 18]), ("odd.mp4", [33, 19]), ("a.webm", [33, 19])]
    {
        dir.run(&format!("render g.json --size {width}x{height} --samples 1 --frames 0..14 --fps 12 -o {name}"));
        let pixels =
            run_tool(&dir, &format!("ffmpeg -v error -i {name} -vsync passthrough -f rawvideo -pix_fmt rgb24 -"));
        assert_eq!(pixels.len(), 15 * width * height * 3, "{name}");
        let ends = pixels[..3].iter().chain(&pixels[14 * width * height * 3..][..3]);
        assert!(
            ends.clone().zip([0xE0, 0x80, 0x40, 0x20, 0x40, 0xC0]).all(|(a, b)| a.abs_diff(b) <= 4),
            "{name}: {ends:?}"
        );
        let seconds = run_tool(&dir, &format!("ffprobe -v error -show_entries format=duration -of csv=p=0 {name}"));
        assert!((String::from_utf8(seconds).unwrap().trim().parse::<f32>().unwrap() - 1.25).abs() < 0.011, "{name}");
    }
}

#[test]
fn what_keeps_a_video_from_being_written_is_said_before_anything_is_drawn() {
    let dir = fading();
    fs::create_dir(dir.path("folder.gif")).unwrap();
    for (flags, expected) in [
        ("--frames 0..9 -o a.mp4", "needs ffmpeg"),
        ("--frames 0..9 --fps 200 -o a.gif", "100 frames a second"),
        ("--frames 0..9 -o folder.gif", "directory"),
        ("-o a.gif", "needs --frames"),
        ("--frames 0..9 -o a.mov", "a video's in .mp4"),
        ("--frames 0..9 --fps 60 -o a.gif", "over 50 frames a second"),
    ] {
        // With no backend, drawing would give another error.
        let output = dir
            .command(&format!("render g.json {flags}"))
            .env("PATH", "")
            .env("WGPU_BACKEND", "none")
            .output()
            .unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(1) && message.contains(expected), "{message}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_stopped_run_leaves_an_old_video_alone_and_no_other_file() {
    for (name, signal) in [("a.mp4", "INT"), ("a.gif", "KILL"), ("a.webm", "TERM")] {
        let dir = fading();
        dir.write(&format!("out/{name}"), "old");
        fs::create_dir(dir.path("temp")).unwrap();
        let mut command = dir.command(&format!("render g.json --size 32x18 --frames 0..9999999 -o out/{name}"));
        let mut render = ChildGuard(command.env("TMPDIR", dir.path("temp")).stderr(Stdio::null()).spawn().unwrap());
        let threads = format!("/proc/{}/task", render.0.id());
        let is_encoder =
            |thread: fs::DirEntry| fs::read_to_string(thread.path().join("comm")).is_ok_and(|name| name == "encode\n");
        wait_for("a frame", || {
            (0..2000).any(|_| fs::read_dir(&threads).unwrap().flatten().any(is_encoder)).then_some(())
        });
        assert!(
            Command::new("sh").arg("-c").arg(format!("kill -{signal} {}", render.0.id())).status().unwrap().success()
        );
        assert!(!render.0.wait().unwrap().success());
        assert!(
            dir.read(&format!("out/{name}")) == "old"
                && names_in(&dir, "out") == [name]
                && names_in(&dir, "temp").is_empty()
        );
    }
}

#[test]
fn skip_existing_draws_only_the_missing_frames() {
    let dir = fading();
    dir.write("out/f1.png", "kept");
    dir.write("out/f2.png", "");
    dir.run("render g.json --size 8x8 --frames 0..3 --fps 3 --skip-existing -o out/f#.png");
    dir.write("a.gif", "old");
    assert!(dir.stderr_of("render g.json --frames 0..3 --skip-existing -o a.gif", 0).contains("nothing is drawn"));
    assert_eq!(names_in(&dir, "out"), ["f0.png", "f1.png", "f2.png", "f3.png"]);
    assert!(dir.read("out/f1.png") == "kept" && image::open(dir.path("out/f2.png")).is_ok());
    assert_eq!(dir.image("out/f3.png").into_rgb8()[(0, 0)].0, [0x20, 0x40, 0xC0]);
}

#[test]
fn the_sunset_example_becomes_a_video() {
    let dir = TestDir::copy_of("examples/sunset");
    let line = "render sunset.json --size 64x36 --samples 1 --frames 0..2 --fps 0.25 --set dunes.steps=5 -o a.mp4";
    assert_eq!(dir.stderr_of(line, 0), "");
    let pixels = run_tool(&dir, "ffmpeg -v error -i a.mp4 -vsync passthrough -f rawvideo -pix_fmt rgb24 -");
    let sky_green: Vec<u8> = pixels.chunks(64 * 36 * 3).map(|frame| frame[1]).collect();
    assert!(sky_green.len() == 3 && sky_green.is_sorted_by(|a, b| *a > b + 20), "{sky_green:?}");
}
