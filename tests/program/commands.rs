//! What each command writes, prints and rejects.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::test_dir::{ChildGuard, TestDir, node, wait_for, wire};

fn painted() -> TestDir {
    TestDir::with_graph(json!({
        "ground": node("heightfield", json!({ "resolution": 32 })),
        "spare": node("vector", json!({ "value": [0, 0, 1] })),
        "paint": node("color", json!({ "value": "#E2A88B" })),
        "scene": node("scene", json!({ "terrain": wire("ground"), "surface": wire("paint") })),
    }))
}

#[test]
fn render_outputs_the_colours_that_the_graph_names() {
    let dir = painted();
    let picture = dir.png("g.json --size 64x36");
    assert_eq!(picture.dimensions(), (64, 36));
    assert_eq!([picture.get_pixel(32, 30).0, picture.get_pixel(32, 0).0], [[0xE2, 0xA8, 0x8B], [0xE8, 0xDE, 0xBF]]);
    assert_eq!(dir.png("g.json --size 64x36 --set paint.value=#102030").get_pixel(32, 30).0, [0x10, 0x20, 0x30]);
    assert_eq!(dir.exr("g.json --size 64x36 --set paint.value=[8,2,0]").get_pixel(32, 30).0, [8.0, 2.0, 0.0, 1.0]);
}

#[test]
fn render_draws_any_node_whether_or_not_it_reaches_the_output() {
    let dir = painted();
    assert_eq!(dir.png("g.json --size 64x36 --node spare").get_pixel(32, 30).0, [0, 0, 255]);
    let [hills, other_hills] =
        [1, 2].map(|seed| dir.png(&format!("g.json --size 64x36 --node ground --set ground.seed={seed}")));
    assert!(hills != other_hills);
}

#[test]
fn watch_replaces_the_picture_after_valid_saves_only() {
    let dir = painted();
    let mut watch = ChildGuard(
        dir.command("render g.json -o out.png --size 32x18 --watch").stderr(Stdio::piped()).spawn().unwrap(),
    );
    let mut stderr_lines = BufReader::new(watch.0.stderr.take().unwrap()).lines().map(Result::unwrap);
    let ground = || Some(image::open(dir.path("out.png")).ok()?.into_rgb8().get_pixel(16, 15).0);
    let save = |body: &str| {
        dir.write("shaders/nodes/color.wgsl", format!("fn color(value: Color) -> Color {{\n{body}\n}}"));
    };

    wait_for("the first picture", || ground().filter(|color| *color == [0xE2, 0xA8, 0x8B]));
    save("return oops;");
    assert!(stderr_lines.any(|line| line.starts_with("shaders/nodes/color.wgsl:2:8: error: node \"paint\"")));
    assert_eq!(ground(), Some([0xE2, 0xA8, 0x8B]));
    save("return value.bgr;");
    wait_for("the fixed picture", || ground().filter(|color| *color == [0x8B, 0xA8, 0xE2]));

    // Another file of the same size and time takes its place, as when an archive is unpacked.
    let path = dir.path("shaders/nodes/color.wgsl");
    dir.write("other", dir.read("shaders/nodes/color.wgsl").replace("bgr", "grb"));
    let other = std::fs::File::options().write(true).open(dir.path("other")).unwrap();
    other.set_modified(path.metadata().unwrap().modified().unwrap()).unwrap();
    std::fs::rename(dir.path("other"), path).unwrap();
    wait_for("the other file's picture", || ground().filter(|color| *color == [0xA8, 0xE2, 0x8B]));

    // A power of a negative number has a value only if the driver sees that the exponent is 2.
    save("return Color(pow(-value.r, 4.0));");
    save("return Color(pow(-value.r, 2.0));");
    dir.run("render g.json --size 32x18 -o fresh.png");
    let fresh = dir.image("fresh.png").into_rgb8();
    wait_for("the true picture", || ground().filter(|color| *color == fresh.get_pixel(16, 15).0));
}

#[test]
fn an_error_is_shown_with_its_location_source_line_and_node() {
    let dir = painted();
    dir.write("g.json", dir.read("g.json").replace("resolution", "resolutoin"));
    for command in
        ["check g.json", "render g.json -o out.png", "probe g.json", "export g.json --format wgsl -o out.png"]
    {
        let expected = "g.json:7:9: error: node \"ground\": heightfield has no input \"resolutoin\"; did you mean \"resolution\"?\n  \
            7 |         \"resolutoin\": 32\n    |         ^^^^^^^^^^^^\n";
        assert_eq!(dir.stderr_of(command, 1), expected);
    }
    assert!(!dir.path("out.png").exists());
    let listed = dir.command("check journey g.json --json").output().unwrap().stdout;
    let problem = &serde_json::from_slice::<serde_json::Value>(&listed).unwrap()[0];
    assert_eq!((&problem["line"], &problem["node"]), (&json!(7), &json!("ground")));
}

#[test]
fn bad_input_exits_with_1_and_wrong_usage_with_2() {
    let dir = painted();
    for (line, status, cause) in [
        ("render jurney -o a.png", 1, "did you mean \"journey\"?"),
        ("render g.json -o a.gif", 1, ".png or .exr"),
        ("render g.json -o g.json/a.png --size 8x8", 1, "cannot write"),
        ("render g.json -o a.png --size 99999x1", 1, "from 1 to 8192"),
        ("render g.json -o a.png --node pant", 1, "did you mean \"paint\"?"),
        ("render g.json -o a.png --set paint.value=pink", 1, "--set:1:13: error"),
        ("render g.json -o a.png --shaders nowhere", 1, "no such folder"),
        ("export g.json --format wgsl -o ./g.json", 1, "it is the graph itself"),
        ("render g.json -o a.png --frames 0..3", 1, "dune_####.png"),
        ("render g.json -o a#.png --frames 3..0", 2, "0..119"),
        ("probe g.json --at 1280,0", 1, "outside"),
        ("g.json", 1, "needs a display"),
        ("render g.json", 2, "--output"),
        ("render g.json -o a.png --size big", 2, "1280x720"),
        ("check g.json --set nonsense", 2, "ID.INPUT=VALUE"),
    ] {
        let stderr = dir.stderr_of(line, status);
        assert!(stderr.contains(cause), "{line}: {stderr}");
    }
}

#[test]
fn without_an_adapter_checking_works_and_drawing_says_what_to_install() {
    let dir = painted();
    let run = |line| dir.command(line).env("WGPU_BACKEND", "none").env("PATH", dir.path("bin")).output().unwrap();
    assert!(run("check g.json").status.success() && run("nodes").status.success());
    let advice = || {
        let output = run("render g.json -o a.png");
        assert_eq!(output.status.code(), Some(1));
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(advice().contains("Install your GPU's driver") && !advice().contains("apt-get"));
    dir.write("bin/apt-get", "");
    assert!(advice().contains("apt-get install mesa-vulkan-drivers"));
}

#[test]
fn nodes_lists_built_in_and_user_types() {
    let dir = TestDir::new();
    dir.write("shaders/nodes/mine.wgsl", "/// Mine.\nfn mine(x: f32) -> f32 { return x; }");
    let list = dir.json("nodes --json");
    let find = |name: &str| list.as_array().unwrap().iter().find(|kind| kind["type"] == name).unwrap();
    assert_eq!(["erode", "mine", "bloom"].map(|name| find(name)["stage"].clone()), ["terrain", "surface", "post"]);
    assert_eq!((&find("mine")["doc"], &find("mine")["inputs"][0]["name"]), (&json!("Mine."), &json!("x")));
}

#[test]
fn a_new_project_draws_with_its_own_shaders_and_is_never_overwritten() {
    let dir = TestDir::new();
    dir.run("new mine");
    let draw = || dir.png("mine/graphs/journey.json --size 64x36 --samples 1");
    assert!(draw() == dir.png("journey --size 64x36 --samples 1"));

    let before = draw();
    let rim = dir.read("mine/shaders/nodes/rim.wgsl").replace("return color", "return 9.0 * color");
    dir.write("mine/shaders/nodes/rim.wgsl", &rim);
    assert!(draw() != before);
    assert!(dir.stderr_of("new mine --preset snow", 1).contains("already exists"));
    assert_eq!(dir.read("mine/shaders/nodes/rim.wgsl"), rim);
}

#[test]
fn exported_wgsl_stands_alone_and_is_the_same_every_time() {
    let dir = TestDir::new();
    let [first, second] = ["a.wgsl", "b.wgsl"].map(|name| {
        dir.run(&format!("export journey --format wgsl -o {name}"));
        dir.read(name)
    });
    assert_eq!(first, second);
    let module = naga::front::wgsl::parse_str(&first).unwrap();
    naga::valid::Validator::new(Default::default(), Default::default()).validate(&module).unwrap();
    assert!(module.functions.iter().any(|(_, function)| function.name.as_deref() == Some("shade")));
}

#[test]
fn exported_json_holds_the_set_values() {
    let dir = painted();
    dir.run("export g.json --format json -o copy.json --set paint.value=#102030");
    assert!(dir.png("copy.json --size 32x18") == dir.png("g.json --size 32x18 --set paint.value=#102030"));
}

#[test]
fn the_program_describes_itself() {
    let dir = TestDir::new();
    assert!(dir.run("--version").contains(env!("CARGO_PKG_VERSION")) && dir.run("--help").contains("Examples:"));
    assert!(
        dir.run("completions bash").contains("--uniforms")
            && dir.stderr_of("rendre", 1).contains("did you mean \"render\"?")
    );
}
