//! Decodes the primitives that Draco has compressed, into plain accessors.

use draco_core::{DataType, DecodeLimits, DecoderBuffer, Mesh, MeshDecoder};

use super::container::GltfFile;
use super::json::{Accessor, Primitive, Whole, damaged, item};
use crate::model::files::builder::MAX_TRIANGLES;

const U32: Whole = Whole(5125);
const F32: Whole = Whole(5126);
/// The most bytes that one point may take in all its attributes.
const MAX_POINT_BYTES: u64 = 256;

/// Each primitive of `mesh` may have as many triangles and vertices as its accessors declare.
pub fn decode(gltf: &mut GltfFile, mesh: Whole) -> Result<(), String> {
    let mut primitives = std::mem::take(&mut gltf.root.meshes[mesh.0].primitives);
    primitives.iter_mut().try_for_each(|primitive| decode_primitive(gltf, primitive))?;
    gltf.root.meshes[mesh.0].primitives = primitives;
    Ok(())
}

fn decode_primitive(gltf: &mut GltfFile, primitive: &mut Primitive) -> Result<(), String> {
    let Some((draco, &positions)) = primitive.extensions.draco.take().zip(primitive.attributes.get("POSITION")) else {
        return Ok(());
    };
    let declared = item(&gltf.root.accessors, "accessor", primitive.indices.unwrap_or(positions))?.count.0 as u64;
    let corners = declared.min(3 * MAX_TRIANGLES);
    let limits = DecodeLimits::default()
        .with_max_faces(corners / 3)
        .with_max_points(corners)
        .with_max_decoded_bytes(corners * MAX_POINT_BYTES);
    let (mut input, mut mesh) = (DecoderBuffer::new(gltf.view(draco.buffer_view)?.0).with_limits(limits), Mesh::new());
    MeshDecoder::new()
        .decode(&mut input, &mut mesh)
        .map_err(|error| damaged(&format!("its Draco data is damaged ({error})")))?;

    let indices: Vec<u8> = mesh.faces().iter().flatten().flat_map(|point| point.0.to_le_bytes()).collect();
    let accessor = Accessor {
        component_type: U32,
        count: Whole(indices.len() / 4),
        r#type: "SCALAR".to_owned(),
        ..Accessor::default()
    };
    (primitive.indices, primitive.mode) = (Some(gltf.add_accessor(accessor, indices)), None);
    for (name, index) in &mut primitive.attributes {
        let Some(id) = draco.attributes.get(name) else { continue };
        let attribute =
            mesh.attribute_by_unique_id(id.0 as u32).ok_or_else(|| damaged(&format!("its Draco data lacks {name}")))?;
        let largest = match attribute.data_type() {
            _ if !item(&gltf.root.accessors, "accessor", *index)?.normalized => 1.0,
            DataType::Int8 => i8::MAX.into(),
            DataType::Uint8 => u8::MAX.into(),
            DataType::Int16 => i16::MAX.into(),
            DataType::Uint16 => u16::MAX.into(),
            _ => 1.0,
        };
        let width = attribute.num_components().clamp(2, 4);
        let numbers = attribute.read_f32s(mesh.num_points(), width.into());
        let bytes = numbers.iter().flat_map(|number| (number / largest).to_le_bytes()).collect();
        let accessor = Accessor {
            component_type: F32,
            count: Whole(mesh.num_points()),
            r#type: format!("VEC{width}"),
            ..Accessor::default()
        };
        *index = gltf.add_accessor(accessor, bytes);
    }
    Ok(())
}
