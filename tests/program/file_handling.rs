//! Encodings and paths that occur in practice, files past the limits, and writes that fail.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::test_dir::{TestDir, node, wire};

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
        let dir = TestDir::new();
        for (name, text) in
            [("g.json", GRAPH), ("shaders/nodes/ink.wgsl", INK), ("shaders/lib/half.wgsl", "const HALF = 0.5;\n")]
        {
            dir.write(name, encode(text));
        }
        let code = dir.run("export g.json --format wgsl -o -");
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
    let dir = TestDir::new();
    for name in [&b"D\xFCnen"[..], b"\x95\x5C"] {
        dir.write("g.json", [br#"{"version": 1, "name": ""#, name, br#"", "nodes": {}}"#].concat());
        let stderr = dir.stderr_of("check g.json", 1);
        assert!(stderr.starts_with("g.json:1:") && stderr.contains("save the file as UTF-8"), "{stderr}");
    }
}

#[test]
fn paths_and_ids_may_hold_spaces_and_any_script() {
    let dir = TestDir::new();
    let nodes = json!({ "砂 の 色": node("texture", json!({ "path": "..\\мои карты\\a b.png" })), "fn": node("scene", json!({ "surface": wire("砂 の 色") })) });
    dir.write("my graphs/سفر.json", json!({ "version": 1, "nodes": nodes, "output": "fn" }).to_string());
    fs::create_dir(dir.path("мои карты")).unwrap();
    image::RgbImage::from_pixel(1, 1, image::Rgb([9, 99, 199])).save(dir.path("мои карты/a b.png")).unwrap();
    assert!(dir.command("render --size 8x8 -o").args(["é è.png", "my graphs/سفر.json"]).status().unwrap().success());
    assert_eq!(dir.image("é è.png").into_rgb8().get_pixel(4, 6).0, [9, 99, 199]);
}

fn chain(count: usize) -> TestDir {
    let link =
        |index: usize| node("arithmetic", json!({ "a": wire(&format!("n{}", index - 1)), "b": 0.5 / count as f64 }));
    let mut nodes: serde_json::Value = (1..count).map(|index| (format!("n{index}"), link(index))).collect();
    nodes["n0"] = node("number", json!({ "value": 0 }));
    nodes["scene"] = node("scene", json!({ "surface": wire(&format!("n{}", count - 1)) }));
    TestDir::with_graph(nodes)
}

#[test]
fn a_thousand_nodes_render_and_ten_thousand_pass_the_check() {
    assert!((chain(1000).exr("g.json --size 8x8 --samples 1").get_pixel(4, 6)[0] - 0.4995).abs() < 1e-3);
    assert_eq!(chain(10_000).run("check g.json"), "g.json: ok\n");
}

#[test]
fn what_is_past_a_limit_is_refused() {
    assert!(chain(20_000).stderr_of("check g.json", 1).contains("the limit is 20000"));
    let dir = TestDir::with_graph(json!({ "n": node("n", json!({})), "scene": node("scene", json!({})) }));
    for depth in 0..70 {
        dir.write(&format!("shaders/nodes/{depth}.txt"), format!("#include \"{}.txt\"", depth + 1));
    }
    let nested = |open: &str, close: &str| {
        format!("fn n() -> f32 {{ {}{} return 1.0; }}", open.repeat(50_000), close.repeat(50_000))
    };
    for (code, cause) in [
        ("#include \"0.txt\"".to_owned(), "deeper than 64"),
        (nested("{", "}"), "nest"),
        (format!("fn n() -> f32 {{ return {}1.0{}; }}", "(".repeat(50_000), ")".repeat(50_000)), "nest"),
        (format!("fn n(x: f32) -> f32 {{ return x{}; }}", "+x".repeat(500_000)), "statement is longer"),
    ] {
        dir.write("shaders/nodes/n.wgsl", code);
        let stderr = dir.stderr_of("check g.json", 1);
        assert!(stderr.contains(cause), "{stderr}");
    }
    dir.write("deep.json", format!("{{\"version\": 1, \"x\": {}", "[".repeat(100_000)));
    assert!(dir.stderr_of("check deep.json", 1).contains("nesting"));
    fs::File::create(dir.path("huge.json")).unwrap().set_len(1 << 32).unwrap();
    assert!(dir.stderr_of("check huge.json", 1).contains("32 MiB"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_a_read_only_target_leaves_the_old_file_intact() {
    // Root may write anywhere, unless it drops that capability.
    let unprivileged =
        "[ $(id -u) = 0 ] && set -- setpriv --bounding-set -dac_override --inh-caps -dac_override \"$@\"";
    for (setup, cause) in [
        ("trap '' XFSZ; ulimit -f 1".to_owned(), "too large"),
        (format!("chmod a-w out; {unprivileged}"), "denied"),
        ("chmod a-w out/g.json".to_owned(), "read-only"),
    ] {
        let dir = TestDir::new();
        let mut shell = Command::new("sh");
        dir.write("out/g.json", "old");
        shell.args([
            "-c",
            &format!("{setup}; \"$@\"; status=$?; chmod -R u+w out; exit $status"),
            "sh",
            env!("CARGO_BIN_EXE_dunelab"),
        ]);
        let output = shell
            .args("export journey --format json -o out/g.json".split(' '))
            .current_dir(dir.path(""))
            .output()
            .unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && stderr.contains("cannot write out/g.json") && stderr.contains(cause),
            "{stderr}"
        );
        assert_eq!((dir.read("out/g.json").as_str(), dir.path("out").read_dir().unwrap().count()), ("old", 1));
    }
}
