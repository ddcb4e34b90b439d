//! `probe --locals`, `render --local`, the line of a NaN, and `check --watch`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value as Json, json};

use crate::test_dir::{ChildGuard, TestDir, node, wire};

const SUMS: &str = "struct Pair { count: u32, mean: vec2f }
fn halve(value: ptr<function, f32>) { let before = *value; *value = before / 2.0; }
fn first_above(limit: f32) -> f32 {
    for (var i = 1; i < 100; i++) {
        let square = f32(i * i);
        if square > limit { return square; }
    }
    let never = 1.0;
    return never;
}
fn sums(a: f32, turns: u32) -> f32 {
    let x = 3.0 * a;
    var total = x;
    for (var i = 0u; i < turns; i++) {
        let x = f32(i) + a;
        total += x * x;
    }
    if a < 0.0 { let negative = -a; return negative; } else if a > 100.0 { total = 0.0; }
    var half = total;
    halve(&half);
    let alias_of_half = &half;
    *alias_of_half += 1.0;
    var steps = 0;
    loop { if steps == 3 { break; } continuing { steps++; break if steps > 9; } }
    switch turns { case 4u: { var parts = vec3f(a); parts.y = 7.0; } default: {} }
    let pair = Pair(4000000000u, vec2f(x, -1.0));
    let is_large = total > 10.0;
    return first_above(total);
}";

fn sums() -> TestDir {
    let dir = TestDir::with_graph(json!({
        "before": node("sums", json!({ "a": -1.5 })),
        "after": node("sums", json!({ "a": wire("before"), "turns": 4 })),
        "scene": node("scene", json!({ "surface": wire("after") })),
    }));
    dir.write("shaders/nodes/sums.wgsl", SUMS);
    dir
}

#[test]
fn locals_equal_the_same_sums_in_rust_through_shadowing_loops_pointers_and_helpers() {
    let a = 1.5_f64;
    let total = 3.0 * a + (0..4).map(|i| (f64::from(i) + a).powi(2)).sum::<f64>();
    let root = (1..).find(|i| f64::from(i * i) > total).unwrap();
    let expected = json!({
        "x": [3.0 * a], "total": [total], "i": [3], "x@15": [3.0 + a], "half": [total / 2.0 + 1.0], "steps": [3],
        "parts": [a, 7.0, a], "pair": [4_000_000_000_u32, 3.0 * a, -1.0], "is_large": [1],
        "before": [total], "i@4": [root], "square": [f64::from(root * root)],
    });
    assert_eq!(sums().json("probe g.json --size 8x8 --locals after"), expected);
}

#[test]
fn what_follows_an_early_return_has_no_value() {
    let expected = json!({ "x": [-4.5], "total": [-4.5], "negative": [1.5] });
    assert_eq!(sums().json("probe g.json --size 8x8 --locals before"), expected);
}

#[test]
fn a_groups_locals_are_named_after_its_nodes() {
    let dir = TestDir::with_graph(json!({
        "light": node("sand_light", json!({})),
        "scene": node("scene", json!({ "surface": wire("light") })),
    }));
    let view = "g.json --size 16x16";
    let outputs = dir.json(&format!("probe {view} --at 8,15"));
    let grazing = &dir.json(&format!("probe {view} --at 8,15 --locals light/rim"))["grazing"];
    assert_eq!(dir.json(&format!("probe {view} --at 8,15 --locals light"))["rim/grazing"], *grazing);
    assert!(outputs["light/rim"].is_object() && grazing[0].as_f64().unwrap() > 0.0);
    let picture = dir.exr(&format!("{view} --samples 1 --node light --local rim/grazing"));
    assert!((f64::from(picture[(8, 15)][0]) - grazing[0].as_f64().unwrap()).abs() < 1e-3);
}

#[test]
fn a_local_is_drawn_and_an_unknown_name_lists_the_others() {
    let dir = sums();
    let color = |local: &str| dir.exr(&format!("g.json --size 8x8 --node after --local {local}"))[(4, 7)].0;
    assert_eq!(["parts", "x", "x@15", "i@4"].map(|local| color(local)[1]), [7.0, 4.5, 4.5, 7.0]);
    assert_eq!(color("negative")[..3], [0.0; 3]);
    let message = dir.stderr_of("render g.json --node after --local totl -o out.png", 1);
    assert!(message.contains("it has x, total, i, x@15") && message.contains("did you mean \"total\""), "{message}");
    assert!(dir.stderr_of("probe g.json --locals scene", 1).contains("not written in WGSL"));
    assert!(dir.stderr_of("probe g.json --locals after --set after.bypass=true", 1).contains("bypassed"));
    dir.stderr_of("render g.json --local x -o out.png", 2);
}

#[test]
fn a_post_node_has_locals_whether_it_reads_one_pixel_or_the_whole_image() {
    let dir = TestDir::with_graph(json!({
        "scene": node("scene", json!({ "surface": [0.25, 0.5, 1], "sky": [2, 2, 2] })),
        "double": node("double", json!({ "image": wire("scene") })),
        "flip": node("flip", json!({ "image": wire("double") })),
    }));
    dir.write(
        "shaders/nodes/double.wgsl",
        "fn double(image: Image) -> Image { let twice = 2.0 * image; return twice; }",
    );
    let flip =
        "fn flip(image: WholeImage) -> Image { let other = image_at(image, 1.0 - surface.screen); return -other; }";
    dir.write("shaders/nodes/flip.wgsl", format!("#include \"../lib/image.wgsl\"\n{flip}"));
    let locals = |id: &str| dir.json(&format!("probe g.json --size 32x32 --at 5,31 --locals {id}"));
    assert_eq!(
        [locals("double"), locals("flip")],
        [json!({ "twice": [0.5, 1.0, 2.0] }), json!({ "other": [4.0, 4.0, 4.0] })]
    );
    assert_eq!(dir.exr("g.json --size 32x32 --node flip --local other")[(5, 31)].0, [4.0, 4.0, 4.0, 1.0]);
}

#[test]
fn a_nan_is_traced_to_the_statement_that_made_it() {
    let code = "fn root(x: f32) -> f32 {
        let kept = x + 1.0;
        return sqrt(kept);
    }
    fn bad(a: f32, b: f32, c: f32, d: f32, e: f32) -> f32 {
        let unused = log(a - 100.0);
        var sum = root(a);
        for (var i = 0; i < 3; i++) {
            let term = sqrt(b - f32(i));
            sum += term;
        }
        let passed = root(sqrt(c));
        var reused = unused;
        reused = 1.0;
        reused += sqrt(e);
        return sum + passed + reused + sqrt(d);
    }";
    let dir = TestDir::with_graph(json!({
        "bad": node("bad", json!({ "b": 5 })),
        "scene": node("scene", json!({ "surface": wire("bad") })),
    }));
    dir.write("shaders/nodes/bad.wgsl", code);
    for (input, line) in [("a=-2", 3), ("b=1.5", 9), ("c=-1", 12), ("d=-1", 16), ("e=-1", 15)] {
        let stderr = dir.stderr_of(&format!("render g.json --size 16x16 -o out.png --set bad.{input}"), 0);
        assert!(stderr.contains(&format!("bad.wgsl:{line}:")) && stderr.contains("node \"bad\""), "{input}: {stderr}");
    }
    let locals: Json = dir.json("probe g.json --size 16x16 --locals bad");
    assert_eq!(locals["unused"], json!(["NaN"]));
}

#[test]
fn check_watch_prints_one_line_for_each_problem_after_each_save() {
    let dir = sums();
    let mut child = ChildGuard(dir.command("check g.json --watch").stdout(Stdio::piped()).spawn().unwrap());
    let mut lines = BufReader::new(child.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut round = || {
        assert_eq!(lines.next().unwrap(), "dunelab: checking");
        lines.by_ref().take_while(|line| !line.starts_with("dunelab: checked")).collect::<Vec<_>>()
    };
    assert!(round().is_empty());
    dir.write("new.wgsl", SUMS.replace("3.0 * a", "3.0 * b"));
    std::fs::rename(dir.path("new.wgsl"), dir.path("shaders/nodes/sums.wgsl")).unwrap();
    let problems = round();
    assert!(problems.len() == 1 && problems[0].starts_with("shaders/nodes/sums.wgsl:12:19: error: "), "{problems:?}");
}
