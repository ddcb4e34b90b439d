//! What each command writes, prints and refuses.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::project::{Project, Running, node, wait_for, wire};

fn painted() -> Project {
    Project::with(json!({
        "land": node("heightfield", json!({ "resolution": 32 })),
        "spare": node("vector", json!({ "value": [0, 0, 1] })),
        "paint": node("color", json!({ "value": "#E2A88B" })),
        "scene": node("scene", json!({ "terrain": wire("land"), "surface": wire("paint") })),
    }))
}

#[test]
fn render_gives_back_the_colours_that_the_graph_names() {
    let project = painted();
    let picture = project.png("g.json --size 64x36");
    assert_eq!(picture.dimensions(), (64, 36));
    assert_eq!([picture.get_pixel(32, 30).0, picture.get_pixel(32, 0).0], [[0xE2, 0xA8, 0x8B], [0xE8, 0xDE, 0xBF]]);
    assert_eq!(project.png("g.json --size 64x36 --set paint.value=#102030").get_pixel(32, 30).0, [0x10, 0x20, 0x30]);
    assert_eq!(project.exr("g.json --size 64x36 --set paint.value=[8,2,0]").get_pixel(32, 30).0, [8.0, 2.0, 0.0, 1.0]);
}

#[test]
fn render_draws_any_node_whether_or_not_it_reaches_the_output() {
    let project = painted();
    assert_eq!(project.png("g.json --size 64x36 --node spare").get_pixel(32, 30).0, [0, 0, 255]);
    let [hills, other_hills] =
        [1, 2].map(|seed| project.png(&format!("g.json --size 64x36 --node land --set land.seed={seed}")));
    assert!(hills != other_hills);
}

#[test]
fn watch_replaces_the_picture_after_good_saves_only() {
    let project = painted();
    let mut watch = Running(
        project.command("render g.json -o out.png --size 32x18 --watch").stderr(Stdio::piped()).spawn().unwrap(),
    );
    let mut told = BufReader::new(watch.0.stderr.take().unwrap()).lines().map(Result::unwrap);
    let ground = || Some(image::open(project.path("out.png")).ok()?.into_rgb8().get_pixel(16, 15).0);
    let save = |body: &str| {
        project.write("shaders/nodes/color.wgsl", format!("fn color(value: Color) -> Color {{\n{body}\n}}"));
    };

    wait_for("the first picture", || ground().filter(|color| *color == [0xE2, 0xA8, 0x8B]));
    save("return oops;");
    assert!(told.any(|line| line.starts_with("shaders/nodes/color.wgsl:2:8: error: node \"paint\"")));
    assert_eq!(ground(), Some([0xE2, 0xA8, 0x8B]));
    save("return value.bgr;");
    wait_for("the mended picture", || ground().filter(|color| *color == [0x8B, 0xA8, 0xE2]));
}

#[test]
fn a_fault_is_shown_with_its_place_line_and_node() {
    let project = painted();
    project.write("g.json", project.read("g.json").replace("resolution", "resolutoin"));
    for command in
        ["check g.json", "render g.json -o out.png", "probe g.json", "export g.json --format wgsl -o out.png"]
    {
        let expected = "g.json:7:9: error: node \"land\": heightfield has no input \"resolutoin\"; did you mean \"resolution\"?\n  \
            7 |         \"resolutoin\": 32\n    |         ^^^^^^^^^^^^\n";
        assert_eq!(project.fail(command, 1), expected);
    }
    assert!(!project.path("out.png").exists());
    let listed = project.command("check journey g.json --json").output().unwrap().stdout;
    let problem = &serde_json::from_slice::<serde_json::Value>(&listed).unwrap()[0];
    assert_eq!((&problem["line"], &problem["node"]), (&json!(7), &json!("land")));
}

#[test]
fn bad_input_exits_with_1_and_wrong_usage_with_2() {
    let project = painted();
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
        let complaint = project.fail(line, status);
        assert!(complaint.contains(cause), "{line}: {complaint}");
    }
}

#[test]
fn without_an_adapter_checking_works_and_drawing_says_what_to_install() {
    let project = painted();
    let run = |line| project.command(line).env("WGPU_BACKEND", "none").output().unwrap();
    assert!(run("check g.json").status.success() && run("nodes").status.success());
    let refusal = run("render g.json -o a.png");
    assert_eq!(refusal.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("apt-get install mesa-vulkan-drivers"));
}

#[test]
fn nodes_lists_built_in_and_own_types() {
    let project = Project::new();
    project.write("shaders/nodes/mine.wgsl", "/// Mine.\nfn mine(x: f32) -> f32 { return x; }");
    let list = project.json("nodes --json");
    let find = |name: &str| list.as_array().unwrap().iter().find(|kind| kind["type"] == name).unwrap();
    assert_eq!(["erode", "mine", "bloom"].map(|name| find(name)["stage"].clone()), ["terrain", "surface", "post"]);
    assert_eq!((&find("mine")["doc"], &find("mine")["inputs"][0]["name"]), (&json!("Mine."), &json!("x")));
}

#[test]
fn a_new_project_draws_with_its_own_shaders_and_is_never_overwritten() {
    let project = Project::new();
    project.run("new mine");
    let draw = || project.png("mine/graphs/journey.json --size 64x36 --samples 1");
    assert!(draw() == project.png("journey --size 64x36 --samples 1"));

    let before = draw();
    let rim = project.read("mine/shaders/nodes/rim.wgsl").replace("return color", "return 9.0 * color");
    project.write("mine/shaders/nodes/rim.wgsl", &rim);
    assert!(draw() != before);
    assert!(project.fail("new mine --preset snow", 1).contains("already exists"));
    assert_eq!(project.read("mine/shaders/nodes/rim.wgsl"), rim);
}

#[test]
fn exported_wgsl_stands_alone_and_is_the_same_every_time() {
    let project = Project::new();
    let [first, second] = ["a.wgsl", "b.wgsl"].map(|name| {
        project.run(&format!("export journey --format wgsl -o {name}"));
        project.read(name)
    });
    assert_eq!(first, second);
    let module = naga::front::wgsl::parse_str(&first).unwrap();
    naga::valid::Validator::new(Default::default(), Default::default()).validate(&module).unwrap();
    assert!(module.functions.iter().any(|(_, function)| function.name.as_deref() == Some("shade")));
}

#[test]
fn exported_json_holds_the_set_values() {
    let project = painted();
    project.run("export g.json --format json -o copy.json --set paint.value=#102030");
    assert!(project.png("copy.json --size 32x18") == project.png("g.json --size 32x18 --set paint.value=#102030"));
}
