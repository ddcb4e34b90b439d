//! Reading model files, whole and damaged.

use std::fs;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use glam::{Vec2, Vec3};
use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::{Value as Json, json};

use super::*;
use crate::testing::{TempDir, fixed_seed_config};

const MODELS: [&str; 8] =
    ["three.glb", "three.gltf", "three.obj", "three.fbx", "three_draco.glb", "figure.glb", "figure.fbx", "text.fbx"];
const COMPANIONS: [&str; 3] = ["three.bin", "three.mtl", "green top.png"];

fn fixtures() -> TempDir {
    let folder = TempDir::new();
    let originals = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/models");
    for name in MODELS.into_iter().chain(COMPANIONS) {
        folder.write(name, fs::read(originals.join(name)).unwrap());
    }
    folder
}

fn read(folder: &TempDir, name: &str) -> Result<Mesh, String> {
    let file = folder.stamp(name);
    read_model(ModelFile { file: &file, companions: &companions_on_disk(&file) }, ReadOptions::default())
}

/// A unit square as a strip, with the JSON at each pointer replaced.
fn square(changes: &[(&str, Json)]) -> Result<Mesh, String> {
    let floats = [0.0_f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0];
    let bytes = [bytemuck::cast_slice(&floats), &[0, 1, 9, 3][..], &[255, 0, 0, 0].repeat(4)].concat();
    let mut gltf = json!({
        "asset": { "version": "2.0" },
        "extensionsRequired": [],
        "animations": [],
        "extras": null,
        "buffers": [{ "byteLength": 68, "uri": format!("data:;base64,{}", BASE64_STANDARD.encode(bytes)) }],
        "bufferViews": [
            { "buffer": 0, "byteLength": 48 },
            { "buffer": 0, "byteOffset": 48, "byteLength": 4 },
            { "buffer": 0, "byteOffset": 52, "byteLength": 16, "byteStride": 4 },
        ],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4, "sparse": null },
            { "bufferView": 1, "componentType": 5121, "type": "SCALAR", "count": 4 },
            { "bufferView": 2, "componentType": 5121, "type": "VEC3", "count": 4, "normalized": true },
        ],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "COLOR_0": 2 }, "mode": 5, "indices": null }] }],
        "nodes": [{ "children": [1], "translation": [10, 0, 0] }, { "mesh": 0, "scale": [-2, 1, 1], "children": [] }],
    });
    for (pointer, value) in changes {
        *gltf.pointer_mut(pointer).unwrap() = value.clone();
    }
    let folder = TempDir::new();
    folder.write("a.gltf", gltf.to_string());
    read(&folder, "a.gltf")
}

#[test]
fn nested_mirrored_transforms_strips_vertex_colours_and_sparse_accessors_are_read() {
    let mesh = square(&[]).unwrap();
    assert_eq!(mesh.bounds, Bounds { low: Vec3::new(8.0, 0.0, 0.0), high: Vec3::new(10.0, 1.0, 0.0) });
    assert_eq!(mesh.parts[0].indices, [0, 1, 2, 1, 2, 3]);
    let vertex = mesh.parts[0].vertices[3];
    assert_eq!(vertex.color.map(f32::from), [1.0, 0.0, 0.0, -1.0]);
    assert_eq!((vertex.normal, vertex.uv), (Vec3::ZERO, Vec2::ZERO));
    assert_eq!(square(&[("/meshes/0/primitives/0/mode", json!(6))]).unwrap().parts[0].indices, [0, 1, 2, 0, 2, 3]);
    let sparse = json!({ "count": 1, "indices": { "bufferView": 1, "componentType": 5121 }, "values": { "bufferView": 0, "byteOffset": 36 } });
    let mesh = square(&[("/accessors/0/sparse", sparse)]).unwrap();
    assert_eq!(mesh.parts[0].vertices[0].position, Vec3::new(8.0, 1.0, 0.0));
}

#[test]
fn each_fault_of_a_gltf_is_named_with_its_remedy() {
    for (pointer, value, cause) in [
        ("/extensionsRequired", json!(["EXT_meshopt_compression"]), "without meshopt"),
        ("/meshes/0/primitives/0/indices", json!(1), "index 9, out of range for 4 vertices"),
        ("/nodes/1/mesh", json!(7), "mesh 7, which it does not have"),
        ("/nodes/1/children", json!([1]), "two parents"),
        (
            "/nodes/1",
            json!({ "mesh": 0, "extensions": { "EXT_mesh_gpu_instancing": { "attributes": { "SCALE": 9 } } } }),
            "accessor 9",
        ),
        ("/nodes/1/scale", json!([1e30, 1, 1]), "a vertex at"),
        ("/accessors/0/count", json!(5), "past the end"),
        ("/accessors/0/count", json!(u64::MAX), "the limit is 10000000"),
        ("/buffers/0/byteLength", json!(u64::MAX), "cut off"),
        ("/buffers/0/uri", json!("gone.bin"), "\"gone.bin\" cannot be read"),
        ("/buffers/0/uri", json!("https://example.com/a.bin"), "fetches none"),
        ("/buffers/0/uri", json!("//example.com/a.bin"), "fetches none"),
        ("/buffers/0/uri", json!("..%2Fprivate.key"), "outside its folder"),
    ] {
        let message = square(&[(pointer, value)]).unwrap_err();
        assert!(message.contains(cause) && message.contains("; "), "{message}");
    }
}

#[test]
fn a_fault_of_an_obj_has_its_line() {
    let folder = TempDir::new();
    let faults = [("f 1 2 4", "line 4, a face uses vertex \"4\""), ("f 1 2", "line 4"), ("v 1 2", "line 4")];
    for (index, (last_line, cause)) in faults.into_iter().enumerate() {
        let name = format!("{index}.obj");
        folder.write(&name, format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{last_line}"));
        assert!(read(&folder, &name).unwrap_err().contains(cause), "{last_line}");
    }
}

#[test]
fn an_mtllib_without_a_name_is_ignored() {
    let folder = TempDir::new();
    folder.write("a.obj", "mtllib \nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    assert_eq!(read(&folder, "a.obj").unwrap().parts[0].indices.len(), 3);
}

#[test]
fn rare_but_valid_obj_and_mtl_statements_are_read() {
    let folder = fixtures();
    let obj = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 1 0\nusemtl a\nf 1 \\\n2 3\nusemtl b\nf 1/1 2/1 3/1\n";
    folder.write("a.obj", obj);
    let mtl = "newmtl a\nKa 0.2\nKd 0.5\nd -halo 1\nmap_Bump\nnewmtl b\nmap_Kd -s 4 4 1 green top.png\nmap_d x\n";
    folder.write("a.mtl", mtl);
    let parts = read(&folder, "a.obj").unwrap().parts;
    assert_eq!((f32::from(parts[0].vertices[0].color[2]), parts[1].vertices[0].uv.x), (0.5, 4.0));
    let smallest_level: &[half::f16] = bytemuck::cast_slice(parts[1].texture.as_ref().unwrap().levels()[3]);
    assert!((f32::from(smallest_level[1]) / f32::from(smallest_level[3]) - 1.0).abs() < 0.01);
}

#[test]
fn blenders_formats_give_one_shape_and_a_missing_texture_is_a_warning() {
    let folder = fixtures();
    for name in &MODELS[..5] {
        let Bounds { low, high } = read(&folder, name).unwrap().bounds;
        assert!(low.abs_diff_eq(Vec3::new(-4.0, 0.0, -1.0), 1e-3), "{name}");
        assert!(high.abs_diff_eq(Vec3::new(4.0, 2.0, 1.0), 1e-3), "{name}");
    }
    fs::remove_file(folder.path("green top.png")).unwrap();
    for name in &MODELS[1..4] {
        assert!(
            read(&folder, name).unwrap().warnings[0].contains("texture \"green top.png\" cannot be read"),
            "{name}"
        );
    }
}

#[test]
fn an_obj_is_read_in_any_case_encoding_and_line_ending_and_its_bad_faces_are_a_warning() {
    let obj = "MTLLIB a b.mtl C:\\old\\Two.MTL\nUSEMTL Caf\u{E9}\nF 1//1 2//2 3//3 # ahead\nV 0 0 0 1\nV 1,5 0 0 1\nV 0 1 0 1\nvn 1.#QNAN 0 0\nf 1 2 9\n";
    let mtl = "NewMtl Caf\u{E9}\nKD 0 1 0\nMAP_KD -clamp on GREEN TOP.png -s 2 2\n";
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.replace('\n', "\r").into(),
        |text| {
            "\u{FEFF}"
                .encode_utf16()
                .chain(text.replace('\n', "\r\n").encode_utf16())
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.chars().map(|letter| letter as u8).collect(),
    ];
    for encode in encodings {
        let folder = fixtures();
        for (name, text) in [("a.obj", obj), ("a b.mtl", ""), ("two.mtl", mtl)] {
            folder.write(name, encode(text));
        }
        let mesh = read(&folder, "a.obj").unwrap();
        assert_eq!(mesh.bounds.high, Vec3::new(1.5, 1.0, 0.0));
        assert!(mesh.parts[0].texture.is_some() && mesh.parts[0].wrap == [Wrap::Clamp; 2]);
        assert!(
            mesh.warnings.len() == 1 && mesh.warnings[0].starts_with("on line 8, a face uses vertex \"9\""),
            "{:?}",
            mesh.warnings
        );
    }
}

#[test]
fn a_material_file_outside_the_models_folder_is_never_read() {
    let folder = TempDir::new();
    folder.write("secret.mtl", "newmtl a\nKd 0 1 0");
    folder.write("model/a.obj", "mtllib ../secret.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    assert!(companions_on_disk(&folder.stamp("model/a.obj")).values().all(|file| file.error().is_some()));
    assert!(read(&folder, "model/a.obj").unwrap().warnings[0].contains("outside its folder"));
}

#[test]
fn a_far_model_is_centred_without_losing_a_millimetre() {
    let folder = TempDir::new();
    folder.write(
        "a.obj",
        "v 450000.001 812 5400000\nv 450000.003 812 5400000\nv 450000.001 812.004 5400000.002\nf 1 2 3",
    );
    assert!(read(&folder, "a.obj").unwrap().warnings[0].contains("5419 km from its origin"));
    let model = ModelFile { file: &folder.stamp("a.obj"), companions: &Companions::new() };
    let mesh = read_model(model, ReadOptions { is_centered: true, ..ReadOptions::default() }).unwrap();
    assert!(mesh.bounds.high.abs_diff_eq(Vec3::new(0.001, 0.004, 0.001), 1e-7) && mesh.warnings.is_empty());
}

#[test]
fn a_gltf_loads_whatever_else_it_holds_and_names_what_is_left_out() {
    let pointer =
        json!({ "sampler": 0, "target": { "path": "pointer", "extensions": { "KHR_animation_pointer": {} } } });
    let broken = json!({ "sampler": 3, "target": { "node": 0, "path": "scale" } });
    let mesh = square(&[
        ("/accessors/0/count", json!(4.0)),
        ("/extras", (0..200).fold(json!(0), |inner, _| json!([inner]))),
        ("/extensionsRequired", json!(["KHR_materials_sheen"])),
        ("/animations", json!([{ "channels": [pointer] }, { "name": "b", "channels": [broken] }])),
    ]);
    let warnings = mesh.unwrap().warnings;
    assert!(warnings[0].starts_with("its clip \"b\" is left out"), "{warnings:?}");
    assert_eq!(warnings[1..], ["the picture leaves out its KHR_materials_sheen"]);
}

#[test]
fn a_text_fbx_has_its_units_and_axes() {
    let mesh = read(&fixtures(), "text.fbx").unwrap();
    assert!(mesh.bounds.low.abs_diff_eq(Vec3::new(0.254, 0.0, -0.0254), 1e-6), "{:?}", mesh.bounds);
    assert!(mesh.bounds.high.abs_diff_eq(Vec3::new(0.762, 1.016, -0.0254), 1e-6), "{:?}", mesh.bounds);
}

#[test]
fn an_fbx_material_has_its_alpha_and_its_texture_mapping() {
    let folder = fixtures();
    let objects = r#"Material: 3, "Material::Glass", "" { ShadingModel: "phong"
        Properties70: { P: "TransparencyFactor", "Number", "", "A",0.98 } }
        Texture: 4, "Texture::T", "" { RelativeFilename: "green top.png"
        Properties70: { P: "Translation", "Vector", "", "A",0.25,0,0
        P: "Scaling", "Vector", "", "A",0.5,1,1 } }
        Model: 2"#;
    let text = fs::read_to_string(folder.path("text.fbx")).unwrap().replace("Model: 2", objects);
    let text = text.replace("C: \"OO\",1,2", "C: \"OO\",1,2\nC: \"OO\",3,2\nC: \"OP\",4,3,\"DiffuseColor\"");
    folder.write(
        "a.fbx",
        text.replace("FBXVersion: 7400", "FBXVersion: 7400\nCreator: \"Blender (stable FBX IO) - 4.5.0 - 5.13.0\""),
    );
    let mesh = read(&folder, "a.fbx").unwrap();
    assert_eq!(mesh.warnings, ["the picture leaves out its blended transparency"]);
    assert_eq!(mesh.parts[0].vertices[0].uv, Vec2::new(0.25, 1.0));
}

#[test]
fn a_model_that_grows_from_nothing_has_a_warning_and_the_height_of_its_clip() {
    let collapsed = square(&[("/nodes/1/scale", json!([0, 0, 0]))]).unwrap();
    assert!(collapsed.warnings[0].contains("scale of 0"));
    let figure = read(&fixtures(), "figure.glb").unwrap();
    let clip = rig::Clip { name: String::new(), times: 0.0..1.0, channels: Vec::new() };
    assert!((Mesh { height: collapsed.height, ..figure }.animated(&clip, false).height - 1.8).abs() < 0.02);
}

#[test]
fn a_clip_has_blenders_pose_and_its_pace_in_both_formats() {
    for name in ["figure.glb", "figure.fbx"] {
        let mesh = read(&fixtures(), name).unwrap();
        let clip = mesh.walking_clip().unwrap();
        let pose = mesh.rig.as_ref().unwrap().pose(Some(clip), 0.25);
        let skins = mesh.parts.iter().map(|part| part.skin.as_ref().unwrap());
        let pose = &pose;
        let Bounds { low, high } = Bounds::of(
            skins.flat_map(|skin| (0..skin.vertices.len()).map(move |index| pose.place_vertex(skin, index).0)),
        );
        assert!(low.abs_diff_eq(Vec3::new(-0.584, 0.0, -0.15), 1e-3), "{name}: {low}");
        assert!(high.abs_diff_eq(Vec3::new(0.4944, 1.8123, 0.18), 1e-3), "{name}: {high}");
        let pace = mesh.animated(clip, true).animation.unwrap().pace.unwrap();
        assert!(clip.name == "Walk" && pace.abs_diff_eq(Vec2::new(0.0, 1.2), 1e-3), "{name}: {} {pace}", clip.name);
    }
}

#[test]
fn each_interpolation_gives_its_value_and_a_walker_takes_root_motion_out() {
    use rig::{Channel, Clip, Interpolation, Target};
    let mut mesh = read(&fixtures(), "figure.glb").unwrap();
    let rig = mesh.rig.clone().unwrap();
    let root = (0..rig.nodes.len()).rfind(|&node| rig.nodes[node].parent.is_none()).unwrap();
    let moving = |interpolation, along: &[f32]| {
        let values = along.iter().flat_map(|&x| [x, 0.0, 0.0]).collect();
        let channel = Channel { target: Target::Translation(root), interpolation, times: vec![0.0, 2.0], values };
        Clip { name: String::new(), times: 0.0..2.0, channels: vec![channel] }
    };
    let moved = |clip: Clip| (rig.pose(Some(&clip), 0.5).joints[0] - rig.pose(None, 0.0).joints[0]).w_axis.x;
    assert_eq!(moved(moving(Interpolation::Step, &[1.0, 5.0])), 1.0);
    assert_eq!(moved(moving(Interpolation::Linear, &[1.0, 5.0])), 2.0);
    // The cube of the time, from its values and its slopes.
    assert_eq!(moved(moving(Interpolation::Cubic, &[0.0, 0.0, 0.0, 12.0, 8.0, 0.0])), 0.125);
    mesh = mesh.animated(&moving(Interpolation::Linear, &[0.0, 6.0]), true);
    assert!(
        mesh.bounds_at_all_times().high.x < 0.5
            && mesh.animation.unwrap().pace.unwrap().abs_diff_eq(Vec2::new(3.0, 0.0), 1e-4)
    );
}

#[test]
fn a_part_that_is_split_keeps_its_triangles() {
    let corners = |parts: &[Part]| -> Vec<Vec3> {
        parts.iter().flat_map(|part| part.indices.iter().map(|&index| part.vertices[index as usize].position)).collect()
    };
    let mut whole = Shape::Sphere.mesh(1).parts;
    let expected = corners(&whole);
    let parts = whole.remove(0).split(500);
    assert!(parts.len() > 4 && parts.iter().all(|part| part.vertices.len() <= 500) && corners(&parts) == expected);
}

#[test]
fn every_shape_stands_on_its_origin_and_a_ray_passes_through_the_arch() {
    for (shape, name) in Shape::ALL {
        let Bounds { low, high } = shape.mesh(1).bounds;
        assert!(low.y.abs() < 0.05 && high.y > 0.8 && low.x < 0.0 && high.x > 0.0, "{name}: {low} {high}");
    }
    let hit = |z: f32| Shape::Arch.mesh(1).hit(Vec3::new(-10.0, 2.0, z), Vec3::X);
    assert!(hit(0.0).is_none() && (9.2..9.5).contains(&hit(2.0).unwrap()));
}

proptest! {
    #![proptest_config(fixed_seed_config(1500))]

    #[test]
    fn a_mutated_file_gives_a_whole_mesh_or_a_message(
        file in any::<Index>(),
        changes in prop::collection::vec((any::<Index>(), any::<bool>(), any::<u8>()), 0..4),
        cut in prop::option::weighted(0.2, any::<Index>()),
    ) {
        let folder = fixtures();
        let name = *file.get(&[&MODELS[..], &COMPANIONS].concat());
        let mut bytes = fs::read(folder.path(name)).unwrap();
        // Another digit leaves the syntax valid, and so reaches further into the reader.
        let digits: Vec<usize> = (0..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()).collect();
        for (place, is_digit, byte) in changes {
            let is_digit = is_digit && !digits.is_empty();
            let at = if is_digit { *place.get(&digits) } else { place.index(bytes.len()) };
            bytes[at] = if is_digit { b'0' + byte % 10 } else { byte };
        }
        bytes.truncate(cut.map_or(bytes.len(), |cut| cut.index(bytes.len())));
        folder.write(name, bytes);
        for name in if MODELS.contains(&name) { vec![name] } else { MODELS[1..3].into() } {
            match read(&folder, name) {
                Ok(mesh) => {
                    let mesh = mesh.walking_clip().map(|clip| mesh.animated(clip, true)).unwrap_or(mesh);
                    let is_whole = |part: &Part| part.indices.len().is_multiple_of(3) && part.indices.iter().all(|&index| (index as usize) < part.vertices.len());
                    prop_assert!(mesh.bounds.size().is_finite() && mesh.parts.iter().all(is_whole));
                }
                Err(cause) => prop_assert!(!cause.is_empty() && !cause.contains("decoder failed"), "{cause}"),
            }
        }
    }
}
