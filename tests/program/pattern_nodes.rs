//! The pattern, colour, maths and vector nodes, by their values.

use image::Rgba32FImage;
use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, node, wire};

/// Each case is a node's type, its inputs, and the numbers of all its outputs.
#[track_caller]
fn assert_values(cases: &[(&str, Json, &[f64])]) {
    let mut nodes: Json = cases
        .iter()
        .enumerate()
        .map(|(index, (kind, inputs, _))| (format!("n{index}"), node(kind, inputs.clone())))
        .collect();
    nodes["scene"] = node("scene", json!({}));
    let probed = TestDir::with_graph(nodes).json("probe g.json");
    for (index, (kind, inputs, expected)) in cases.iter().enumerate() {
        let outputs = probed[format!("n{index}")].as_object().unwrap().values();
        let found: Vec<f64> =
            outputs.flat_map(|numbers| numbers.as_array().unwrap()).map(|number| number.as_f64().unwrap()).collect();
        let is_close = found.len() == expected.len() && found.iter().zip(*expected).all(|(a, b)| (a - b).abs() < 1e-3);
        assert!(is_close, "{kind} {inputs}: {found:?}, not {expected:?}");
    }
}

/// An output seen from above, over 16 m at 8 texels to the metre.
fn map(dir: &TestDir, output: &str) -> Rgba32FImage {
    dir.run(&format!("export g.json --format map --size 128x128 --width 16 -o map.exr --node {output}"));
    dir.image("map.exr").into_rgba32f()
}

#[test]
fn maths_nodes_give_the_textbook_values() {
    let math = |operation: &str, value: f64| json!({ "operation": operation, "value": value });
    let compare = |operation: &str, a: f64| json!({ "operation": operation, "a": a, "b": 2 });
    assert_values(&[
        ("math", math("floor", -1.25), &[-2.0]),
        ("math", math("fract", -1.25), &[0.75]),
        ("math", math("round", 2.5), &[3.0]),
        ("math", math("sqrt", -4.0), &[0.0]),
        ("math", math("log", 0.0), &[0.0]),
        ("math", math("reciprocal", 0.0), &[0.0]),
        ("math", math("acos", 2.0), &[0.0]),
        ("math", math("degrees", 1.0), &[57.2958]),
        ("math", json!({ "value": [-1, 2] }), &[1.0, 2.0]),
        ("smoothstep", json!({ "value": 1.5, "low": 1, "high": 3 }), &[0.15625]),
        ("smoothstep", json!({ "value": 1.5, "low": 3, "high": 1 }), &[0.84375]),
        ("compare", compare("greater", 2.0), &[0.0]),
        ("compare", compare("at_least", 2.0), &[1.0]),
        ("compare", compare("equal", 2.0005), &[1.0]),
        ("select", json!({ "a": 1, "b": [2, 3], "condition": 1 }), &[2.0, 3.0]),
        ("select", json!({ "a": 1, "b": 2 }), &[1.0]),
        ("cross", json!({ "a": [1, 0, 0], "b": [0, 2, 0] }), &[0.0, 0.0, 2.0]),
        ("length", json!({ "vector": [3, 0, 4] }), &[5.0]),
        ("distance", json!({ "a": [1, 1, 1], "b": [2, 3, 3] }), &[3.0]),
        ("reflect", json!({ "vector": [1, -1, 0], "normal": [0, 1, 0] }), &[1.0, 1.0, 0.0]),
        ("project", json!({ "vector": [1, 2, 3], "onto": [0, 5, 0] }), &[0.0, 2.0, 0.0, 1.0, 0.0, 3.0]),
        ("rotate", json!({ "vector": [1, 2, 0], "angle": 90 }), &[0.0, 2.0, -1.0]),
    ]);
}

#[test]
fn colour_nodes_give_the_textbook_values() {
    let blend = |mode: &str| json!({ "a": [0.2, 0.8, 0.5], "b": [0.75, 0.25, 0.5], "mode": mode });
    assert_values(&[
        ("split_hsv", json!({ "color": [0.2, 0.8, 0.5] }), &[5.0 / 12.0, 0.75, 0.8]),
        ("split_hsv", json!({ "color": 0 }), &[0.0, 0.0, 0.0]),
        ("join_hsv", json!({ "hue": 0.75, "saturation": 0.5, "value": 2 }), &[1.5, 1.0, 2.0]),
        ("hsv", json!({ "color": [1, 0.5, 0], "hue": -120, "value": 0.5 }), &[0.25, 0.0, 0.5]),
        ("blend_colors", blend("multiply"), &[0.15, 0.2, 0.25]),
        ("blend_colors", blend("screen"), &[0.8, 0.85, 0.75]),
        ("blend_colors", blend("overlay"), &[0.3, 0.7, 0.5]),
        ("blend_colors", blend("hard_light"), &[0.6, 0.4, 0.5]),
        ("blend_colors", blend("soft_light"), &[0.324, 0.72, 0.5]),
        ("blend_colors", blend("dodge"), &[0.8, 1.0, 1.0]),
        ("blend_colors", blend("burn"), &[0.0, 0.2, 0.0]),
    ]);
}

#[test]
fn gradients_and_curves_go_through_any_number_of_sorted_stops() {
    let stops = json!([[1, [0, 0, 4]], [0, "#FF0000"], [0.5, [0, 1, 0]], [0.5, 0]]);
    let gradient = |value: f64| json!({ "value": value, "stops": stops });
    let many: Vec<[f64; 2]> = (0..1000).map(|index| [index.into(), (index % 7).into()]).collect();
    let curve = |value: f64| json!({ "value": value, "points": [[0, 0], [1, 1], [2, 1], [3, 0]] });
    assert_values(&[
        ("gradient", gradient(-1.0), &[1.0, 0.0, 0.0]),
        ("gradient", gradient(0.125), &[0.75, 0.25, 0.0]),
        ("gradient", gradient(0.5), &[0.0; 3]),
        ("gradient", gradient(7.0), &[0.0, 0.0, 4.0]),
        (
            "gradient",
            json!({ "value": 2.4, "stops": stops, "repeats": true, "interpolation": "step" }),
            &[1.0, 0.0, 0.0],
        ),
        ("gradient", json!({ "value": 700.5, "stops": many }), &[0.5; 3]),
        ("gradient", json!({ "stops": [[0.9, 0.3]] }), &[0.3; 3]),
        ("curve", json!({ "value": 0.3 }), &[0.3]),
        ("curve", curve(0.5), &[0.625]),
        ("curve", curve(1.5), &[1.0]),
        ("curve", curve(9.0), &[0.0]),
    ]);
}

#[test]
fn a_users_node_takes_a_gradient_and_a_curve_and_is_told_what_to_include() {
    let dir = TestDir::with_graph(
        json!({ "it": node("mine", json!({ "c": [[0, 0], [1, 0.5]] })), "scene": node("scene", json!({})) }),
    );
    let code = "fn mine(g: Gradient, c: Curve) -> Color { return gradient_at(g, curve_at(c, 0.5)); }";
    dir.write("shaders/nodes/mine.wgsl", code);
    assert!(dir.stderr_of("check g.json", 1).contains("add #include \"../lib/ramps.wgsl\""));
    dir.write("shaders/nodes/mine.wgsl", format!("#include \"../lib/ramps.wgsl\"\n{code}"));
    assert_eq!(dir.json("probe g.json")["it"]["out"], json!([0.25, 0.25, 0.25]));
    for bad in ["g=[]", "g=[[0,\"red\"]]", "c=[[0]]", "c=[[1e30,0]]"] {
        assert!(dir.stderr_of(&format!("check g.json --set it.{bad}"), 1).contains("node \"it\": input"));
    }
    for language in ["glsl", "hlsl", "msl"] {
        assert_eq!(dir.stderr_of(&format!("export g.json --node it --format {language} -o out.txt"), 0), "");
    }
}

#[test]
fn bump_tilts_the_normal_by_the_slope_of_what_feeds_it_and_leaves_the_point_alone() {
    let mut nodes = json!({
        "at": node("surface_inputs", json!({})),
        "height": node("dot", json!({ "a": wire("at.position"), "b": [3, 0, -1.5] })),
        "bump": node("bump", json!({ "height": wire("height"), "depth": 0.5 })),
        "flat": node("bump", json!({ "height": 7 })),
        "later": node("project", json!({ "onto": wire("bump") })),
        "scene": node("scene", json!({})),
    });
    // A long graph is cut into parts that share private variables, and its sockets into several switches.
    for padding in [0, 150] {
        for index in 0..padding {
            nodes[format!("pad{index}")] = node("length", json!({}));
        }
        let scene = nodes.as_object_mut().unwrap().shift_remove("scene").unwrap();
        nodes["scene"] = scene;
        let probed = TestDir::with_graph(nodes.clone()).json("probe g.json --at 300,600");
        let numbers =
            |id: &str, output: &str| -> [f64; 3] { serde_json::from_value(probed[id][output].clone()).unwrap() };
        let [x, y, z] = numbers("bump", "out");
        assert!(
            (x / y + 1.5).abs() < 1e-2 && (z / y - 0.75).abs() < 1e-2 && numbers("flat", "out") == [0.0, 1.0, 0.0],
            "{probed}"
        );
        let [x, _, z] = numbers("at", "position");
        assert!((probed["height"]["out"][0].as_f64().unwrap() - 3.0 * x + 1.5 * z).abs() < 1e-3);
    }
}

#[test]
fn slopes_of_slopes_are_limited() {
    let mut nodes = json!({ "mask0": node("noise", json!({})) });
    for index in 1..5 {
        nodes[format!("bump{index}")] = node("bump", json!({ "height": wire(&format!("mask{}", index - 1)) }));
        nodes[format!("mask{index}")] = node("slope_mask", json!({ "normal": wire(&format!("bump{index}")) }));
    }
    nodes["scene"] = node("scene", json!({}));
    assert!(TestDir::with_graph(nodes).stderr_of("check g.json", 1).contains("node \"bump4\": more than 3 nodes"));
}

#[test]
fn patterns_have_their_size_and_their_range() {
    let dir = TestDir::with_graph(json!({
        "grid": node("voronoi", json!({ "size": 4, "randomness": 0, "edge_width": 0.2 })),
        "cells": node("voronoi", json!({ "size": 4 })),
        "waves": node("waves", json!({ "spacing": 4, "shape": "triangle" })),
        "perlin": node("gradient_noise", json!({ "size": 2 })),
        "ridged": node("ridged_noise", json!({ "size": 4 })),
        "warp": node("domain_warp", json!({ "size": 4, "strength": 0.5 })),
        "moved": node("distance", json!({ "b": wire("warp") })),
        "scene": node("scene", json!({})),
    }));
    let at = |output: &str, x: u32| map(&dir, output).get_pixel(x, 80)[0];
    assert_eq!(
        [at("grid.edges", 64), at("grid.edges", 80), at("grid.to_edge", 67), at("waves", 71)],
        [1.0, 0.0, 3.5 / 32.0, 15.0 / 32.0]
    );
    assert!(at("grid.distance", 80) < 0.03);
    let distinct: std::collections::HashSet<u32> =
        map(&dir, "cells.cells").pixels().map(|pixel| pixel[0].to_bits()).collect();
    assert!((16..=32).contains(&distinct.len()), "{}", distinct.len());
    for (output, low, high) in
        [("perlin", 0.0..0.2, 0.8..1.001), ("ridged", 0.0..0.2, 0.8..1.001), ("moved", 0.0..0.05, 0.25..0.8)]
    {
        let values: Vec<f32> = map(&dir, output).pixels().map(|pixel| pixel[0]).collect();
        let [least, most] = [f32::min, f32::max].map(|pick| values.iter().copied().reduce(pick).unwrap());
        assert!(low.contains(&least) && high.contains(&most), "{output}: {least} to {most}");
    }
}
