//! Every shader translates for Direct3D 12 and Metal. That needs neither of them.

use naga::back::{hlsl, msl};
use serde_json::json;

use super::surface_graph;
use crate::compile::{Driver, Host, ProgramKind, Programs};
use crate::session::{Document, Project, presets};
use crate::testing::TempDir;

fn translate(what: &str, wgsl: &str) {
    let module = naga::front::wgsl::parse_str(wgsl).unwrap();
    let info = naga::valid::Validator::new(Default::default(), Default::default()).validate(&module).unwrap();
    let mut text = String::new();
    let hlsl = hlsl::Writer::new(&mut text, &Default::default(), &Default::default()).write(&module, &info, None);
    // Microsoft's compilers refuse a second definition. Every helper's is on a line of its own.
    let helpers = text.lines().filter(|line| line.contains(" ZeroValue") || line.contains(" Construct"));
    let definitions: Vec<&str> = helpers.filter(|line| line.ends_with('{') && !line.starts_with(' ')).collect();
    assert_eq!(definitions.len(), std::collections::HashSet::<&&str>::from_iter(&definitions).len(), "{what}");
    let options = msl::Options { lang_version: (2, 1), ..Default::default() };
    let (_, msl) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
    let translated =
        hlsl.unwrap().entry_point_names.iter().flatten().count() + msl.entry_point_names.iter().flatten().count();
    assert!(translated > 0 && translated == 2 * module.entry_points.len(), "{what}");
}

#[test]
fn every_pass_of_every_preset_translates_to_hlsl_and_msl() {
    for (name, _) in presets() {
        let document = Document::open(Project::preset(name).unwrap());
        // `material.wgsl` has no entry point. It is translated with the shaders of `ruins`.
        let kinds = ProgramKind::all(document.plan()).filter(|kind| *kind != ProgramKind::Stubbed("material"));
        for kind in kinds.chain([ProgramKind::Bake]) {
            translate(&format!("{name}: {kind:?}"), kind.compile(document.plan()).unwrap().shader.text());
        }
    }
}

#[test]
fn the_wgsl_export_of_every_preset_translates() {
    for (name, _) in presets() {
        let document = Document::open(Project::preset(name).unwrap());
        let program =
            ProgramKind::material(document.plan().main_scene().unwrap(), Host::Standalone).compile(document.plan());
        translate(name, &format!("{}@fragment fn entry() {{ _ = shade(Surface()); }}", program.unwrap().shader.text()));
    }
}

#[test]
fn a_shader_with_a_loop_budget_translates_too() {
    let folder = TempDir::new();
    folder.write("shaders/nodes/spin.wgsl", "fn spin(x: f32) -> f32 { loop { if x < 0.5 { return x; } } return x; }");
    let file = folder.write("g.json", surface_graph("spin", json!({ "type": "spin" })));
    let document = Document::open(Project::at_file(file));
    let mut programs = Programs::new(Driver::Hardware { max_textures: 16 });
    let program = programs.compile(document.plan(), ProgramKind::Previews, false).unwrap();
    assert!(program.loop_budget.is_some());
    translate("spin", &program.shader_code.code.text);
}
