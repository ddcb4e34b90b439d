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

const FIXTURES: [&str; 6] = ["three.glb", "three.gltf", "three.bin", "three.obj", "three.mtl", "green top.png"];

fn fixtures() -> TempDir {
    let folder = TempDir::new();
    let originals = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/models");
    for name in FIXTURES {
        folder.write(name, fs::read(originals.join(name)).unwrap());
    }
    folder
}

fn read(folder: &TempDir, name: &str) -> Result<Mesh, String> {
    let file = folder.stamp(name);
    read_model(ModelFile { file: &file, companions: &companions_on_disk(&file) })
}

/// A unit square as a strip, with the JSON at each pointer replaced.
fn square(changes: &[(&str, Json)]) -> Result<Mesh, String> {
    let floats = [0.0_f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0];
    let bytes = [bytemuck::cast_slice(&floats), &[0, 1, 9, 3][..], &[255, 0, 0, 0].repeat(4)].concat();
    let mut gltf = json!({
        "asset": { "version": "2.0" },
        "extensionsRequired": [],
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
        ("/extensionsRequired", json!(["KHR_draco_mesh_compression"]), "without Draco"),
        ("/extensionsRequired", json!(["EXT_meshopt_compression"]), "without meshopt"),
        ("/meshes/0/primitives/0/indices", json!(1), "index 9, out of range for 4 vertices"),
        ("/nodes/1/mesh", json!(7), "mesh 7, which it does not have"),
        ("/nodes/1/children", json!([1]), "two parents"),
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
fn blenders_three_formats_give_one_shape_and_a_missing_texture_is_named() {
    let folder = fixtures();
    for name in ["three.glb", "three.gltf", "three.obj"] {
        let Bounds { low, high } = read(&folder, name).unwrap().bounds;
        assert!(low.abs_diff_eq(Vec3::new(-4.0, 0.0, -1.0), 1e-4), "{name}");
        assert!(high.abs_diff_eq(Vec3::new(4.0, 2.0, 1.0), 1e-4), "{name}");
    }
    fs::remove_file(folder.path("green top.png")).unwrap();
    for name in ["three.gltf", "three.obj"] {
        assert!(read(&folder, name).unwrap_err().contains("texture \"green top.png\" cannot be read"), "{name}");
    }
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
        let name = file.get(&FIXTURES);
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
        for name in ["three.glb", "three.gltf", "three.obj"] {
            match read(&folder, name) {
                Ok(mesh) => {
                    let is_whole = |part: &Part| part.indices.len().is_multiple_of(3) && part.indices.iter().all(|&index| (index as usize) < part.vertices.len());
                    prop_assert!(mesh.bounds.size().is_finite() && mesh.parts.iter().all(is_whole));
                }
                Err(cause) => prop_assert!(!cause.is_empty() && !cause.contains("decoder failed"), "{cause}"),
            }
        }
    }
}
