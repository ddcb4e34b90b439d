//! The values of one node's inputs, by name, for the nodes that are written in Rust.

use glam::{Vec2, Vec3};

use super::{BrushStroke, Keyframes, Type, Value};

#[derive(Clone, Debug, Default)]
pub struct Settings<'a>(pub Vec<(&'a str, &'a Value)>);

impl Settings<'_> {
    fn find(&self, name: &str) -> Option<&Value> {
        self.0.iter().find(|(input_name, _)| *input_name == name).map(|(_, value)| *value)
    }

    fn value(&self, name: &str) -> Value {
        let found = self.find(name);
        debug_assert!(found.is_some(), "the node declares no setting {name}");
        found.cloned().unwrap_or_else(|| Value::splat(Type::Number, 0.0))
    }

    pub fn number(&self, name: &str) -> f32 {
        self.value(name).number() as f32
    }

    /// A count, or the index of a choice.
    pub fn count(&self, name: &str) -> usize {
        self.value(name).number() as usize
    }

    pub fn vec2(&self, name: &str) -> Vec2 {
        self.value(name).components().into()
    }

    pub fn vec3(&self, name: &str) -> Vec3 {
        self.value(name).components().into()
    }

    pub fn text(&self, name: &str) -> String {
        self.value(name).text().to_owned()
    }

    pub fn strokes(&self, name: &str) -> Vec<BrushStroke> {
        self.value(name).strokes().to_vec()
    }

    pub fn keyframes(&self, name: &str) -> Option<&Keyframes<[f64; 4]>> {
        self.find(name)?.keyframes()
    }

    /// False for an input that is wired.
    pub fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    pub fn pairs(&self, name: &str) -> Vec<Vec2> {
        self.value(name).pairs()
    }

    /// A compass direction in degrees, as a unit vector in the XZ plane: 0 is +X and 90 is +Z.
    pub fn heading(&self, name: &str) -> Vec2 {
        Vec2::from_angle(self.number(name).to_radians())
    }
}
