//! The language server with a real editor, and imported code from a file to its pixels and its exports.

use std::process::Command;

use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, repository};

#[test]
fn neovim_shows_an_error_as_it_is_typed_completes_it_and_finds_a_built_in_definition() {
    let dir = TestDir::new();
    dir.write("shaders/nodes/n.wgsl", "fn n() -> f32 {\n    return 1.0;\n}\n");
    let output = Command::new("nvim")
        .args(["--headless", "--clean", "-n", "shaders/nodes/n.wgsl", "-S"])
        .arg(repository().join("tests/program/neovim.lua"))
        .env("DUNELAB", env!("CARGO_BIN_EXE_dunelab"))
        .envs(["DUNELAB_CACHE", "XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, dir.path("cache"))))
        .current_dir(dir.path(""))
        .output()
        .expect("Neovim, which scripts/test installs");
    assert!(output.status.success(), "{output:?}");
    let expected = json!({
        "underlined": "safe_p",
        "text": ["#include \"../lib/vectors.wgsl\"", "", "fn n() -> f32 {", "    /* 🏜 */ return safe_pow(2.0, 3.0);", "}"],
        "definition": "fn safe_pow(base: f32, exponent: f32) -> f32 {",
    });
    assert_eq!(serde_json::from_str::<Json>(&dir.read("seen.json")).unwrap(), expected);
}

#[test]
fn imported_code_runs_has_locals_and_goes_into_exports_and_shared_graphs() {
    let dir = TestDir::with_graph(json!({
        "it": { "type": "n" },
        "scene": { "type": "scene", "inputs": { "surface": { "from": "it" } } },
    }));
    let package = "@if(SCALED) fn grow(x: f32) -> f32 { return x * constants::SCALE; }
        @else fn grow(x: f32) -> f32 { return x; }
        fn unused() -> f32 { return 0.12345; }";
    dir.write("shaders/packages/kit/size.wesl", package);
    dir.write("shaders/packages/kit/other.wesl", "");
    dir.write("shaders/features.wesl", "const SCALED = true;");
    dir.write("shaders/constants.wesl", "const SCALE = 3.0;");
    dir.write(
        "shaders/nodes/n.wesl",
        "import kit::{size, other};\nfn n() -> f32 {\n    let x = size::grow(0.25);\n    return x;\n}",
    );

    dir.run("export g.json --format glsl -o look.glsl");
    assert!(dir.read("look.glsl").contains("kit_grow") && !dir.read("look.glsl").contains("unused"));
    dir.run("export g.json --format json -o shared.json");
    assert!(!dir.read("shared.json").contains("other.wesl"));
    std::fs::remove_dir_all(dir.path("shaders")).unwrap();
    assert_eq!(dir.json("probe shared.json --size 16x16 --at 8,14 --locals it"), json!({ "x": [0.75] }));
}
