//! Terrains that surface nodes shape.

use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, merge, node, wire};

fn heights(dir: &TestDir, flags: &str) -> Vec<f32> {
    dir.heights(&format!("g.json {flags}"))
}

/// `land` is a plain of 5 by 5 points 2 m apart, raised by the node `shape`, which gives this expression.
fn shaped(height: &str, more: Json) -> TestDir {
    let mut nodes = json!({
        "shape": node("shape", json!({})),
        "land": node("displace", json!({ "height": wire("shape"), "resolution": 5, "size": 8 })),
    });
    merge(&mut nodes, &more);
    nodes["scene"] = node("scene", json!({ "terrain": wire("land") }));
    let dir = TestDir::with_graph(nodes);
    dir.write(
        "shaders/nodes/shape.wgsl",
        format!("fn shape() -> f32 {{ let p = surface.position; return {height}; }}"),
    );
    dir
}

#[test]
fn surface_nodes_see_the_incoming_terrain_at_each_grid_point() {
    let dir = shaped(
        "0.75 * p.x + 10.0 * surface.time",
        json!({
            "at": node("surface_inputs", json!({})),
            "y": node("dot", json!({ "a": wire("at.position"), "b": [0, 1, 100] })),
            "doubled": node("displace", json!({ "terrain": wire("land"), "height": wire("y"), "resolution": 99 })),
            "tilt": node("dot", json!({ "b": [1, 0, 0] })),
            "tilted": node("displace", json!({ "terrain": wire("land"), "height": wire("tilt") })),
            "read": node("terrain_value", json!({ "terrain": wire("land") })),
            "copy": node("displace", json!({ "height": wire("read"), "resolution": 3, "size": 4 })),
            "raised": node("displace", json!({ "terrain": wire("land"), "height": 2 })),
        }),
    );
    assert_eq!(heights(&dir, "--time 3"), [[-3.0, -1.5, 0.0, 1.5, 3.0]; 5].concat());
    assert_eq!(heights(&dir, "--node doubled")[5..10], [-206.0, -203.0, -200.0, -197.0, -194.0]);
    assert!((heights(&dir, "--node tilted")[0] + 3.6).abs() < 1e-5);
    assert!(heights(&dir, "--node copy")[..3].iter().zip([-1.5, 0.0, 1.5]).all(|(a, b)| (a - b).abs() < 1e-4));
    assert_eq!(heights(&dir, "--node raised")[0], -1.0);
    assert_eq!(heights(&dir, "--node tilted --set tilted.bypass=true")[0], -3.0);
    assert!(!dir.run("export g.json --format wgsl -o -").contains("fn shape"));
}

#[test]
fn a_mask_or_the_depth_of_sand_can_be_the_height() {
    let dir = TestDir::with_graph(json!({
        "hills": node("heightfield", json!({ "resolution": 32, "size": 60, "height": 2 })),
        "dunes": node("dunes", json!({ "terrain": wire("hills"), "steps": 5 })),
        "sand": node("displace", json!({ "height": wire("dunes.sand_depth"), "resolution": 32, "size": 60 })),
        "scene": node("scene", json!({ "terrain": wire("sand") })),
    }));
    let depth = heights(&dir, "--node dunes.sand_depth");
    assert!(
        depth.iter().any(|depth| *depth > 0.1)
            && heights(&dir, "").iter().zip(depth).all(|(a, b)| (a - b).abs() < 1e-3)
    );
}

#[test]
fn nan_heights_a_loop_of_wires_and_an_endless_loop_name_their_nodes() {
    let dir = shaped(
        "sqrt(p.x + 1.0)",
        json!({ "scaled": node("remap", json!({ "value": wire("shape"), "clamped": false })), "read": node("terrain_value", json!({ "terrain": wire("land") })) }),
    );
    let render = |flags: &str| dir.stderr_of(&format!("render g.json --size 8x8 -o out.png {flags}"), 1);
    let message = render(r#"--set land.height={"from":"scaled"}"#);
    assert!(
        message.contains("node \"shape\": it is the first to make NaN for the heights of \"land\", at x = -4.0"),
        "{message}"
    );
    let message = render(r#"--set land.height={"from":"read"}"#);
    assert!(message.contains("cycle") && message.contains("\"land\"") && message.contains("\"read\""), "{message}");
    dir.write(
        "shaders/nodes/shape.wgsl",
        "fn shape() -> f32 {\nvar x = 0.0; while x < 1.0 { x *= surface.position.x; } return x; }",
    );
    assert!(render("").contains("shape.wgsl:2:14: error: node \"shape\": this loop did not end"));
}

#[test]
fn check_needs_no_gpu() {
    let dir = shaped("p.x", json!({}));
    let without_driver = |line: &str| dir.command(line).env("WGPU_BACKEND", "none").output().unwrap().status.success();
    assert_eq!(["check g.json", "export g.json --format heightmap -o out.r32"].map(without_driver), [true, false]);
}

#[test]
fn the_shipped_shapes_make_bowls_flat_tops_and_steps() {
    let dir = shaped(
        "p.x",
        json!({ "craters": node("craters", json!({})), "mesas": node("mesas", json!({})), "terrace": node("terrace", json!({ "amount": 1 })),
            "steps": node("displace", json!({ "terrain": wire("land"), "height": wire("terrace") })) }),
    );
    let of = |id: &str, flags: &str| {
        heights(
            &dir,
            &format!(r#"--set land.resolution=201 --set land.size=600 --set land.height={{"from":"{id}"}} {flags}"#),
        )
    };
    let share = |heights: &[f32], is_counted: fn(f32) -> bool| {
        heights.iter().filter(|height| is_counted(**height)).count() as f32 / heights.len() as f32
    };
    let craters = of("craters", "");
    assert!(share(&craters, |y| y < -2.0) > 0.02 && share(&craters, |y| y > 0.5) > 0.02);
    assert_eq!(share(&of("craters", "--set craters.density=0"), |y| y.abs() < 1e-3), 1.0);
    let mesas = of("mesas", "");
    assert!(share(&mesas, |y| y > 28.0) > 0.05 && share(&mesas, |y| y < 0.01) > 0.2);
    assert!(share(&of("shape", "--node steps"), |y| (y / 5.0 - (y / 5.0).round()).abs() < 1e-3) > 0.55);
}
