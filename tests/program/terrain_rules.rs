//! Terrain nodes whose steps are written in WGSL.

use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, node, wire};

const SIDE: usize = 65;

/// The node `n` is given a terrain of 1 m cells, whose height is this expression of `p`, a world XZ.
fn project(height: &str, kind: &str, mut inputs: Json) -> TestDir {
    inputs["terrain"] = wire("land");
    let dir = TestDir::with_graph(json!({
        "shape": node("shape", json!({})),
        "land": node("displace", json!({ "height": wire("shape"), "resolution": SIDE, "size": SIDE - 1 })),
        "n": node(kind, inputs),
        "scene": node("scene", json!({ "terrain": wire("n") })),
    }));
    dir.write(
        "shaders/nodes/shape.wgsl",
        format!("fn shape() -> f32 {{ let p = surface.position.xz; return {height}; }}"),
    );
    dir
}

fn outputs<const N: usize>(dir: &TestDir, names: [&str; N]) -> [Vec<f32>; N] {
    names.map(|name| dir.heights(&format!("g.json --node {name}")))
}

/// The mean on a part of a circle around the middle. The directions are in degrees.
fn on_arc(values: &[f32], radius: f32, directions: std::ops::Range<i32>) -> f32 {
    let count = directions.len() as f32;
    let at = |degrees: i32| {
        let (z, x) = (degrees as f32).to_radians().sin_cos();
        let [x, z] = [x, z].map(|part| 32.0 + radius * part);
        let row = |z: usize| {
            values[z * SIDE + x as usize] * (1.0 - x.fract()) + values[z * SIDE + x as usize + 1] * x.fract()
        };
        row(z as usize) * (1.0 - z.fract()) + row(z as usize + 1) * z.fract()
    };
    directions.map(at).sum::<f32>() / count
}

/// The means near the four axes, and near the four diagonals.
fn along_axes_and_diagonals(values: &[f32], radius: f32) -> [f32; 2] {
    [0, 45].map(|first| {
        (0..4).map(|turn| on_arc(values, radius, first + 90 * turn - 20..first + 90 * turn + 21)).sum::<f32>() / 4.0
    })
}

/// What is lost or gained must be under a thousandth of what has moved.
#[track_caller]
fn assert_conserved(before: &[f32], after: &[f32]) {
    let changes = || before.iter().zip(after).map(|(before, after)| f64::from(after - before));
    let (net, moved) = (changes().sum::<f64>(), changes().map(f64::abs).sum::<f64>() / 2.0);
    assert!(moved > 50.0 && net.abs() < moved / 1000.0, "{net} of {moved}");
}

#[test]
fn talus_conserves_rock_and_heaps_it_evenly_round_a_tower() {
    let dir = project("10.0 * smoothstep(14.0, 10.0, length(p))", "talus", json!({}));
    let [before, after, scree] = outputs(&dir, ["land", "n", "n.scree"]);
    assert_conserved(&before, &after);
    assert!(on_arc(&scree, 15.0, 0..360) > 0.3 && on_arc(&scree, 4.0, 0..360) < 0.01 && scree[0] == 0.0);
    let [axes, diagonals] = along_axes_and_diagonals(&after, 15.0);
    assert!((axes / diagonals - 1.0).abs() < 0.1, "{axes} {diagonals}");
}

#[test]
fn water_conserves_rock_cuts_a_hill_and_leaves_sediment_at_its_foot_in_every_direction() {
    let dir = project("max(14.0 - 0.6 * length(p), 0.0)", "water_erosion", json!({}));
    let [before, after, flow, sediment] = outputs(&dir, ["land", "n", "n.flow", "n.sediment"]);
    assert_conserved(&before, &after);
    assert!(on_arc(&after, 14.0, 0..360) < on_arc(&before, 14.0, 0..360));
    assert!(on_arc(&flow, 18.0, 0..360) > 2.0 * on_arc(&flow, 1.0, 0..360));
    assert!(on_arc(&sediment, 25.0, 0..360) > 3.0 * on_arc(&sediment, 10.0, 0..360));
    let [axes, diagonals] = along_axes_and_diagonals(&sediment, 25.0);
    assert!((axes / diagonals - 1.0).abs() < 0.25, "{axes} {diagonals}");
}

#[test]
fn water_heaps_no_spikes_however_few_steps_it_has() {
    let dir = project("8.0 * sin(0.25 * p.x) * sin(0.25 * p.y)", "water_erosion", json!({}));
    for steps in [20, 60] {
        let heights = dir.heights(&format!("g.json --set n.steps={steps}"));
        let above_neighbours = |at: usize| {
            heights[at]
                - [at - 2, at + 2, at - 2 * SIDE, at + 2 * SIDE].map(|other| heights[other]).iter().sum::<f32>() / 4.0
        };
        let highest = (2..SIDE - 2)
            .flat_map(|z| (2..SIDE - 2).map(move |x| z * SIDE + x))
            .map(above_neighbours)
            .fold(0.0, f32::max);
        // The hilltops alone give 1 m.
        assert!(highest < 1.5, "{highest} m after {steps} steps");
    }
}

#[test]
fn snow_leaves_steep_rock_fills_a_hollow_and_drifts_in_the_lee() {
    let dir = project(
        "12.0 * smoothstep(14.0, 6.0, length(p)) - smoothstep(4.0, 0.0, length(p + 24.0))",
        "snowfall",
        json!({}),
    );
    let [before, after, depth] = outputs(&dir, ["land", "n", "n.depth"]);
    assert!((0..SIDE * SIDE).all(|index| (after[index] - before[index] - depth[index]).abs() < 1e-3));
    let (open, hollow) = (depth[8 * SIDE + 56], depth[8 * SIDE + 8]);
    assert!((open - 1.2).abs() < 0.1 && hollow > 1.3 * open, "{open} {hollow}");
    assert!(on_arc(&depth, 9.0, 0..360) < 0.1);
    assert!(on_arc(&depth, 22.0, 80..100) > 1.2 * on_arc(&depth, 22.0, 260..280));
}

#[test]
fn a_users_rule_runs_its_steps_again_after_a_save_and_reports_a_blow_up() {
    let dir = project("p.x", "raise", json!({ "steps": 7 }));
    let write = |step: &str| {
        let code = "#include \"../lib/grid.wgsl\"\nstruct Raised { count: f32, height: f32 }\n/// @state last\n/// @terrain height
fn raise(last: Grid) -> Raised {
    let count = grid_cell(last, vec2i(0)).x + STEP;
    return Raised(count, surface.position.y + count);\n}";
        dir.write("shaders/nodes/raise.wgsl", code.replace("STEP", step));
    };
    write("1.0");
    assert_eq!(outputs(&dir, ["n", "n.count"]).map(|values| values[1]), [-31.0 + 7.0, 7.0]);
    write("2.0");
    assert_eq!(dir.heights("g.json")[1], -31.0 + 14.0);
    write("sqrt(3.5 - f32(step_index()))");
    let error = dir.stderr_of("render g.json --size 8x8 -o out.png", 1);
    assert!(error.contains("raise.wgsl:6:") && error.contains("step 5 is the first to make NaN"), "{error}");
}
