//! Reads the numbers of an accessor. The `gltf` crate's own reader panics on a damaged file.

use std::collections::HashMap;

use glam::Vec4;
use gltf::json::accessor::{ComponentType, GenericComponentType, IndexComponentType};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index};

use super::container::{GltfFile, damaged};
use crate::model::files::MAX_TRIANGLES;

/// All of its elements are known to lie within their buffers.
pub struct Accessor<'a> {
    pub count: usize,
    /// Components in an element.
    pub width: usize,
    component: ComponentType,
    is_normalized: bool,
    /// Empty if all elements but the sparse ones are zero.
    bytes: &'a [u8],
    stride: usize,
    sparse: HashMap<usize, &'a [u8]>,
}

impl<'a> Accessor<'a> {
    pub fn new(gltf: &'a GltfFile, index: Index<json::Accessor>) -> Result<Self, String> {
        let accessor = gltf.get("accessor", index)?;
        let error = |cause: &str| damaged(&format!("accessor {index} {cause}"));
        let (Valid(GenericComponentType(component)), Valid(ty)) = (accessor.component_type, accessor.type_) else {
            return Err(error("has an unknown type"));
        };
        let width = ty.multiplicity();
        let size = component.size() * width;
        let elements = |view, offset: u64, count: u64, size: usize| {
            let (bytes, stride) = gltf.view(view)?;
            let stride = stride.unwrap_or(size);
            let end =
                count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride as u64).saturating_add(size as u64));
            let bytes = bytes.get(offset as usize..).and_then(|bytes| bytes.get(..end as usize));
            bytes.map(|bytes| (bytes, stride)).ok_or_else(|| error("reaches past the end of its buffer view"))
        };
        if accessor.count.0 > 3 * MAX_TRIANGLES {
            return Err(error(&format!("has more elements than {MAX_TRIANGLES} triangles need, which is the limit")));
        }
        let offset = accessor.byte_offset.map_or(0, |offset| offset.0);
        let dense = accessor.buffer_view.map(|view| elements(view, offset, accessor.count.0, size)).transpose()?;
        let mut sparse = HashMap::new();
        if let Some(json::accessor::sparse::Sparse { count, indices, values, .. }) = &accessor.sparse {
            let Valid(IndexComponentType(index_type)) = indices.component_type else {
                return Err(error("has an unknown type"));
            };
            let (places, _) = elements(indices.buffer_view, indices.byte_offset.0, count.0, index_type.size())?;
            let (values, _) = elements(values.buffer_view, values.byte_offset.0, count.0, size)?;
            let places = places.chunks_exact(index_type.size()).map(|bytes| decode(index_type, bytes).0 as usize);
            sparse.extend(places.zip(values.chunks_exact(size)));
        }
        let (bytes, stride) = dense.unwrap_or_default();
        let count = accessor.count.0 as usize;
        Ok(Self { count, width, component, is_normalized: accessor.normalized, bytes, stride, sparse })
    }

    /// One component of one element. It is 0 if either is out of range.
    pub fn number(&self, element: usize, component: usize) -> f64 {
        let bytes = self.sparse.get(&element).copied().or_else(|| self.bytes.get(element * self.stride..));
        let size = self.component.size();
        let bytes = bytes.and_then(|bytes| bytes.get(component * size..)?.get(..size));
        let Some(bytes) = bytes.filter(|_| component < self.width) else { return 0.0 };
        let (number, largest) = decode(self.component, bytes);
        if self.is_normalized { (number / largest).max(-1.0) } else { number }
    }

    pub fn vector(&self, element: usize) -> Vec4 {
        std::array::from_fn(|component| self.number(element, component) as f32).into()
    }
}

/// The number, and the one that stands for 1 in a normalized accessor. `bytes` has the type's size.
fn decode(ty: ComponentType, bytes: &[u8]) -> (f64, f64) {
    let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
    match ty {
        ComponentType::I8 => ((bits as i8).into(), i8::MAX.into()),
        ComponentType::U8 => (bits.into(), u8::MAX.into()),
        ComponentType::I16 => ((bits as i16).into(), i16::MAX.into()),
        ComponentType::U16 => (bits.into(), u16::MAX.into()),
        ComponentType::U32 => (bits.into(), u32::MAX.into()),
        ComponentType::F32 => (f32::from_bits(bits).into(), 1.0),
    }
}
