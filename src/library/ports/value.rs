//! An input's value, once it has been checked against its port.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use glam::Vec2;

use super::{BrushStroke, Keyframes, Type};

#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    /// The port's type or, for an `Any` port, the type inferred from the value.
    pub ty: Type,
    /// Four for a scalar or a vector, two for each pair of a list, four for each stop of a gradient, and otherwise
    /// none. With keyframes, they are those of one time: at first, of 0.
    numbers: Vec<f64>,
    keyframes: Option<Arc<Keyframes<[f64; 4]>>>,
    strokes: Option<Arc<[BrushStroke]>>,
    text: Option<Arc<str>>,
}

impl Value {
    pub(super) fn new(ty: Type, numbers: Vec<f64>) -> Self {
        Self { ty, numbers, keyframes: None, strokes: None, text: None }
    }

    pub fn splat(ty: Type, number: f64) -> Self {
        Self::new(ty, vec![number; 4])
    }

    pub(super) fn with_keyframes(ty: Type, keyframes: Keyframes<[f64; 4]>) -> Self {
        Self { keyframes: Some(Arc::new(keyframes)), ..Self::splat(ty, 0.0) }
    }

    pub(super) fn with_strokes(strokes: Vec<BrushStroke>) -> Self {
        Self { strokes: Some(strokes.into()), ..Self::new(Type::Setting, Vec::new()) }
    }

    pub(super) fn with_text(text: &str) -> Self {
        Self { text: Some(text.into()), ..Self::new(Type::Setting, Vec::new()) }
    }

    pub fn text(&self) -> &str {
        self.text.as_deref().unwrap_or_default()
    }

    pub fn number(&self) -> f64 {
        self.numbers.first().copied().unwrap_or_default()
    }

    pub fn numbers(&self) -> &[f64] {
        if self.ty.is_numeric() { &self.numbers[..self.ty.width()] } else { &self.numbers }
    }

    /// Its numbers as the scalar or vector type `ty`. A scalar repeats.
    pub fn numbers_as(&self, ty: Type) -> &[f64] {
        &self.numbers[..ty.width()]
    }

    pub fn pairs(&self) -> Vec<Vec2> {
        self.numbers.as_chunks().0.iter().map(|&[x, y]| Vec2::new(x as f32, y as f32)).collect()
    }

    /// A gradient's stops, each a position and a linear colour.
    pub fn stops(&self) -> &[[f64; 4]] {
        self.numbers.as_chunks().0
    }

    pub fn strokes(&self) -> &[BrushStroke] {
        self.strokes.as_deref().unwrap_or_default()
    }

    /// The first `N` components. A scalar repeats.
    pub fn components<const N: usize>(&self) -> [f32; N] {
        self.precise_components().map(|number| number as f32)
    }

    pub(super) fn precise_components<const N: usize>(&self) -> [f64; N] {
        std::array::from_fn(|index| self.numbers[index])
    }

    pub fn keyframes(&self) -> Option<&Keyframes<[f64; 4]>> {
        self.keyframes.as_deref()
    }

    /// Takes the numbers that its keyframes give at `time`, if it has any. A spline may leave the port's `bounds`.
    pub fn set_time(&mut self, time: f32, [low, high]: [f64; 2]) {
        if let Some(keys) = &self.keyframes {
            let fit = |number: f64| if self.ty.is_integer() { number.round() } else { number }.clamp(low, high);
            self.numbers = keys.at(time).map(fit).to_vec();
        }
    }
}

/// Keyframes are left out: what is drawn depends only on the numbers of one time.
impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.ty, bytemuck::cast_slice::<f64, u8>(&self.numbers), &self.strokes, &self.text).hash(state);
    }
}
