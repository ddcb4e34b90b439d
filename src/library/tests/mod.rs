mod foreign_code;
mod wesl;

use serde_json::json;

use super::*;
use crate::compile::built_in_library;
use crate::testing::TempDir;

fn library(files: &[(&str, &str)]) -> Library {
    let folder = TempDir::new();
    for (name, text) in files {
        folder.write(name, text);
    }
    built_in_library().reload(&folder.path(""))
}

fn load_node(text: &str) -> Arc<NodeType> {
    let library = library(&[("nodes/n.wgsl", text)]);
    assert_eq!(library.problems().next(), None);
    library.node_type("n").unwrap().clone()
}

/// The first error, as `file:line:column: message` without the file's folder.
fn first_error(files: &[(&str, &str)]) -> String {
    let library = library(files);
    let (_, error) = library.problems().next().expect("a problem");
    let span = error.span.as_ref().unwrap().to_string();
    format!("{}: {}", span.rsplit(['/', '\\']).next().unwrap(), error.message)
}

#[test]
fn every_built_in_node_is_valid_and_documented() {
    let library = built_in_library();
    assert_eq!(library.problems().next(), None);
    for node_type in library.node_types() {
        assert!(node_type.summary().ends_with('.') && node_type.category != "Custom", "{}", node_type.name);
    }
}

#[test]
fn a_bare_function_is_a_node() {
    let node_type = load_node("fn n(x: f32, v: vec3<f32>) -> f32 { return x + v.x; }");
    assert_eq!(node_type.inputs.iter().map(|port| port.ty).collect::<Vec<_>>(), [Type::Number, Type::Vector3]);
    assert_eq!(node_type.outputs[0].name, "out");
    assert_eq!(node_type.stage, Stage::Surface);
    assert_eq!(node_type.category, "Custom");
}

#[test]
fn comments_give_defaults_ranges_choices_and_help() {
    let node_type = load_node(
        "/// Does a thing.\n/// @category Pattern\nfn n(\n at: vec3f, // = surface.position\n tint: Color, // = #e2a88b\n \
         gap: f32, // = 2.0 [0.1, 20] In metres.\n mode: u32, // = b {a, b}\n) -> Color { return tint; }",
    );
    assert_eq!(node_type.doc, "Does a thing.");
    assert_eq!(node_type.category, "Pattern");
    assert_eq!(
        node_type.to_json()["inputs"],
        json!([
            { "name": "at", "type": "vec3", "doc": "", "default": "surface.position" },
            { "name": "tint", "type": "color", "doc": "", "default": "#e2a88b" },
            { "name": "gap", "type": "number", "doc": "In metres.", "default": 2, "range": [0.1, 20] },
            { "name": "mode", "type": "choice", "doc": "", "default": "b", "choices": ["a", "b"] },
        ])
    );
    assert!(node_type.inputs[2].read(&json!(99)).is_ok(), "a range bounds the slider, not the value");
}

#[test]
fn a_returned_struct_gives_several_outputs() {
    let node_type = load_node("struct Two { a: f32, b: Color }\nfn n() -> Two { return Two(); }");
    let outputs: Vec<_> = node_type.outputs.iter().map(|port| (port.name.as_str(), port.ty)).collect();
    assert_eq!(outputs, [("a", Type::Number), ("b", Type::Color)]);
}

#[test]
fn an_error_in_an_include_points_at_that_file_with_columns_in_characters() {
    let node = ("nodes/n.wgsl", "#include \"../lib/mine.wgsl\"\nfn n() -> f32 { return mine(); }");
    let message = first_error(&[node, ("lib/mine.wgsl", "\nfn mine() -> f32 { /* 砂 */ return oops; }")]);
    assert!(message.starts_with("mine.wgsl:2:35: ") && message.contains("oops"), "{message}");
    let message = first_error(&[node]);
    assert!(message.starts_with("n.wgsl:1:1: cannot read") && message.contains("mine.wgsl"), "{message}");
}

#[test]
fn each_mistake_in_a_node_file_has_a_specific_error() {
    for (text, expected) in [
        ("fn other() -> f32 { return 1.0; }", "n.wgsl:1:1: n.wgsl must define its node as `fn n(...)`"),
        ("fn n() {}", "n.wgsl:1:4: a node must return a value"),
        ("fn n(m: mat2x2f) -> f32 { return 1.0; }", "n.wgsl:1:9: a wire cannot carry mat2x2f"),
        ("fn n() -> f32 {\n return 1.0;", "n.wgsl:1:15: this { is never closed"),
        (
            "fn n(\n x: f32, // = surface.tim\n) -> f32 { return x; }",
            "n.wgsl:2:10: the surface has no \"tim\"; did you mean",
        ),
        ("fn n(\n x: f32, // = red\n) -> f32 { return x; }", "n.wgsl:2:10: bad default"),
        (
            "fn n(v: vec3f) -> f32 {\n return v;\n}",
            "n.wgsl:2:2: the function must return f32, but here it returns vec3<f32>",
        ),
        (
            "fn a(x: f32) {}\nfn n(v: vec3f) -> f32 { a(v); return 1.0; }",
            "n.wgsl:2:25: argument 1 of a must be f32, not vec3<f32>",
        ),
        (
            "fn n(v: vec3f, w: vec2f) -> vec3f {\n return v + w;\n}",
            "n.wgsl:2:9: this operator does not take vec3<f32> and vec2<f32>",
        ),
        (
            "fn n(v: f32) -> f32 {\n if v { return v; }\n return v;\n}",
            "n.wgsl:2:2: a condition must be a bool, not f32",
        ),
        (
            "fn a(x: ptr<function, f32>) {}\nfn n() -> f32 { var v: array<f32, 2>; a(&v[1]); return v[0]; }",
            "n.wgsl:2:42: a function can be given a pointer only to a whole variable",
        ),
        ("#include <x>\n", "n.wgsl:1:1: expected #include"),
    ] {
        let message = first_error(&[("nodes/n.wgsl", text)]);
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn files_that_include_each_other_are_read_once() {
    let library = library(&[
        ("nodes/n.wgsl", "#include \"../a.wgsl\"\n#include \"../b.wgsl\"\nfn n() -> f32 { return A + B; }"),
        ("a.wgsl", "#include \"b.wgsl\"\nconst A = 1.0;"),
        ("b.wgsl", "#include \"a.wgsl\"\nconst B = 2.0;"),
    ]);
    assert!(library.node_type("n").is_some() && library.problems().next().is_none());
}

#[test]
fn a_file_in_any_subfolder_overrides_the_built_in_of_its_name() {
    let library = library(&[("nodes/mine/rim.wgsl", "fn rim(glow: f32) -> f32 { return glow; }")]);
    assert_eq!(library.node_type("rim").unwrap().inputs[0].name, "glow");
}

#[test]
fn a_broken_file_keeps_its_last_good_version() {
    let folder = TempDir::new();
    folder.write("nodes/n.wgsl", "fn n(x: f32) -> f32 { return x; }");
    let good = built_in_library().reload(&folder.path(""));
    folder.write("nodes/n.wgsl", "fn n(y: f32) -> f32 { return x; }");
    let broken = good.reload(&folder.path(""));
    assert_eq!(broken.node_type("n").unwrap().inputs[0].name, "x");
    assert_eq!(broken.problems().count(), 1);
}

#[test]
fn a_missing_include_is_suggested() {
    let message = first_error(&[("nodes/n.wgsl", "fn n() -> f32 { return value_noise(vec2f(), 0); }")]);
    assert!(message.ends_with("add #include \"../lib/noise.wgsl\""), "{message}");
}

#[test]
fn slashes_inside_a_block_comment_do_not_start_an_annotation() {
    let node_type =
        load_node("fn n(\n x: f32, /* http://a.b */ // = 2\n y: f32, /* // = 3 */\n) -> f32 { return x + y; }");
    let defaults: Vec<_> = node_type.inputs.iter().map(|port| port.default.clone()).collect();
    assert_eq!(defaults, [PortDefault::Value(json!(2)), PortDefault::Value(json!(0))]);
}

#[test]
fn slashes_inside_a_block_comment_do_not_start_a_doc_comment() {
    let node_type = load_node("/*\n/// @category Old\n/// Old help. */\n/// New help.\nfn n() -> f32 { return 1.0; }");
    assert_eq!(node_type.doc, "New help.");
    assert_eq!(node_type.category, "Custom");
}

#[test]
fn a_block_comment_does_not_make_a_line_look_like_a_parameter() {
    let warning_count = |text: &str| load_node(text).code.as_ref().unwrap().warnings.len();
    assert_eq!(warning_count("fn n(\n x: f32, /* ; */ // 2\n) -> f32 { return x; }"), 1);
    assert_eq!(warning_count("fn n() -> f32 {\n return 1.0; /* was: */ // 2\n}"), 0);
}

#[test]
fn an_include_may_be_followed_by_either_form_of_comment() {
    for comment in ["// noise", "/* noise */", "/* a */ // b"] {
        load_node(&format!(
            "#include \"../lib/noise.wgsl\" {comment}\nfn n() -> f32 {{ return value_noise(vec2f(), 0); }}"
        ));
    }
    let message = first_error(&[("nodes/n.wgsl", "#include \"../lib/noise.wgsl\" /* a */ const A = 1;")]);
    assert!(message.starts_with("n.wgsl:1:1: expected #include"), "{message}");
}

#[test]
fn doc_comments_and_annotations_are_read_with_windows_line_endings() {
    let node_type =
        load_node("/// One.\r\n/// Two.\r\nfn n(\r\n /// Above.\r\n x: f32, // = 2 Beside.\r\n) -> f32 { return x; }");
    assert_eq!(node_type.doc, "One. Two.");
    assert_eq!(node_type.inputs[0].help, "Above. Beside.");
}
