//! Files as people really have them, files that are too much, and disks that refuse.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::project::{Project, node, wire};

const GRAPH: &str = r##"{
  // Dünen
  "version": 1,
  "nodes": {
    "ink": { "type": "ink", "inputs": { "color": "#e2A88b", }, },
    "scene": { "type": "scene", "inputs": { "surface": { "from": "ink" } } }
  },
  "output": "scene"
}"##;
const INK: &str = "#include \"..\\lib\\half.wgsl\"\n// café\nfn ink(\n    color: Color, // = #000000\n) -> Color { return HALF * color; }\n";

#[test]
fn every_encoding_and_line_ending_gives_the_same_shader() {
    let export = |encode: &dyn Fn(&str) -> Vec<u8>| {
        let project = Project::new();
        for (name, text) in
            [("g.json", GRAPH), ("shaders/nodes/ink.wgsl", INK), ("shaders/lib/half.wgsl", "const HALF = 0.5;\n")]
        {
            project.write(name, encode(text));
        }
        let code = project.run("export g.json --format wgsl -o -");
        code.lines().filter(|line| !line.contains("caf")).collect::<Vec<_>>().join("\n")
    };
    let clean = export(&|text| text.into());
    assert!(clean.contains("HALF * color"));
    assert_eq!(export(&|text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into()), clean);
    assert_eq!(export(&|text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()), clean);
    assert_eq!(export(&|text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()), clean);
    assert_eq!(export(&|text| text.chars().map(|letter| letter as u8).collect()), clean);
}

#[test]
fn a_legacy_code_page_outside_comments_is_not_guessed_at() {
    let project = Project::new();
    for name in [&b"D\xFCnen"[..], b"\x95\x5C"] {
        project.write("g.json", [br#"{"version": 1, "name": ""#, name, br#"", "nodes": {}}"#].concat());
        let complaint = project.fail("check g.json", 1);
        assert!(complaint.starts_with("g.json:1:") && complaint.contains("save the file as UTF-8"), "{complaint}");
    }
}

#[test]
fn paths_and_ids_may_hold_spaces_and_any_script() {
    let project = Project::new();
    let nodes = json!({ "砂 の 色": node("texture", json!({ "path": "..\\мои карты\\a b.png" })), "fn": node("scene", json!({ "surface": wire("砂 の 色") })) });
    project.write("my graphs/سفر.json", json!({ "version": 1, "nodes": nodes, "output": "fn" }).to_string());
    fs::create_dir(project.path("мои карты")).unwrap();
    image::RgbImage::from_pixel(1, 1, image::Rgb([9, 99, 199])).save(project.path("мои карты/a b.png")).unwrap();
    assert!(
        project.command("render --size 8x8 -o").args(["é è.png", "my graphs/سفر.json"]).status().unwrap().success()
    );
    assert_eq!(image::open(project.path("é è.png")).unwrap().into_rgb8().get_pixel(4, 6).0, [9, 99, 199]);
}

fn chain(count: usize) -> Project {
    let link =
        |index: usize| node("arithmetic", json!({ "a": wire(&format!("n{}", index - 1)), "b": 0.5 / count as f64 }));
    let mut nodes: serde_json::Value = (1..count).map(|index| (format!("n{index}"), link(index))).collect();
    nodes["n0"] = node("number", json!({ "value": 0 }));
    nodes["scene"] = node("scene", json!({ "surface": wire(&format!("n{}", count - 1)) }));
    Project::with(nodes)
}

#[test]
fn a_thousand_nodes_render_and_ten_thousand_pass_the_check() {
    assert!((chain(1000).exr("g.json --size 8x8 --samples 1").get_pixel(4, 6)[0] - 0.4995).abs() < 1e-3);
    assert_eq!(chain(10_000).run("check g.json"), "g.json: ok\n");
}

#[test]
fn what_is_past_a_limit_is_refused() {
    assert!(chain(20_000).fail("check g.json", 1).contains("the limit is 20000"));
    let project = Project::with(json!({ "n": node("n", json!({})), "scene": node("scene", json!({})) }));
    (0..70).for_each(|depth| {
        project.write(&format!("shaders/nodes/{depth}.txt"), format!("#include \"{}.txt\"", depth + 1));
    });
    let nested = |open: &str, close: &str| {
        format!("fn n() -> f32 {{ {}{} return 1.0; }}", open.repeat(50_000), close.repeat(50_000))
    };
    for (code, cause) in [
        ("#include \"0.txt\"".to_owned(), "deeper than 64"),
        (nested("{", "}"), "nest"),
        (format!("fn n() -> f32 {{ return {}1.0{}; }}", "(".repeat(50_000), ")".repeat(50_000)), "nest"),
        (format!("fn n(x: f32) -> f32 {{ return x{}; }}", "+x".repeat(500_000)), "statement is longer"),
    ] {
        project.write("shaders/nodes/n.wgsl", code);
        let complaint = project.fail("check g.json", 1);
        assert!(complaint.contains(cause), "{complaint}");
    }
    project.write("deep.json", format!("{{\"version\": 1, \"x\": {}", "[".repeat(100_000)));
    assert!(project.fail("check deep.json", 1).contains("nesting"));
    fs::File::create(project.path("vast.json")).unwrap().set_len(1 << 32).unwrap();
    assert!(project.fail("check vast.json", 1).contains("32 MiB"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_a_read_only_place_leaves_the_old_file_whole() {
    // Root may write anywhere, unless it gives that up.
    let unprivileged =
        "[ $(id -u) = 0 ] && set -- setpriv --bounding-set -dac_override --inh-caps -dac_override \"$@\"";
    for (setup, cause) in [
        ("trap '' XFSZ; ulimit -f 1".to_owned(), "too large"),
        (format!("chmod a-w out; {unprivileged}"), "denied"),
        ("chmod a-w out/g.json".to_owned(), "read-only"),
    ] {
        let project = Project::new();
        let mut shell = Command::new("sh");
        project.write("out/g.json", "old");
        shell.args([
            "-c",
            &format!("{setup}; \"$@\"; status=$?; chmod -R u+w out; exit $status"),
            "sh",
            env!("CARGO_BIN_EXE_dunelab"),
        ]);
        let output = shell
            .args("export journey --format json -o out/g.json".split(' '))
            .current_dir(project.path(""))
            .output()
            .unwrap();
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1)
                && complaint.contains("cannot write out/g.json")
                && complaint.contains(cause),
            "{complaint}"
        );
        assert_eq!((project.read("out/g.json").as_str(), project.path("out").read_dir().unwrap().count()), ("old", 1));
    }
}
