//! A terrain as a binary glTF 2.0 mesh.

use glam::{Vec2, Vec3};
use serde_json::json;

use crate::terrain::Heightfield;

/// The file, and the columns and rows of its mesh. It is in metres, with Y up, centred on the origin, and its
/// texture uvs match those of a baked map. A grid with over `max_points` points along an edge is resampled.
pub fn glb(field: &Heightfield, name: &str, max_points: usize) -> (Vec<u8>, [usize; 2]) {
    let extent = field.extent();
    let longest = field.grid()[0].max(field.grid()[1]);
    let [columns, rows] =
        field.grid().map(|points| ((points - 1) * (max_points.min(longest) - 1)).div_ceil(longest - 1) + 1);
    // On the very edge, a mirrored terrain is level.
    let inner = (extent / 2.0 - field.cell()).max(Vec2::ZERO);
    let mut positions = Vec::new();
    let mut normals = Vec::new();
    let mut uvs = Vec::new();
    for index in 0..columns * rows {
        let uv =
            Vec2::new((index % columns) as f32 / (columns - 1) as f32, (index / columns) as f32 / (rows - 1) as f32);
        let at = (uv - 0.5) * extent;
        let height = if longest <= max_points { field.heights()[index] } else { field.sample(at).0 };
        let (_, gradient) = field.sample(at.clamp(-inner, inner));
        positions.push(Vec3::new(at.x, height, at.y));
        normals.push(Vec3::new(-gradient.x, 1.0, -gradient.y).normalize_or(Vec3::Y));
        uvs.push(uv);
    }
    let row = columns as u32;
    let corners = (0..rows as u32 - 1).flat_map(|z| (0..row - 1).map(move |x| z * row + x));
    let indices: Vec<u32> =
        corners.flat_map(|corner| [0, row, row + 1, 0, row + 1, 1].map(|step| corner + step)).collect();

    let parts: [&[u8]; 4] = [
        bytemuck::cast_slice(&positions),
        bytemuck::cast_slice(&normals),
        bytemuck::cast_slice(&uvs),
        bytemuck::cast_slice(&indices),
    ];
    let [low, high] =
        [Vec3::min, Vec3::max].map(|pick| positions.iter().copied().reduce(pick).unwrap_or_default().to_array());
    let description = describe(name, parts.map(<[u8]>::len), [positions.len(), indices.len()], [low, high]);
    (container(description, &parts.concat()), [columns, rows])
}

fn describe(
    name: &str,
    lengths: [usize; 4],
    [vertices, indices]: [usize; 2],
    [low, high]: [[f32; 3]; 2],
) -> serde_json::Value {
    const FLOAT: u32 = 5126;
    const UNSIGNED_INT: u32 = 5125;
    const VERTEX_BUFFER: u32 = 34962;
    const INDEX_BUFFER: u32 = 34963;
    let view = |part: usize| {
        let target = if part == 3 { INDEX_BUFFER } else { VERTEX_BUFFER };
        json!({ "buffer": 0, "byteOffset": lengths[..part].iter().sum::<usize>(), "byteLength": lengths[part], "target": target })
    };
    json!({
        "asset": { "version": "2.0", "generator": "dunelab" },
        "scene": 0,
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0, "name": name }],
        "meshes": [{ "name": name, "primitives": [{ "attributes": { "POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2 }, "indices": 3 }] }],
        "accessors": [
            { "bufferView": 0, "componentType": FLOAT, "count": vertices, "type": "VEC3", "min": low, "max": high },
            { "bufferView": 1, "componentType": FLOAT, "count": vertices, "type": "VEC3" },
            { "bufferView": 2, "componentType": FLOAT, "count": vertices, "type": "VEC2" },
            { "bufferView": 3, "componentType": UNSIGNED_INT, "count": indices, "type": "SCALAR" },
        ],
        "bufferViews": ([0, 1, 2, 3].map(view)),
        "buffers": [{ "byteLength": lengths.iter().sum::<usize>() }],
    })
}

/// A header, then the description and the buffer, each after its length and its tag.
fn container(description: serde_json::Value, buffer: &[u8]) -> Vec<u8> {
    let mut text = description.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let [version, file_length, text_length, buffer_length] =
        [2, 28 + text.len() + buffer.len(), text.len(), buffer.len()].map(|number| (number as u32).to_le_bytes());
    [b"glTF", &version, &file_length, &text_length, b"JSON", &text[..], &buffer_length, b"BIN\0", buffer].concat()
}
