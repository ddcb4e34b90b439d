//! Models in a scene: their colours, their shadows, and the sand around them.

use image::{Rgb, RgbImage};
use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, copy_folder, mean_difference, node, repository, wire};

/// The camera looks along -Z, and one pixel is 0.1 m at the origin, which is in the picture's middle, 1 m up.
const FRONT: &str = "g.json --size 100x60 --samples 1 --set scene.camera_position=[0,1,100] --set scene.camera_target=[0,1,0] --set scene.fov=3.4367";
/// The camera looks down on the origin, +X is to the right, and one pixel is 0.1 m.
const TOP: &str = "g.json --size 200x200 --samples 1 --set scene.camera_position=[0,100,0] --set scene.camera_target=[0,0,0] --set scene.fov=11.421";

/// The model `m` on a black plain under a black sky, with further nodes and further inputs of the scene.
fn scene_with(model: Json, mut nodes: Json, mut scene: Json) -> TestDir {
    for (input, default) in [("models", wire("m")), ("surface", json!(0)), ("sky", json!(0))] {
        scene.as_object_mut().unwrap().entry(input).or_insert(default);
    }
    nodes["m"] = node("model", model);
    nodes["in"] = node("surface_inputs", json!({}));
    nodes["scene"] = node("scene", scene);
    let dir = TestDir::with_graph(nodes);
    copy_folder(&repository().join("tests/fixtures/models"), &dir.path("art"));
    dir
}

fn level(picture: &RgbImage, x: u32, y: u32) -> u8 {
    picture.get_pixel(x, y)[0]
}

#[test]
fn each_format_wears_its_own_colours_also_in_a_shared_graph() {
    for name in ["three.glb", "three_draco.glb", "three.gltf", "three.fbx", "three.obj"] {
        let dir = scene_with(json!({ "path": format!("art/{name}") }), json!({}), json!({}));
        let picture = dir.png(FRONT);
        let colors = [(20, 25), (20, 35), (50, 30), (80, 30)].map(|(x, y)| picture.get_pixel(x, y).0);
        assert_eq!(colors, [[0, 255, 0], [0; 3], [255, 0, 0], [0, 0, 255]], "{name}");
        dir.run("export g.json --format json -o shared.json");
        let elsewhere = TestDir::new();
        elsewhere.write("g.json", dir.read("shared.json"));
        assert!(elsewhere.png(FRONT) == picture, "{name}");
    }
}

#[test]
fn a_clip_is_posed_by_the_time_its_speed_and_its_looping() {
    let dir = scene_with(json!({ "path": "art/figure.fbx", "clip": "Walk" }), json!({}), json!({}));
    // Its body is 1.5 m wide at half a second, and 0.5 m at a whole one.
    let width = |flags: &str| {
        let picture = dir.png(&format!("{FRONT} {flags}"));
        (0..100).filter(|&x| level(&picture, x, 28) > 128).count().div_ceil(2)
    };
    let flags = [
        "",
        "--time 1.5",
        "--time 1.5 --set m.loops=false",
        "--time 1 --set m.clip_speed=0.25 --set m.clip_start=0.25",
    ];
    assert!(matches!(flags.map(width), [2..=3, 7..=8, 2..=3, 7..=8]), "{:?}", flags.map(width));
    assert!(dir.stderr_of("check g.json --set m.clip=Wolk", 1).contains("did you mean \"Walk\""));
}

#[test]
fn a_normal_map_bends_the_normal_with_green_up() {
    let dir = scene_with(json!({ "path": "wall.obj", "surface": wire("in.normal") }), json!({}), json!({}));
    dir.write("wall.obj", "mtllib a.mtl\nusemtl a\nv -1 0 0\nv 1 0 0\nv 1 2 0\nv -1 2 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4");
    dir.write("a.mtl", "newmtl a\nmap_Bump -bm 1 tilt.png");
    RgbImage::from_pixel(2, 2, Rgb([189, 173, 230])).save(dir.path("tilt.png")).unwrap();
    for (flags, expected) in [("", [0.48, 0.36, 0.8]), ("--set m.normal_maps=false", [0.0, 0.0, 1.0])] {
        let normal = dir.exr(&format!("{FRONT} {flags}"))[(50, 30)].0;
        assert!(normal.iter().zip(expected).all(|(found, part)| (found - part).abs() < 0.01), "{normal:?}");
    }
}

#[test]
fn culling_keeps_every_part_of_the_copies_at_the_pictures_edge_and_the_shadows_of_those_outside() {
    let nodes = json!({ "copies": node("scatter", json!({ "model": wire("m"), "radius": 60, "density": 200 })) });
    let scene = json!({ "models": wire("copies"), "surface": wire("in.shadow"), "sun_elevation": 12 });
    let dir = scene_with(json!({ "path": "art/three.glb" }), nodes, scene);
    let wide = dir.png(&TOP.replace("200x200", "600x200"));
    let middle = image::imageops::crop_imm(&wide, 200, 0, 200, 200).to_image();
    assert!([[255, 0, 0], [0, 0, 0], [255; 3]].iter().all(|color| middle.pixels().any(|pixel| pixel.0 == *color)));
    assert!(mean_difference(&dir.png(TOP), &middle) < 2.0);
}

#[test]
fn check_names_a_damaged_file_and_its_node() {
    let dir = scene_with(json!({ "path": "art/three.gltf" }), json!({}), json!({}));
    dir.write("art/three.bin", "short");
    let stderr = dir.stderr_of("check g.json", 1);
    assert!(stderr.contains("node \"m\"") && stderr.contains("\"three.bin\" is cut off"), "{stderr}");
}

#[test]
fn a_model_has_its_height_stands_on_the_ground_and_has_its_own_surface() {
    let nodes = json!({ "other": node("model", json!({ "shape": "box", "position": [3, 1.5, 0], "on_ground": false, "height": 1, "surface": "#00FF00" })) });
    let dir = scene_with(
        json!({ "shape": "box", "height": 3, "surface": "#FF0000", "others": wire("other") }),
        nodes,
        json!({}),
    );
    let picture = dir.png(FRONT);
    let red_rows = (0..60).filter(|&y| level(&picture, 50, y) == 255).count();
    assert!((29..=31).contains(&red_rows) && level(&picture, 50, 39) == 255, "{red_rows}");
    assert_eq!([20, 30].map(|y| picture.get_pixel(80, y)[1]), [255, 0]);
    let bypassed = dir.png(&format!("{FRONT} --set m.bypass=true"));
    assert_eq!([bypassed.get_pixel(50, 30).0, bypassed.get_pixel(80, 20).0], [[0; 3], [0, 255, 0]]);
}

#[test]
fn nodes_and_post_nodes_read_a_models_point_and_an_underside_looks_down() {
    let dir = scene_with(
        json!({ "shape": "sphere", "surface": wire("own") }),
        json!({ "own": node("own", json!({})), "after": node("after", json!({ "image": wire("scene") })) }),
        json!({}),
    );
    // A `Surface` is still made of eleven values, and a parameter may still hide `surface`.
    let code = "struct Mine { uv: f32 }
        fn unrelated(surface: Mine) -> f32 { return surface.uv; }
        fn own(height: f32, // = surface.above_ground
        ) -> vec3f {
            let old = Surface(vec3f(0), vec3f(0), vec3f(0), vec3f(0), 0, 0, 0, 0, 0, vec2f(0), 0);
            return vec3f(height, surface.uv.y, surface.base_color.r * unrelated(Mine(1.0)) + old.time);
        }";
    dir.write("shaders/nodes/own.wgsl", code);
    dir.write(
        "shaders/nodes/after.wgsl",
        "fn after(image: Image) -> Image { return vec3f(surface.normal.y, surface.distance, 0.0); }",
    );
    let is_near = |found: [f32; 3], expected: [f32; 3]| found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.07);
    let at = |node: &str| {
        let [red, green, blue, _] = dir.exr(&format!("{FRONT} --node {node}")).get_pixel(50, 35).0;
        [red, green, blue]
    };
    assert!(is_near(at("scene"), [0.45, 0.685, 0.687]) && is_near(at("own"), at("scene")), "{:?}", at("scene"));
    assert!(is_near(at("after"), [-0.55, 99.17, 0.0]), "{:?}", at("after"));
    let probed = dir.json(&format!("probe {} --at 50,35 --locals own", FRONT.replace("--samples 1", "")));
    assert!(probed.get("old").is_some());
}

#[test]
fn patterns_do_not_streak_on_a_wall() {
    for (kind, inputs) in [
        ("noise", json!({ "size": 0.3 })),
        ("gradient_noise", json!({ "size": 0.4 })),
        ("voronoi", json!({ "size": 0.3 })),
        ("grain_normal", json!({ "strength": 1 })),
    ] {
        let dir = scene_with(
            json!({ "shape": "box", "height": 4, "surface": wire("pattern") }),
            json!({ "pattern": node(kind, inputs) }),
            json!({}),
        );
        let picture = dir.png(FRONT);
        let change = |right: u32, down: u32| -> f32 {
            let pixels = (2..36).flat_map(|y| (32..66).map(move |x| (x, y)));
            pixels.map(|(x, y)| f32::from(level(&picture, x, y).abs_diff(level(&picture, x + right, y + down)))).sum()
        };
        assert!((0.6..1.6).contains(&(change(0, 1) / change(1, 0))), "{kind}");
    }
}

#[test]
fn a_shadow_starts_at_the_foot_and_lit_faces_have_no_acne() {
    let shadow = || wire("in.shadow");
    let dir = scene_with(
        json!({ "shape": "box", "surface": shadow() }),
        json!({}),
        json!({ "surface": shadow(), "sun_azimuth": 0, "sun_elevation": 26.565 }),
    );
    let picture = dir.png(TOP);
    // The box is 2 m high, so its shadow runs from X = -1 to -5.
    assert!(
        (52..89).all(|x| level(&picture, x, 100) == 0)
            && (0..48).chain(91..200).all(|x| level(&picture, x, 100) == 255)
    );
    let ball = dir.png(&format!("{FRONT} --set m.shape=sphere --set scene.sun_azimuth=90 --set scene.sun_elevation=5"));
    assert!((44..56).all(|x| (24..36).all(|y| level(&ball, x, y) == 255)));
    assert_eq!(
        level(&dir.png(&format!("{FRONT} --set scene.sun_azimuth=90 --set scene.sun_elevation=-10")), 50, 25),
        0
    );
}

#[test]
fn a_hill_shades_only_the_low_part_of_a_model() {
    let nodes = json!({
        "flat": node("heightfield", json!({ "height": 0, "size": 400, "resolution": 200 })),
        "hill": node("ridge", json!({ "terrain": wire("flat"), "position": [30, 0], "height": 12, "direction": 90, "length": 150, "width": 8 })),
    });
    let scene = json!({ "terrain": wire("hill"), "beyond": "plain", "sun_azimuth": 10, "sun_elevation": 12 });
    let dir = scene_with(json!({ "shape": "box", "stretch": [1, 6, 1], "surface": wire("in.shadow") }), nodes, scene);
    let picture = dir.png(
        "g.json --size 60x60 --set scene.camera_position=[14,6,0] --set scene.camera_target=[0,6,0] --set scene.fov=50",
    );
    assert_eq!([5, 52].map(|y| level(&picture, 30, y)), [255, 0]);
}

#[test]
fn dusting_lies_on_top_and_at_the_foot() {
    let nodes = json!({ "dust": node("dusting", json!({ "patchiness": 0, "foot": 0.5 })) });
    let dir = scene_with(json!({ "shape": "box", "surface": wire("dust") }), nodes, json!({}));
    assert_eq!([30, 39].map(|y| level(&dir.png(FRONT), 50, y)), [0, 255]);
    assert_eq!([2, 20].map(|height| level(&dir.png(&format!("{TOP} --set m.height={height}")), 100, 100)), [255, 0]);
}

#[test]
fn dunes_heap_sand_before_an_obstacle_and_behind_it_and_the_scene_hides_its_bedrock() {
    let nodes = json!({
        "flat": node("heightfield", json!({ "height": 0, "size": 63.5, "resolution": 128 })),
        "rock": node("obstacle", json!({ "terrain": wire("flat"), "models": wire("m") })),
        "dunes": node("dunes", json!({ "terrain": wire("rock"), "sand_depth": 0.15, "steps": 150 })),
    });
    let model = json!({ "shape": "box", "height": 3, "stretch": [1, 1, 3], "surface": "#FF0000" });
    let dir = scene_with(model, nodes, json!({ "terrain": wire("rock") }));
    let heights = |node: &str| dir.heights(&format!("g.json --node {node}"));
    let mean = |heights: &[f32], columns: std::ops::Range<usize>| {
        columns.clone().flat_map(|x| (60..68).map(move |z| 128 * z + x)).map(|at| heights[at]).sum::<f32>()
            / (8 * columns.len()) as f32
    };
    assert!((mean(&heights("rock"), 62..66) - 3.0).abs() < 0.01);
    let dunes = heights("dunes");
    let [before, behind] = [53..58, 70..76].map(|columns| mean(&dunes, columns));
    assert!(before > 0.3 && behind > 0.3, "{before} {behind}");
    assert!(dir.png(FRONT) == dir.png(&format!("{FRONT} --set rock.bypass=true")));
}

#[test]
fn an_obstacle_stays_hidden_after_a_node_that_changes_the_grid() {
    for (type_name, inputs) in [
        ("sharpen", json!({ "terrain": wire("rock"), "distance": 0 })),
        ("seamless", json!({ "terrain": wire("rock") })),
    ] {
        let nodes = json!({
            "flat": node("heightfield", json!({ "height": 0, "size": 31.5, "resolution": 64 })),
            "rock": node("obstacle", json!({ "terrain": wire("flat"), "models": wire("m") })),
            "last": node(type_name, inputs),
        });
        let dir = scene_with(
            json!({ "shape": "box", "height": 3, "surface": "#FF0000" }),
            nodes,
            json!({ "terrain": wire("last") }),
        );
        assert!(dir.png(FRONT) == dir.png(&format!("{FRONT} --set rock.bypass=true")), "{type_name}");
    }
}

#[test]
fn scatter_follows_its_seed_its_density_and_its_slopes() {
    let nodes = json!({ "copies": node("scatter", json!({ "model": wire("m"), "radius": 9, "density": 2000, "variation": 1 })) });
    let dir = scene_with(json!({ "height": 0.4, "surface": 1 }), nodes, json!({ "models": wire("copies") }));
    let render = |flags: &str| dir.png(&format!("{TOP} {flags}"));
    let covered = |picture: &RgbImage| picture.pixels().filter(|pixel| **pixel == Rgb([255; 3])).count();
    // 51 discs of 12.6 pixels.
    assert!((560..700).contains(&covered(&render(""))), "{}", covered(&render("")));
    assert!((1100..1400).contains(&covered(&render("--set copies.density=4000"))));
    assert!(render("") == render("") && render("") != render("--set copies.seed=2"));
    assert_eq!(covered(&render("--set copies.min_slope=5")), 0);
    assert!(dir.stderr_of("check g.json --set copies.radius=90000", 1).contains("lower its density"));
}

#[test]
fn dusting_is_not_hatched_on_a_sloping_face() {
    let view =
        json!({ "camera_position": [-3, 4.5, 0], "camera_target": [0, 1.5, 0], "fov": 8, "models": wire("ball") });
    let dir = TestDir::with_graph(json!({
        "dust": node("dusting", json!({ "patchiness": 1 })),
        "ball": node("model", json!({ "height": 3, "surface": wire("dust") })),
        "scene": node("scene", view),
    }));
    let picture = dir.exr("g.json --size 128x128 --samples 1");
    let values: Vec<f32> = picture.pixels().map(|pixel| pixel[0]).collect();
    assert!(values.iter().any(|value| *value < 0.2) && values.iter().any(|value| *value > 0.8));
    assert!(values.chunks(128).flat_map(|row| row.windows(2)).all(|pair| (pair[0] - pair[1]).abs() < 0.15));
}
