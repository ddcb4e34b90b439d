//! A loop that does not end is stopped, and named.

use std::sync::Arc;

use serde_json::{Value as Json, json};

use crate::compile::{Plan, built_in_library};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, Quality, RenderSettings};
use crate::export;
use crate::testing::{TempDir, graph, wire};

fn plan_with(code: &str, nodes: Json, output: &str) -> Plan {
    let folder = TempDir::new();
    folder.write("nodes/spin.wgsl", code);
    let plan = Plan::new(&graph(nodes, output), Arc::new(built_in_library().reload(&folder.path(""))), ".".as_ref());
    assert_eq!(plan.problems, []);
    plan
}

/// Two nodes of the type `spin`. Only the second has an `x` of 1.
fn two_spins(code: &str, scene_input: &str) -> Plan {
    let nodes = json!({
        "good": { "type": "spin", "inputs": { "x": 0 } },
        "bad": { "type": "spin", "inputs": { "x": 1 } },
        "sum": { "type": "combine", "inputs": { "a": wire("good"), "b": wire("bad") } },
        "scene": { "type": "scene", "inputs": { scene_input: wire("sum") } },
    });
    plan_with(code, nodes, "scene")
}

fn draw(evaluator: &mut Evaluator, plan: &Plan, time: f32) -> Result<[u8; 4], Diagnostic> {
    let settings = RenderSettings { time, samples: 1, ..RenderSettings::new([48, 27]) };
    Ok(evaluator.draw(plan, plan.picture().unwrap(), &settings)?.into_rgba8().get_pixel(24, 26).0)
}

/// The line and the node that an error names.
fn place(error: Diagnostic) -> (usize, String) {
    assert!(error.message.contains("did not end"), "{error}");
    (error.span.unwrap().line(), error.node.unwrap())
}

#[test]
fn each_kind_of_endless_loop_is_reported_at_its_line_and_its_node() {
    let mut evaluator = Evaluator::new(None);
    for code in [
        "fn spin(x: f32) -> f32 { var y = x;\n while y > 0.0 { y += 1.0; } return y; }",
        "fn spin(x: f32) -> f32 { var y = 0.0;\n for (var i = 0.0; i < x; i -= 1.0) { y += 1.0; } return y; }",
        "fn spin(x: f32) -> f32 {\n loop { if x < 0.5 { return x; } } return x; }",
        "fn spin(x: f32) -> f32 { var y = x;\n loop { continue; continuing { y *= 1.0; break if y < 0.5; } } return y; }",
        "fn spin(x: f32) -> f32 { var y = x; loop { continuing {\n while y > 0.5 { y += 1.0; } break if true; } } return y; }",
        "fn wait(x: f32) {\n while x > 0.5 {} }\nfn spin(x: f32) -> f32 { wait(x); return x; }",
        // A short loop within it, or around it, is not to blame.
        "fn spin(x: f32) -> f32 { var y = x;\n while y > 0.0 {\n for (var i = 0; i < 900; i++) { y += 1.0; } } return y; }",
        "fn spin(x: f32) -> f32 { var y = x; for (var i = 0; i < 9; i++) {\n while y > 0.0 { y += 1.0; } } return y; }",
        "struct Pair { a: f32 }\nfn pair(x: f32) -> Pair { while x > 0.5 {} return Pair(x); }\nfn spin(x: f32) -> f32 { return pair(x).a; }",
    ] {
        let error = draw(&mut evaluator, &two_spins(code, "surface"), 0.0).expect_err(code);
        assert_eq!(place(error), (2, "bad".to_owned()), "{code}");
    }
}

#[test]
fn it_is_found_in_the_sky_the_lift_a_post_node_and_a_preview() {
    let code = "fn spin(x: f32) -> f32 { var y = x;\n while y > 0.0 { y += 1.0; } return y; }";
    let mut evaluator = Evaluator::new(None);
    for input in ["sky", "lift"] {
        assert_eq!(place(draw(&mut evaluator, &two_spins(code, input), 0.0).unwrap_err()), (2, "bad".to_owned()));
    }
    let plan = two_spins(code, "surface");
    let preview = RenderSettings { quality: Quality::Thumbnail, ..RenderSettings::new([16, 9]) };
    assert_eq!(place(evaluator.draw(&plan, plan.find("bad").unwrap(), &preview).unwrap_err()).1, "bad");

    let post = "fn spin(image: Image) -> Image { var y = image;\n while y.r > 0.0 { y += 1.0; } return y; }";
    let nodes =
        json!({ "scene": { "type": "scene" }, "post": { "type": "spin", "inputs": { "image": wire("scene") } } });
    assert_eq!(place(draw(&mut evaluator, &plan_with(post, nodes, "post"), 0.0).unwrap_err()), (2, "post".to_owned()));
}

#[test]
fn a_loop_that_is_endless_only_at_one_time_and_one_pixel_fails_only_that_frame() {
    let code = "fn spin(x: f32) -> f32 { var y = x * surface.time;\n\
        while y > 0.5 && distance(surface.screen, vec2f(24.5 / 48, 26.5 / 27)) < 1e-3 { y += 1.0; } return 1.0; }";
    let plan = two_spins(code, "surface");
    let mut evaluator = Evaluator::new(None);
    assert_eq!(draw(&mut evaluator, &plan, 0.0), Ok([255; 4]));
    for _ in 0..2 {
        assert_eq!(place(draw(&mut evaluator, &plan, 1.0).unwrap_err()), (2, "bad".to_owned()));
    }
    assert_eq!(draw(&mut evaluator, &plan, 0.25), Ok([255; 4]));
}

#[test]
fn a_long_loop_within_the_budget_runs_to_its_end_and_exports_carry_no_counter() {
    let code =
        "fn spin(x: f32) -> f32 { var y = 0.0; for (var i = 0; i < 24000; i++) { y += x; } return f32(y == 24000); }";
    let plan = two_spins(code, "surface");
    assert_eq!(draw(&mut Evaluator::new(None), &plan, 0.0), Ok([255; 4]));
    let exported = export::wgsl(&plan, (plan.picture().unwrap(), 0), crate::compile::Binding::Constants).unwrap();
    assert!(!exported.shader.text().contains("dunelab_iterations"));
}
