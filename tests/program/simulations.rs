//! Simulation nodes: their steps against the same rules in Rust, and the tools that every node has.

use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, node, wire};

const SIDE: usize = 16;
type Cells = [[f32; SIDE]; SIDE];

/// Adds its input at each step.
const SUM: &str = "#include \"../lib/grid.wgsl\"
/// @state last
/// @default grid_size 16
/// @default grid_resolution 16
/// @default step_rate 10
fn sum(last: Grid, add: f32) -> vec4f {
    let before = grid_cell(last, vec2i(0)).x;
    let after = before + add;
    return vec4f(after, 0.0, 0.0, 0.0);
}";

/// The scene shows the node `n`, and its camera looks at the origin.
fn project(mut nodes: Json) -> TestDir {
    let inputs = json!({ "surface": wire("n"), "camera_position": [-4, 9, 0], "camera_target": [0, 0, 0] });
    nodes["scene"] = node("scene", inputs);
    let dir = TestDir::with_graph(nodes);
    dir.write("shaders/nodes/life.wgsl", include_str!("../fixtures/life.wgsl"));
    dir.write("shaders/nodes/sum.wgsl", SUM);
    dir
}

/// One channel of the node `n`, at the centres of the 1 m cells around the origin.
#[track_caller]
fn cells(dir: &TestDir, channel: usize, backend: &str, flags: &str) -> Cells {
    let line = format!("export g.json --format map --node n --size 16x16 --width 16 -o map.exr {flags}");
    let output = dir.command(&line).env("WGPU_BACKEND", backend).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let map = dir.image("map.exr").into_rgba32f();
    each_cell(|x, z| map.get_pixel(x as u32, z as u32)[channel])
}

fn each_cell(value: impl Fn(i32, i32) -> f32) -> Cells {
    std::array::from_fn(|z| std::array::from_fn(|x| value(x as i32, z as i32)))
}

#[track_caller]
fn probed(dir: &TestDir, id: &str, output: &str, flags: &str) -> f64 {
    dir.json(&format!("probe g.json --size 9x9 {flags}"))[id][output][0].as_f64().unwrap()
}

fn life_after(steps: usize, edges: &str) -> Cells {
    let first = each_cell(|x, z| f32::from((x * x * 7 + z * z * z + x * z * 5) % 11 < 4));
    (1..steps).fold(first, |last, _| {
        let inside = |index: i32| match edges {
            "wrap" => Some(index.rem_euclid(SIDE as i32) as usize),
            "clamp" => Some(index.clamp(0, SIDE as i32 - 1) as usize),
            _ => usize::try_from(index).ok().filter(|index| *index < SIDE),
        };
        let at = |x, z| inside(x).zip(inside(z)).map_or(0.0, |(x, z)| last[z][x]);
        each_cell(|x, z| {
            let alive = (0..9).map(|index| at(x + index % 3 - 1, z + index / 3 - 1)).sum::<f32>() - at(x, z);
            f32::from(alive == 3.0 || alive == 2.0 && at(x, z) == 1.0)
        })
    })
}

#[test]
fn steps_follow_the_same_rule_in_rust_with_each_kind_of_edge_on_vulkan_and_opengl() {
    let dir = project(json!({ "n": node("life", json!({ "warm_up": 3 })) }));
    for (backend, edges) in ["vulkan", "gl"].into_iter().flat_map(|b| ["zero", "clamp", "wrap"].map(|e| (b, e))) {
        let expected = life_after(3 + 7, edges);
        assert!(expected.as_flattened().iter().sum::<f32>() > 10.0);
        let flags = format!("--time 0.7 --set n.grid_edges={edges}");
        assert_eq!(cells(&dir, 0, backend, &flags), expected, "{backend} {edges}");
    }
}

#[test]
fn a_time_has_the_warm_up_and_its_whole_steps_and_a_slow_decay_is_not_rounded_away() {
    let dir = project(json!({ "count": node("sum", json!({ "add": 1 })), "n": node("life", json!({})) }));
    for (flags, steps) in [
        ("", 0.0),
        ("--time 0.099", 0.0),
        ("--time 0.1", 1.0),
        ("--time 2.35 --set count.warm_up=5", 28.0),
        ("--time 3 --set count.step_rate=0.5", 1.0),
    ] {
        assert!((probed(&dir, "count", "out", flags) - steps).abs() < 1e-4, "{flags}");
    }
    let left = cells(&dir, 1, "vulkan", "--time 100.1")[3][5];
    assert!((left - 0.9999_f32.powi(1000)).abs() < 1e-3, "{left}");
}

#[test]
fn a_step_reads_surface_nodes_the_terrain_and_keys_at_its_own_cell_and_time() {
    let dir = project(json!({
        "at": node("surface_inputs", json!({})),
        "place": node("dot", json!({ "a": wire("at.position"), "b": [1, 0, 16] })),
        "n": node("sum", json!({ "add": wire("place") })),
        "timed": node("sum", json!({ "add": wire("at.time") })),
        "keyed": node("sum", json!({ "add": { "keys": [[0, 0], [1, 10]] } })),
        "land": node("displace", json!({ "height": 3, "resolution": 4 })),
        "height": node("terrain_value", json!({ "terrain": wire("land") })),
        "piled": node("sum", json!({ "add": wire("height") })),
    }));
    let expected = each_cell(|x, z| 2.0 * ((x as f32 - 7.5) + 16.0 * (z as f32 - 7.5)));
    assert_eq!(cells(&dir, 0, "vulkan", "--time 0.2"), expected);
    let values = dir.json("probe g.json --size 9x9 --time 0.4");
    for (id, sum) in [("timed", 0.1 + 0.2 + 0.3 + 0.4), ("keyed", 1.0 + 2.0 + 3.0 + 4.0), ("piled", 12.0)] {
        assert!((values[id]["out"][0].as_f64().unwrap() - sum).abs() < 1e-4, "{id}: {}", values[id]);
    }
}

#[test]
fn a_grid_scrolls_by_whole_cells_and_keeps_its_content_in_place() {
    let center = json!({ "keys": [[0.1, [0, 0]], [0.5, [4.2, 0]]] });
    let dir = project(json!({ "n": node("sum", json!({ "add": 1, "grid_center": center })) }));
    // It has left four columns behind.
    let row = cells(&dir, 0, "vulkan", "--time 0.5")[8];
    assert_eq!(row, std::array::from_fn(|x| if x < 4 { 0.0 } else { 5.0 }));
    let ahead = cells(&dir, 0, "vulkan", "--time 0.5 --center 8,0")[8];
    assert_eq!(ahead[7..13], [5.0, 4.0, 3.0, 2.0, 1.0, 0.0]);
}

#[test]
fn simulations_in_a_cycle_read_each_others_step_before_and_a_struct_gives_named_outputs() {
    let dir = project(json!({
        "n": node("pair", json!({ "other": wire("back") })),
        "back": node("sum", json!({ "add": wire("n.last_of_five") })),
    }));
    dir.write(
        "shaders/nodes/pair.wgsl",
        "#include \"../lib/grid.wgsl\"
        struct Five { first: f32, between: vec3f, last_of_five: f32 }
        /// @state a b
        /// @default step_rate 10
        fn pair(a: Grid, other: Grid, b: Grid) -> Five {
            return Five(grid_cell(b, vec2i(0)).x, vec3f(0.0), 1.0 + grid_cell(other, vec2i(0)).x);
        }",
    );
    let [mut first, mut fifth, mut back] = [0.0; 3];
    for _ in 0..9 {
        (first, fifth, back) = (fifth, 1.0 + back, back + fifth);
    }
    let values = dir.json("probe g.json --size 9x9 --time 0.9");
    for (found, expected) in
        [(&values["n"]["first"], first), (&values["n"]["last_of_five"], fifth), (&values["back"]["out"], back)]
    {
        assert!((found[0].as_f64().unwrap() - expected).abs() < 1e-3, "{values}");
    }
}

#[test]
fn displace_gets_the_state_at_time_zero() {
    let dir = project(json!({
        "n": node("life", json!({ "warm_up": 6 })),
        "land": node("displace", json!({ "height": wire("n"), "resolution": 16, "size": 15 })),
    }));
    assert_eq!(dir.heights("g.json --node land --time 5"), life_after(6, "zero").as_flattened());
}

#[test]
fn a_frame_has_the_same_bytes_alone_in_a_sequence_and_in_a_resumed_one() {
    let dir = project(json!({
        "n": node("life", json!({ "grid_edges": "wrap", "step_rate": 7 })),
        "grains": node("spray", json!({ "mask": wire("n"), "particle_count": 300, "size": 0.3 })),
    }));
    let render =
        |flags: &str| dir.run(&format!("render g.json --size 48x27 --set scene.particles={} {flags}", wire("grains")));
    let bytes = |name: &str| std::fs::read(dir.path(name)).unwrap();
    render("--frames 0..5 --fps 4 -o f#.png");
    let [second, fifth] = ["f2.png", "f5.png"].map(bytes);
    assert_ne!(second, fifth);
    render("--time 1.25 -o alone.png");
    assert_eq!(bytes("alone.png"), fifth);
    for name in ["f2.png", "f5.png"] {
        std::fs::remove_file(dir.path(name)).unwrap();
    }
    render("--frames 0..5 --fps 4 --skip-existing -o f#.png");
    assert_eq!(["f2.png", "f5.png"].map(bytes), [second, fifth]);
}

#[test]
fn a_simulation_has_locals_and_a_cost() {
    let dir = project(json!({ "n": node("sum", json!({ "add": 2 })) }));
    assert_eq!(dir.json("probe g.json --size 9x9 --time 0.3 --locals n"), json!({ "before": [6.0], "after": [8.0] }));
    assert_eq!(dir.exr("g.json --size 9x9 --time 0.3 --node n --local after").get_pixel(4, 4)[0], 8.0);
    let cost = &dir.json("profile g.json --size 16x9 --json")["nodes"]["n"];
    assert!(cost["stage"] == "simulation" && cost["ms"].as_f64().unwrap() > 0.0);
    dir.run("export g.json --format splat --channel n --size 2x2 --width 2 --time 0.2 -o splat.exr");
    assert_eq!(dir.image("splat.exr").into_rgb32f().get_pixel(0, 0)[0], 4.0);
}

#[test]
fn a_simulation_runs_in_a_group_in_a_variant_and_from_shared_json() {
    let dir = project(json!({ "n": node("sum", json!({ "add": 1 })) }));
    let group = json!({
        "version": 2, "nodes": { "inner": node("sum", json!({})) },
        "group": { "inputs": { "add": ["inner.add"] }, "outputs": { "total": "inner.out" } },
    });
    dir.write("shaders/nodes/total.group.json", group.to_string());
    let nodes = json!({ "n": { "inputs": { "add": wire("steps") } }, "steps": node("total", json!({ "add": 1 })) });
    dir.write("variant.json", json!({ "version": 2, "extends": "g.json", "nodes": nodes }).to_string());
    let elsewhere = TestDir::new();
    elsewhere.write("g.json", dir.run("export variant.json --format json -o -"));
    assert!((probed(&elsewhere, "n", "out", "--time 0.5") - f64::from(1 + 2 + 3 + 4)).abs() < 1e-4);
}

#[test]
fn a_blow_up_names_its_first_step_cell_and_line_and_earlier_times_still_render() {
    let dir = project(json!({ "n": node("sum", json!({ "add": 1 })) }));
    let limit = "select(99.0, 41.5, all(grid_index() == vec2i(3, 12)))";
    dir.write(
        "shaders/nodes/sum.wgsl",
        SUM.replace("before + add", &format!("before + add + 1e-9 * sqrt({limit} - before)")),
    );
    dir.run("render g.json --size 8x8 --time 4.2 -o good.png");
    let error = dir.stderr_of("render g.json --size 8x8 --time 9 -o bad.png", 1);
    assert!(
        error.contains("sum.wgsl:8:") && error.contains("step 43 (at 4.300 s) is the first to make NaN, in cell 3,12"),
        "{error}"
    );
    assert!(!dir.path("bad.png").exists());
    let error = dir.stderr_of("sweep g.json --vary n.add=0..2:2 --size 8x8 --time 3 -o sheet.png", 1);
    assert!(error.contains("step 22") && error.contains("(with n.add = 2"), "{error}");
}

#[test]
fn an_endless_loop_in_a_step_is_stopped_at_its_line() {
    let dir = project(json!({ "n": node("sum", json!({ "add": 1 })) }));
    dir.write("shaders/nodes/sum.wgsl", SUM.replace("let after", "while before > 2.5 {}\nlet after"));
    let error = dir.stderr_of("render g.json --size 8x8 --time 1 -o out.png", 1);
    assert!(error.contains("sum.wgsl:8:5") && error.contains("this loop did not end"), "{error}");
}

#[test]
fn mistakes_in_the_file_are_named_at_their_line() {
    let dir = project(json!({ "n": node("sum", json!({})) }));
    for (from, to, place, cause) in [
        ("@state last", "@state add", "2:", "needs \"add\" to be a Grid"),
        ("@state last", "@state lats", "2:", "did you mean \"last\""),
        ("@state last", "@state", "2:", "names one Particle, or one or two Grids"),
        ("grid_size 16", "grid_sise 16", "3:", "did you mean \"grid_size\""),
        ("grid_resolution 16", "grid_resolution 99999", "4:", "4096"),
        ("@default step_rate 10", "@terrain height", "3:", "names no input"),
        ("before + add", "dpdx(before)", "8:17", "a step has no derivatives"),
        ("/// @state", "// @state", "6:", "write /// @state last"),
        ("add: f32", "add: f32, warm_up: f32", "6:", "@state adds the input \"warm_up\""),
    ] {
        dir.write("shaders/nodes/sum.wgsl", SUM.replace(from, to));
        let error = dir.stderr_of("check g.json", 1);
        assert!(error.contains(&format!("sum.wgsl:{place}")) && error.contains(cause), "{to}: {error}");
    }
}

#[test]
fn cycles_without_state_and_sizes_past_the_limits_are_refused() {
    let large = || node("sum", json!({ "grid_resolution": 4096 }));
    for (nodes, cause) in [
        (
            json!({ "n": node("combine", json!({ "a": wire("m") })), "m": node("combine", json!({ "a": wire("n") })) }),
            "cycle",
        ),
        (
            json!({
                "n": node("sum", json!({ "add": wire("height") })),
                "land": node("displace", json!({ "height": wire("n") })),
                "height": node("terrain_value", json!({ "terrain": wire("land") })),
            }),
            "cycle through this terrain",
        ),
        (json!({ "n": node("sum", json!({ "grid_resolution": 4097 })) }), "4096"),
        (json!({ "n": large(), "b": large(), "c": large() }), "the limit is 512"),
        (json!({ "n": node("sum", json!({ "step_rate": { "keys": [[0, 1], [1, 2]] } })) }), "cannot have keys"),
        (json!({ "n": node("sum", json!({})), "p": node("spray", json!({ "particle_count": 1_000_001 })) }), "1000000"),
    ] {
        let error = project(nodes).stderr_of("check g.json", 1);
        assert!(error.starts_with("g.json:") && error.contains(cause), "{error}");
    }
    let error = project(json!({ "n": node("sum", json!({})) })).stderr_of("render g.json --time 1e6 -o out.png", 1);
    assert!(error.contains("node \"n\": it takes at most 1000000 steps"), "{error}");
}

#[test]
fn an_export_that_cannot_play_state_leaves_it_out_with_a_warning() {
    let dir = project(json!({ "n": node("life", json!({})), "flakes": node("falling_snow", json!({})) }));
    let export = |format: &str| {
        dir.stderr_of(
            &format!("export g.json --format {format} -o out_{format} --set scene.particles={}", wire("flakes")),
            0,
        )
    };
    for format in ["wgsl", "glsl", "hlsl", "msl"] {
        let warnings = export(format);
        let expected =
            ["node \"n\": this format cannot play a simulation", "node \"flakes\": this format cannot play particles"];
        assert!(expected.iter().all(|words| warnings.contains(words)), "{format}: {warnings}");
    }
    assert_eq!(export("web") + &export("godot"), "");
    assert!(export("bevy").contains("cannot play particles") && !export("bevy").contains("a simulation"));
}

#[test]
fn a_users_own_grid_and_particle_types_stay_theirs() {
    let dir = project(json!({ "n": node("own", json!({ "cells": [2, 3] })) }));
    dir.write(
        "shaders/nodes/own.wgsl",
        "alias Grid = vec2f;\nstruct Particle { mass: f32 }\nfn own(cells: Grid) -> Particle { return Particle(cells.x * cells.y); }",
    );
    assert_eq!(probed(&dir, "n", "mass", ""), 6.0);
}
