//! Values that change with the time.

use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, node, wire};

fn keyed(value: Json) -> TestDir {
    TestDir::with_graph(json!({
        "it": node("number", json!({ "value": value })),
        "at": node("surface_inputs", json!({})),
        "hills": node("heightfield", json!({ "resolution": 8 })),
        "scene": node("scene", json!({ "surface": wire("it"), "sky": wire("it") })),
    }))
}

fn value_at(dir: &TestDir, graph: &str, time: f32) -> f64 {
    dir.json(&format!("probe {graph} --size 8x8 --time {time}"))["it"]["out"][0].as_f64().unwrap()
}

#[test]
fn each_ease_goes_through_the_sorted_keys_and_holds_outside_them() {
    for (ease, between) in [("linear", 3.0), ("smooth", 2.625), ("step", 2.0), ("spline", 3.09375), ("monotone", 2.625)]
    {
        let dir = keyed(json!({ "keys": [[5, 6], [1, 2], [9, 6]], "ease": ease }));
        assert_eq!(
            [-3.0, 2.0, 5.0, 99.0].map(|time| value_at(&dir, "g.json", time)),
            [2.0, between, 6.0, 6.0],
            "{ease}"
        );
    }
}

#[test]
fn the_sun_the_camera_colours_choices_and_post_nodes_move() {
    let keys = |from: Json, to: Json| json!({ "keys": [[0, from], [2, to]] });
    let graph = |values: [Json; 6]| {
        let [color, azimuth, position, fov, mode, exposure] = values;
        TestDir::with_graph(json!({
            "hills": node("heightfield", json!({ "resolution": 32 })),
            "sand": node("diffuse_contrast", json!({ "lit_color": color })),
            "shaded": node("sun_shadow", json!({ "color": wire("sand") })),
            "scene": node("scene", json!({ "terrain": wire("hills"), "surface": wire("shaded"), "sun_azimuth": azimuth, "camera_position": position, "fov": fov })),
            "grade": node("color_grade", json!({ "image": wire("scene"), "exposure": exposure })),
            "tonemap": node("tonemap", json!({ "image": wire("grade"), "mode": mode })),
        }))
    };
    let moving = graph([
        keys(json!("#FF0000"), json!([0, 0, 1])),
        keys(json!(0), json!(90)),
        keys(json!([-100, 60, 0]), json!([0, 80, 100])),
        keys(json!(30), json!(60)),
        json!({ "keys": [[0, "none"], [0.5, "aces"], [3, "neutral"]] }),
        keys(json!(1), json!(-1)),
    ]);
    let still = graph([json!([0.5, 0, 0.5]), json!(45), json!([-50, 70, 50]), json!(45), json!("aces"), json!(0)]);
    moving.run("render g.json --size 48x27 --frames 0..2 --fps 1 -o f#.png");
    assert!(moving.image("f1.png").into_rgb8() == still.png("g.json --size 48x27"));
}

#[test]
fn bad_keys_get_a_message_at_their_place() {
    for (setting, expected) in [
        (r#"it.value={"keys":[[1,2],[1,3]]}"#, "has two keys at the same time, 1 s"),
        (r#"it.value={"keys":[]}"#, "needs at least one key"),
        (r#"it.value={"keys":[[0,1],[2]]}"#, "a key, number 2, that is not [SECONDS, VALUE]"),
        (r#"it.value={"keys":[[0,"red"]]}"#, "takes a number, not \"red\", in its key at 0 s"),
        (r#"it.value={"keys":[[0,1]],"ease":"bounce"}"#, "none of linear, smooth, step, spline"),
        (r#"it.value={"keys":[[0,1]],"eas":"step"}"#, "did you mean \"ease\""),
        (r#"scene.fov={"keys":[[0,40],[1,400]]}"#, "must be from 0.01 to 179"),
        (r#"hills.height={"keys":[[0,1]]}"#, "node \"hills\": input \"height\" cannot have keys"),
    ] {
        let message = keyed(json!(1)).stderr_of(&format!("check g.json --set {setting}"), 1);
        assert!(message.starts_with("--set:1:") && message.contains(expected), "{message}");
    }
    let many: Vec<[u32; 2]> = (0..=10_000).map(|time| [time, 0]).collect();
    assert!(
        keyed(json!({ "keys": many })).stderr_of("check g.json", 1).contains("has 10001 keys, and the limit is 10000")
    );
}

#[test]
fn a_camera_key_under_the_ground_gets_a_warning() {
    let line =
        r#"render g.json --size 8x8 -o out.png --set scene.camera_position={"keys":[[0,[9,5,0]],[2,[9,-60,0]]]}"#;
    assert!(keyed(json!(1)).stderr_of(line, 0).contains("at 2 s the camera is 60.0 m under the ground"));
}

#[test]
fn keys_that_reach_a_terrain_give_it_their_first_value_and_a_warning() {
    let dir = TestDir::with_graph(json!({
        "it": node("number", json!({ "value": { "keys": [[0, 3], [1, 9]] } })),
        "land": node("displace", json!({ "height": wire("it"), "resolution": 2 })),
        "scene": node("scene", json!({ "terrain": wire("land") })),
    }));
    let message = dir.stderr_of("export g.json --format heightmap --time 1 -o out.r32", 0);
    assert!(
        message.contains("node \"it\": input \"value\" has keys, but the terrain \"land\" is built once"),
        "{message}"
    );
    assert_eq!(std::fs::read(dir.path("out.r32")).unwrap()[..4], 3_f32.to_le_bytes());
}

#[test]
fn keys_survive_variants_groups_blends_and_json_and_show_in_a_diff() {
    let keys = json!({ "keys": [[0, 0], [4, 8]] });
    let dir = keyed(keys.clone());
    dir.write("variant.json", r#"{ "version": 2, "extends": "g.json" }"#);
    assert_eq!(dir.json("export variant.json --format json -o -")["nodes"]["it"]["inputs"]["value"], keys);
    assert_eq!(
        dir.run("diff g.json variant.json --set it.value=1"),
        "it.value changes from linear keys (0 at 0 s; 8 at 4 s) to 1\n"
    );
    assert_eq!(dir.run(r#"diff g.json variant.json --set it.value={"keys":[[4,8],[0,0]]}"#), "no differences\n");

    let group = json!({ "version": 2, "group": { "inputs": { "value": ["n.value"] }, "outputs": { "out": "n.out" } }, "nodes": { "n": node("number", json!({ "value": keys })) } });
    dir.write("shaders/nodes/ramp.group.json", group.to_string());
    dir.write("grouped.json", r#"{ "version": 2, "extends": "g.json", "nodes": { "it": { "type": "ramp" } } }"#);
    assert_eq!(value_at(&dir, "grouped.json", 1.0), 2.0);
    assert_eq!(value_at(&dir, r#"grouped.json --set it.value={"keys":[[0,1],[2,0]]}"#, 1.0), 0.5);
}

#[test]
fn a_shader_or_a_map_takes_the_values_of_one_time_and_says_so() {
    let dir = keyed(json!({ "keys": [[0, 0], [4, 1]] }));
    let message = dir.stderr_of("export g.json --format wgsl --time 1 -o out.wgsl", 0);
    assert!(
        message.contains("takes the values at 1 s (--time) of it.value")
            && dir.read("out.wgsl").contains("it_value: f32 = 0.25")
    );
    assert!(dir.stderr_of("export g.json --format map --node it --size 2x2 --time 3 -o map.exr", 0).contains("at 3 s"));
    assert_eq!(dir.image("map.exr").into_rgb32f()[(0, 0)][0], 0.75);
}
