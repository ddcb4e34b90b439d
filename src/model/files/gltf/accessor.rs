//! Reads the numbers of an accessor.

use std::collections::HashMap;

use glam::Vec4;

use super::container::GltfFile;
use super::json::{Sparse, Whole, damaged, item};
use crate::model::files::builder::MAX_TRIANGLES;

/// An accessor whose elements are known to lie within their buffers.
pub struct Accessor<'a> {
    pub count: usize,
    /// Components in an element.
    pub width: usize,
    component: Component,
    is_normalized: bool,
    /// Empty if all elements but the sparse ones are zero.
    bytes: &'a [u8],
    stride: usize,
    sparse: HashMap<usize, &'a [u8]>,
}

#[derive(Clone, Copy)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl<'a> Accessor<'a> {
    pub fn new(gltf: &'a GltfFile, index: Whole) -> Result<Self, String> {
        let accessor = item(&gltf.root.accessors, "accessor", index)?;
        let error = |cause: &str| damaged(&format!("accessor {index} {cause}"));
        let widths = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let width = widths.into_iter().find(|(name, _)| *name == accessor.r#type).map(|(_, width)| width);
        let (component, width) =
            Component::of(accessor.component_type).zip(width).ok_or_else(|| error("has an unknown type"))?;
        let size = component.size() * width;
        let elements = |view, offset: Whole, count: Whole, size: usize| {
            let (bytes, stride) = gltf.view(view)?;
            let stride = stride.unwrap_or(size);
            let end = count.0.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
            let bytes = bytes.get(offset.0..).and_then(|bytes| bytes.get(..end));
            bytes.map(|bytes| (bytes, stride)).ok_or_else(|| error("reaches past the end of its buffer view"))
        };
        if accessor.count.0 as u64 > 3 * MAX_TRIANGLES {
            return Err(error(&format!("has more elements than {MAX_TRIANGLES} triangles need, which is the limit")));
        }
        let dense =
            accessor.buffer_view.map(|view| elements(view, accessor.byte_offset, accessor.count, size)).transpose()?;
        let mut sparse = HashMap::new();
        if let Some(Sparse { count, indices, values }) = &accessor.sparse {
            let index_type = Component::of(indices.component_type).ok_or_else(|| error("has an unknown type"))?;
            let (places, _) = elements(indices.buffer_view, indices.byte_offset, *count, index_type.size())?;
            let (values, _) = elements(values.buffer_view, values.byte_offset, *count, size)?;
            let places = places.chunks_exact(index_type.size()).map(|bytes| index_type.decode(bytes).0 as usize);
            sparse.extend(places.zip(values.chunks_exact(size)));
        }
        let (bytes, stride) = dense.unwrap_or_default();
        Ok(Self {
            count: accessor.count.0,
            width,
            component,
            is_normalized: accessor.normalized,
            bytes,
            stride,
            sparse,
        })
    }

    /// One component of one element. It is 0 if either is out of range.
    pub fn number(&self, element: usize, component: usize) -> f64 {
        let bytes = self.sparse.get(&element).copied().or_else(|| self.bytes.get(element.checked_mul(self.stride)?..));
        let size = self.component.size();
        let bytes = bytes.and_then(|bytes| bytes.get(component * size..)?.get(..size));
        let Some(bytes) = bytes.filter(|_| component < self.width) else { return 0.0 };
        let (number, largest) = self.component.decode(bytes);
        if self.is_normalized { (number / largest).max(-1.0) } else { number }
    }

    pub fn vector(&self, element: usize) -> Vec4 {
        std::array::from_fn(|component| self.number(element, component) as f32).into()
    }

    /// The components of all elements.
    pub fn numbers(&self) -> Vec<f32> {
        (0..self.count * self.width).map(|index| self.number(index / self.width, index % self.width) as f32).collect()
    }
}

impl Component {
    fn of(code: Whole) -> Option<Self> {
        let codes = [
            (5120, Self::I8),
            (5121, Self::U8),
            (5122, Self::I16),
            (5123, Self::U16),
            (5125, Self::U32),
            (5126, Self::F32),
        ];
        codes.into_iter().find(|(known, _)| *known == code.0).map(|(_, component)| component)
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// The number, and the one that stands for 1 in a normalized accessor. `bytes` has the type's size.
    fn decode(self, bytes: &[u8]) -> (f64, f64) {
        let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
        match self {
            Self::I8 => ((bits as i8).into(), i8::MAX.into()),
            Self::U8 => (bits.into(), u8::MAX.into()),
            Self::I16 => ((bits as i16).into(), i16::MAX.into()),
            Self::U16 => (bits.into(), u16::MAX.into()),
            Self::U32 => (bits.into(), u32::MAX.into()),
            Self::F32 => (f32::from_bits(bits).into(), 1.0),
        }
    }
}
