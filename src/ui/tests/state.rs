//! Simulations, particles and terrain rules in the editor.

use super::*;

const GROW: &str = "shaders/nodes/grow.wgsl";

/// The source of a simulation node whose step returns the expression `next`.
fn growing(next: &str) -> String {
    format!(
        "#include \"../lib/grid.wgsl\"\n/// @state last\n/// @default grid_resolution 4\n/// @default grid_edges wrap\nfn grow(last: Grid) -> vec4f {{\n    let here = grid_cell(last, vec2i(0));\n    return {next};\n}}"
    )
}

fn user() -> User {
    let nodes =
        json!({ "grow": { "type": "grow" }, "scene": { "type": "scene", "inputs": { "surface": wire("grow") } } });
    User::with_files(nodes, &[(GROW, &growing("vec4f(1.0, 0.0, 0.0, 0.0)"))])
}

#[test]
fn a_save_while_playing_carries_on_as_a_draft_and_a_pause_replays_it() {
    let mut user = user();
    user.window.key_press(Key::Space);
    user.until(|user| user.ground_color(None) == [255, 0, 0]);
    user.folder.write(GROW, growing("vec4f(here.x, 1.0, 0.0, 0.0)"));
    user.until(|user| user.ground_color(None) == [255, 255, 0] && user.sees("draft"));

    user.press(PLAIN, Key::Space);
    assert!(
        user.ground_color(None) == [0, 255, 0] && user.ground_color(Some("grow")) == [0, 255, 0] && !user.sees("draft")
    );
    assert!(user.results().state.unwrap().time > 0.0);
    user.click("Restart");
    assert_eq!(user.ground_color(None), [0; 3]);
}

#[test]
fn a_simulation_that_blows_up_is_reported_and_the_last_good_picture_stays() {
    let mut user = user();
    user.fill("Time", "1");
    user.folder.write(GROW, growing("vec4f(1.0 / (f32(step_index()) - 20.0), here.yzw)"));
    user.until(|user| user.sees("step 21 (at 0.350 s) is the first to make infinity"));
    assert_eq!(user.ground_color(None), [255, 0, 0]);
}

#[test]
fn a_double_click_opens_a_terrain_rule() {
    let mut user = User::with_nodes(json!({
        "ground": { "type": "heightfield", "inputs": { "resolution": 16 } },
        "scree": { "type": "talus", "inputs": { "terrain": wire("ground"), "steps": 4 } },
        "scene": { "type": "scene", "inputs": { "terrain": wire("scree") } },
    }));
    user.double_click("scree node");
    assert!(user.sees("talus.wgsl"));
}
