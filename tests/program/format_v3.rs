//! What format version 3 adds: the shot's size and length, lists of wires, folded frames, state, walkers and imports.

use serde_json::json;

use crate::test_dir::{TestDir, node, wire};

fn version_3() -> TestDir {
    TestDir::copy_of("tests/fixtures/v3")
}

#[test]
fn a_render_has_the_shots_size_and_length_and_all_that_is_in_a_list() {
    let dir = version_3();
    let picture = dir.png("shot.json --samples 1");
    assert_eq!(picture.dimensions(), (60, 20));
    assert_eq!([15, 45].map(|x| picture.get_pixel(x, 10).0), [[255, 0, 0], [0, 0, 255]]);
    dir.run("render shot.json --samples 1 --fps 4 -o shot.gif");
    let mut gif = gif::Decoder::new(std::fs::File::open(dir.path("shot.gif")).unwrap()).unwrap();
    assert_eq!(std::iter::from_fn(|| gif.read_next_frame().unwrap().map(|frame| frame.delay)).sum::<u16>(), 50);
    assert_eq!(
        dir.json("export shot.json --format json -o -"),
        serde_json::from_str::<serde_json::Value>(&dir.read("shot.json")).unwrap()
    );
}

#[test]
fn stored_simulations_rules_particles_and_imports_give_the_same_values() {
    let dir = version_3();
    // 2 steps of warm-up and 10 in a second, of 0.25 each. The package doubles that, and the feature flag negates it.
    assert_eq!(dir.json("probe state.json --size 32x18 --at 16,17 --time 1")["scaled"]["out"], json!([-6.0]));
    assert_eq!(dir.heights("state.json"), [3.0; 32 * 32]);
    let balloon = dir.png("state.json --size 33x19 --time 5 --set scene.surface=0").get_pixel(16, 9).0;
    assert!(matches!(balloon, [0, 200..=255, 0]), "{balloon:?}");
}

#[test]
fn a_stored_walk_and_a_variant_give_the_same_values() {
    let dir = version_3();
    let values = dir.json("probe walk.json --size 9x9 --time 1");
    assert_eq!(values["place"]["out"], json!([2.0]));
    let pressed = values["deform"]["layers"][0].as_f64().unwrap();
    assert!((pressed + 0.2).abs() < 0.01, "{pressed}");
    assert!(dir.run("diff surf@1 variant.json").starts_with("walker.sink changes from 0.17 to 0.4\n"));
}

#[test]
fn a_list_of_particles_draws_what_a_chain_of_them_does() {
    let picture = |first: serde_json::Value, particles| {
        let second =
            node("falling_snow", json!({ "color": "#FF0000", "particle_count": 300, "size": 0.3, "warm_up": 2 }));
        let mut first = node("falling_snow", first);
        (first["inputs"]["particle_count"], first["inputs"]["warm_up"]) = (json!(200), json!(2));
        let nodes = json!({ "a": first, "b": second, "scene": node("scene", json!({ "particles": particles })) });
        TestDir::with_graph(nodes).png("g.json --size 48x27 --samples 1")
    };
    let listed = picture(json!({}), json!([wire("a"), wire("b")]));
    assert!(listed == picture(json!({ "others": wire("b") }), wire("a")) && listed != picture(json!({}), wire("a")));
}

#[test]
fn an_older_files_own_size_is_kept_and_changes_nothing() {
    let dir = version_3();
    dir.write("old.json", dir.read("shot.json").replace("\"version\": 3", "\"version\": 2"));
    let saved = dir.json("export old.json --format json -o -");
    assert_eq!([&saved["old_size"], &saved["size"]], [&json!([60, 20]), &json!(null)]);
}

#[test]
fn mistakes_are_named_at_their_place() {
    let dir = version_3();
    for (right, wrong, status, expected) in [
        ("[60, 20]", "[60, 0]", 1, "g.json:4:11: error: \"size\" must be [WIDTH, HEIGHT]"),
        ("[60, 20]", "[60.0, 20.5]", 1, "in whole pixels from 1 to 8192"),
        ("[60, 20]", "[60.0, 20.0]", 0, ""),
        ("0.5,", "-1,", 1, "g.json:3:15: error: \"duration\" must be a number of seconds"),
        ("\"models\"", "\"follow\"", 1, "takes one wire, and not a list"),
        ("[\"red\",", "[\"reds\",", 0, "lists \"reds\", but there is no such node; did you mean \"red\""),
        ("{", "\u{1}\0\u{1}\0\0\0", 1, "it is a binary file"),
    ] {
        dir.write("g.json", dir.read("shot.json").replacen(right, wrong, 1));
        let said = dir.stderr_of("check g.json", status);
        assert!(said.contains(expected), "{said}");
    }
}
