//! Walkers, offsets, and the ground that gives way under them.

use glam::{Vec2, Vec3};
use image::RgbImage;
use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, mean_difference, merge, node, repository, wire};

/// Maps have this many cells along a side, each 0.1 m wide.
const SIDE: usize = 80;
/// From above: +X is to the right, and one pixel is 0.1 m.
const TOP: &str = "g.json --size 80x80 --samples 1 --set scene.camera_position=[0,100,0] --set scene.camera_target=[0,0,0] --set scene.fov=4.581";

/// A ball `m` of 1 m that is sunk by 0.2 m, `contact`, and `deform` with the cells of a map.
fn project(mut nodes: Json, scene: Json) -> TestDir {
    let grid = json!({ "depth": wire("contact"), "grid_size": 8, "grid_resolution": SIDE, "fill_time": 0 });
    let defaults = [
        ("m", node("model", json!({ "height": 1, "position": [0, -0.2, 0] }))),
        ("contact", node("contact", json!({}))),
        ("deform", node("deform", grid)),
    ];
    for (id, default) in defaults {
        nodes.as_object_mut().unwrap().entry(id).or_insert(default);
    }
    let models = wire(if nodes["walker"].is_null() { "m" } else { "walker" });
    nodes["scene"] = node("scene", json!({ "models": models, "surface": 0, "sky": 0 }));
    merge(&mut nodes["scene"]["inputs"], &scene);
    TestDir::with_graph(nodes)
}

fn ball_walker(mut inputs: Json) -> Json {
    inputs["model"] = wire("m");
    inputs["sink"] = 0.into();
    node("walker", inputs)
}

struct Map(Vec<f32>);

impl Map {
    #[track_caller]
    fn of(dir: &TestDir, output: &str, flags: &str) -> Self {
        dir.run(&format!(
            "export g.json --format map --node {output} --size {SIDE}x{SIDE} --width 8 -o map.exr {flags}"
        ));
        Self(dir.image("map.exr").into_rgba32f().pixels().map(|pixel| pixel[0]).collect())
    }

    fn at(&self, x: f32, z: f32) -> f32 {
        let [column, row] = [x, z].map(|metres| (10.0 * metres + 40.0) as usize);
        self.0[row * SIDE + column]
    }

    /// In cubic metres: what is above 0, and what is below.
    fn volumes(&self) -> [f32; 2] {
        [1.0, -1.0].map(|sign: f32| self.0.iter().map(|height| 0.01 * (sign * height).max(0.0)).sum())
    }
}

/// The middle of the pixels of [`TOP`] that are not black, in metres.
fn seen_at(picture: &RgbImage) -> Vec2 {
    let lit = picture.enumerate_pixels().filter(|(.., pixel)| pixel[0] > 100);
    let points: Vec<Vec2> = lit.map(|(x, y, _)| (Vec2::new(x as f32, y as f32) - 39.5) / 10.0).collect();
    points.iter().sum::<Vec2>() / points.len() as f32
}

#[test]
fn contact_is_the_depth_of_a_ball_below_the_ground() {
    let depth = Map::of(&project(json!({}), json!({})), "contact", "");
    for x in [0.05_f32, 0.25, 0.55] {
        let expected = ((0.25 - x * x - 0.0025).max(0.0).sqrt() - 0.3).max(0.0);
        assert!((depth.at(x, 0.05) - expected).abs() < 0.004, "{x}: {}", depth.at(x, 0.05));
    }
}

#[test]
fn a_fast_ball_leaves_an_unbroken_trench_whose_banks_hold_its_volume() {
    // The keyed ball and the walker each cover 2 m in a step.
    let keyed = json!({ "height": 1, "position": { "keys": [[0, [-2, -0.2, 0]], [0.0667, [2, -0.2, 0]]] } });
    let walker = ball_walker(json!({ "path": [[-2, 0], [2, 0]], "speed": 60 }));
    for nodes in [json!({ "m": node("model", keyed) }), json!({ "walker": walker })] {
        let dir = project(nodes, json!({}));
        let lift = Map::of(&dir, "deform.lift", "--time 1.5");
        for x in (-15..15).map(|tenths| tenths as f32 / 10.0) {
            assert!(lift.at(x, 0.0) < -0.1 && lift.at(x, 0.55) > 0.01, "{x}: {} {}", lift.at(x, 0.0), lift.at(x, 0.55));
        }
        let [banks, trench] = lift.volumes();
        assert!((banks / trench - 1.0).abs() < 0.01, "{banks} {trench}");
    }
}

#[test]
fn snow_is_packed_and_the_wind_fills_a_trail() {
    let walker = ball_walker(json!({ "path": [[-2, 0], [20, 0]], "speed": 20 }));
    let dir = project(json!({ "walker": walker }), json!({}));
    let snow = "--set deform.compression=1 --set deform.repose=80 --set deform.slump=0";
    let packed = Map::of(&dir, "deform.lift", &format!("--time 1.1 {snow}"));
    assert!(packed.volumes()[0] < 1e-4 && (packed.at(0.0, 0.0) + 0.195).abs() < 0.01, "{}", packed.at(0.0, 0.0));
    assert!(packed.at(3.95, 0.0).abs() < 0.01, "the lift fades before the grid's edge");
    let filled = Map::of(&dir, "deform.lift", &format!("--time 1.1 {snow} --set deform.fill_time=1"));
    let left = filled.volumes()[1] / packed.volumes()[1];
    assert!((left - (-1.0_f32).exp()).abs() < 0.05, "{left}");
}

#[test]
fn a_ripple_runs_out_from_a_step_only_on_a_steep_face() {
    let nodes = json!({
        "flat": node("heightfield", json!({ "height": 0, "size": 32, "resolution": 32 })),
        "in": node("surface_inputs", json!({})),
        "rise": node("dot", json!({ "a": wire("in.position"), "b": [0.6, 0, 0] })),
        "slope": node("displace", json!({ "terrain": wire("flat"), "height": wire("rise") })),
        "m": node("model", json!({ "height": 0.4, "position": [0, -0.1, 0], "on_ground": false })),
    });
    let dir = project(nodes, json!({ "terrain": wire("slope") }));
    let far_out = |flags: &str| {
        let lift = Map::of(&dir, "deform.lift", &format!("--time 1.2 {flags}"));
        (14..24).map(|tenths| lift.at(0.0, tenths as f32 / 10.0).abs()).fold(0.0, f32::max)
    };
    let [steep, level] = ["", "--set rise.b=0"].map(far_out);
    assert!(steep > 5e-4 && level < 1e-5, "{steep} {level}");
}

#[test]
fn a_walker_is_drawn_where_its_outputs_say_and_stands_before_its_start_and_after_its_end() {
    let nodes = json!({
        "walker": ball_walker(json!({ "path": [[-3, 1], [3, 1]], "speed": 2, "start": 1 })),
        "position": node("vector", json!({ "value": wire("walker.position") })),
        "velocity": node("vector", json!({ "value": wire("walker.velocity") })),
    });
    let dir = project(nodes, json!({}));
    for (time, x, speed) in [(-5.0, -3.0, 0.0), (2.25, -0.5, 2.0), (9.0, 3.0, 0.0)] {
        let probed = dir.json(&format!("probe g.json --size 9x9 --time {time}"));
        let vector = |id: &str| Vec3::from(serde_json::from_value::<[f32; 3]>(probed[id]["out"].clone()).unwrap());
        assert!(vector("position").abs_diff_eq(Vec3::new(x, 0.0, 1.0), 1e-3), "{time}: {probed}");
        assert!(vector("velocity").abs_diff_eq(speed * Vec3::X, 1e-2), "{time}: {probed}");
        assert!(seen_at(&dir.png(&format!("{TOP} --time {time}"))).abs_diff_eq(Vec2::new(x, 1.0), 0.05), "{time}");
    }
}

#[test]
fn a_jump_of_a_kilometre_leaves_no_trail_and_the_grid_follows_it() {
    let timing = json!({ "keys": [[0, 0], [0.5, 1000]], "ease": "step" });
    let dir = project(
        json!({ "walker": ball_walker(json!({ "path": [[-2, 0], [998, 0]], "distance": timing })) }),
        json!({}),
    );
    let lift = Map::of(&dir, "deform.lift", "--time 1");
    assert!(lift.at(-2.0, 0.0) < -0.1 && (5..35).all(|tenths| lift.at(tenths as f32 / 10.0, 0.0).abs() < 1e-4));
    let followed = Map::of(&dir, "deform.lift", r#"--time 1 --set deform.grid_center={"from":"walker.ground"}"#);
    assert_eq!(followed.volumes(), [0.0; 2]);
}

#[test]
fn the_camera_follows_a_walker_also_from_in_front() {
    let walker = ball_walker(json!({ "path": [[0, 0], [0, 500]], "speed": 10 }));
    let front = json!({ "follow": wire("walker"), "camera_position": [4, 1, 0], "camera_target": [0, 0.3, 0] });
    let followed = project(json!({ "walker": walker }), front).png("g.json --size 48x48 --time 20");
    let placed = json!({ "camera_position": [0, 1, 204], "camera_target": [0, 0.3, 200] });
    let expected = project(json!({ "walker": walker }), placed).png("g.json --size 48x48 --time 20");
    assert!(followed.get_pixel(24, 24)[0] > 100 && mean_difference(&followed, &expected) < 0.1);
}

#[test]
fn an_offset_moves_a_model_with_its_contact() {
    let model = json!({ "height": 1, "offset": wire("shift") });
    let dir = project(
        json!({ "shift": node("vector", json!({ "value": [1, -0.2, 0] })), "m": node("model", model) }),
        json!({}),
    );
    assert!(seen_at(&dir.png(TOP)).abs_diff_eq(Vec2::X, 0.05));
    assert!((Map::of(&dir, "contact", "").at(1.05, 0.05) - 0.195).abs() < 0.005);
}

#[test]
fn a_striding_figure_leaves_separate_prints_on_both_sides() {
    let walker = node("walker", json!({ "model": wire("m"), "path": [[-3, 0], [3, 0]], "speed": 2 }));
    let dir = project(json!({ "m": node("wanderer", json!({ "step_length": 1 })), "walker": walker }), json!({}));
    let mask = Map::of(&dir, "deform.mask", "--time 3");
    // A foot lands 0.55 m ahead of the body, and its middle is 0.035 m further on.
    for (x, side) in [(-1.42, 1.0), (-0.42, -1.0), (0.58, 1.0), (1.58, -1.0)] {
        let [own, other, between] =
            [(x, 0.06 * side), (x, -0.06 * side), (x + 0.5, 0.06 * side)].map(|(x, z)| mask.at(x, z));
        assert!(own > 0.9 && other < 0.1 && between < 0.1, "{x}: {own} {other} {between}");
    }
}

#[test]
fn the_lift_casts_a_shadow_if_it_is_simulated_or_asked_to() {
    let scene = json!({ "surface": wire("in.shadow"), "lift": wire("wall"), "sun_azimuth": 0, "sun_elevation": 20 });
    let nodes = json!({ "in": node("surface_inputs", json!({})), "wall": node("wall", json!({})), "scene": node("scene", scene) });
    let dir = TestDir::with_graph(nodes);
    dir.write("shaders/nodes/wall.wgsl", "fn wall() -> f32 { return 0.5 * smoothstep(0.0, 0.2, surface.position.x); }");
    // Its shadow is 0.5 m / tan 20° = 1.4 m long, from its top at X = 0.2.
    let row = |flags: &str| {
        let picture = dir.png(&format!("{TOP} {flags}"));
        [10, 35, 60].map(|x| picture.get_pixel(x, 40)[0])
    };
    assert_eq!([row(""), row("--set scene.lift_shadows=on")], [[255; 3], [255, 0, 255]]);

    let dir = project(
        json!({ "in": node("surface_inputs", json!({})) }),
        json!({ "surface": wire("in.shadow"), "lift": wire("deform") }),
    );
    let moved = r#"--time 0.5 --set scene.sun_elevation=10 --set m.position={"keys":[[0,[0,-0.3,0]],[0.2,[0,-0.3,900]]],"ease":"step"}"#;
    let middle = |flags: &str| dir.png(&format!("{TOP} {moved} {flags}")).get_pixel(40, 40)[0];
    assert_eq!([middle(""), middle("--set scene.lift_shadows=off")], [0, 255]);
}

#[test]
fn the_grounds_fog_covers_models_if_the_scene_says_so() {
    let fog = node("fog", json!({ "color": 0, "fog_color": [0, 1, 0], "distance": 0.1, "sun_glow": 0 }));
    let dir = project(
        json!({ "fog": fog, "m": node("model", json!({ "surface": [1, 0, 0] })) }),
        json!({ "surface": wire("fog") }),
    );
    let middle = |flags: &str| dir.png(&format!("{TOP} {flags}")).get_pixel(40, 40).0;
    assert_eq!([middle(""), middle("--set scene.fog_models=true")], [[255, 0, 0], [0, 255, 0]]);
}

#[test]
fn a_snow_cap_has_its_thickness_on_top_and_none_below() {
    let cap = node("snow_cap", json!({ "thickness": 0.5, "patchiness": 0 }));
    let dir = project(
        json!({ "cap": cap, "m": node("model", json!({ "offset": wire("cap.offset"), "surface": 1 })) }),
        json!({}),
    );
    let side = dir.png("g.json --size 60x60 --samples 1 --set scene.camera_position=[0,1,100] --set scene.camera_target=[0,1,0] --set scene.fov=3.4367");
    let rows: Vec<u32> = (0..60).filter(|&row| side.get_pixel(30, row)[0] > 100).collect();
    assert_eq!([rows[0], rows[rows.len() - 1]], [15, 39]);
}

#[test]
fn what_a_walker_cannot_do_is_an_error_at_its_place() {
    let nodes = json!({ "walker": ball_walker(json!({})), "many": node("scatter", json!({ "model": wire("m") })) });
    let dir = project(nodes, json!({}));
    for (change, cause) in [
        (r#"walker.start={"keys":[[0,1]]}"#, "is the same at all times"),
        (r#"walker.model={"from":"many"}"#, "cannot move a scatter"),
        (r#"m.offset=1 --set many.density=1e3 --set scene.models={"from":"many"}"#, "the limit is 3355443"),
        (r#"scene.follow={"from":"m"}"#, "can follow only a walker"),
    ] {
        let stderr = dir.stderr_of(&format!("render g.json --size 8x8 -o out.png --set {change}"), 1);
        assert!(stderr.contains(cause), "{stderr}");
    }
    let dug = node("displace", json!({ "terrain": wire("land"), "height": wire("contact") }));
    let dir = project(json!({ "land": node("heightfield", json!({})), "dug": dug }), json!({}));
    assert!(dir.stderr_of("check g.json", 0).contains("it reads \"contact\" as 0"));
}

#[test]
fn a_characters_own_foot_stays_where_it_presses_the_ground_at_any_speed() {
    for (file, speed) in [("figure.glb", 1.0), ("figure.fbx", 2.5)] {
        let figure = node("model", json!({ "path": repository().join("tests/fixtures/models").join(file) }));
        let walker = json!({ "model": wire("m"), "path": [[-3, 0], [3, 0]], "speed": speed, "lean": 0, "sink": 0.02 });
        let dir = project(json!({ "m": figure, "walker": node("walker", walker) }), json!({}));
        // The foot that stood at first is down again after 1.2 m, and stays there while the walker goes 0.6 m on.
        for metres in [1.25, 1.75] {
            let depth = Map::of(&dir, "contact", &format!("--time {}", metres / speed));
            assert_eq!(
                [-1.65, -1.55, -1.35, -1.25].map(|x| depth.at(x, -0.15) > 0.015),
                [false, true, true, false],
                "{file}"
            );
        }
    }
}
