//! What a node file may not hold, and code that is not WGSL at all.

use super::{first_error, load_node};

/// `code` is put on a file's second line.
#[track_caller]
fn assert_refused(code: &str, cause: &str) {
    let message = first_error(&[("nodes/n.wgsl", &format!("// A node.\n{code}\nfn n() -> f32 {{ return 1.0; }}"))]);
    assert!(message.starts_with("n.wgsl:2:") && message.contains(cause), "{code}: {message}");
}

#[test]
fn what_a_node_cannot_have_is_refused_at_its_line() {
    for (code, cause) in [
        ("var<workgroup> tile: f32;", "no workgroup memory"),
        ("var < immediate > pushed: f32;", "no immediate variable"),
        ("@binding(0) @group(2) var<storage> data: f32;", "no bindings"),
        ("@group(2) @binding(0) var picture: texture_2d<f32>;", "no bindings"),
        ("@compute @workgroup_size(1) fn main() {}", "entry points"),
        ("fn wait() { workgroupBarrier(); }", "cannot call workgroupBarrier"),
        ("fn sum() -> f32 { return subgroupAdd(1.0); }", "cannot call subgroupAdd"),
        ("override GAIN: f32;", "give it a default"),
        ("var<private> table: array<vec4f, 100000>;", "1600000 bytes"),
        ("fn big(i: u32) -> f32 { var all: array<f32, 1000000>; return all[i]; }", "4000000 bytes"),
        ("enable nothing_of_the_kind;", "nothing_of_the_kind"),
        ("enable f16", "lacks its ;"),
    ] {
        assert_refused(code, cause);
    }
}

#[test]
fn code_in_another_language_is_named_with_what_to_write() {
    for (code, cause) in [
        ("#import bevy_pbr::{utils}", "Bevy's shader preprocessor. Here, write WESL's `import"),
        ("const GROUP = #{MATERIAL_BIND_GROUP};", "Bevy's"),
        ("fn f() { import package::noise::fbm; }", "top of the file"),
        ("#ifdef FAST", "Keep one branch"),
        ("# define PI 3.14", "`const NAME = VALUE;`"),
        ("#version 300 es", "GLSL"),
        ("precision highp float;", "GLSL"),
        ("void mainImage(out vec4 color, in vec2 at) {}", "GLSL"),
        ("const float PI = 3.14;", "GLSL"),
        ("fn f() { vec3 tint = vec3(1.0); }", "GLSL"),
        ("float3 tint(float3 color) { return color; }", "HLSL"),
        ("fn f(x: f32) -> f32 { return lerp(0.0, 1.0, x); }", "lerp is HLSL, so write mix"),
        ("fn f(x: f32) -> f32 { return mod(x, iTime); }", "mod is GLSL"),
        ("fn f(x: f32) -> f32 { return x > 0.0 ? x : 0.0; }", "select("),
        ("=======", "merge conflict"),
        ("<<<<<<< HEAD", "merge conflict"),
    ] {
        assert_refused(code, cause);
    }
}

#[test]
fn ornaments_and_attributes_hide_no_help_and_set_no_default() {
    let node_type = load_node(
        "/*\n=======\n*/\n////////\n/// Help.\n/// -*-*-\n@must_use\n@diagnostic(off, derivative_uniformity)\n\
        fn n(\n a: f32, // == Shape ==\n b: f32, // => 0..1\n c: f32, // ═══\n d: f32, // =-1\n) -> f32 { return a; }",
    );
    assert_eq!(node_type.doc, "Help.");
    let helps: Vec<&str> = node_type.inputs.iter().map(|port| port.help.as_str()).collect();
    assert_eq!(helps, ["== Shape ==", "=> 0..1", "", ""]);
    assert_eq!(node_type.inputs[3].default, crate::library::PortDefault::Value((-1).into()));
}
