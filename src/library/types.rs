//! What a wire can carry, and which types convert to which.

use std::fmt;

/// The type of an input or an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    Int,
    Count,
    /// One of the names that its port lists; a `u32` in WGSL.
    Choice,
    Number,
    Vector2,
    Vector3,
    Direction,
    Color,
    Vector4,
    /// A number, vector or colour: the widest that any of the node's `Any` inputs receives.
    Any,
    Terrain,
    Image,
}

impl Type {
    /// The type that a node file means by `spelling`.
    pub fn from_wgsl(spelling: &str) -> Option<Self> {
        Some(match spelling {
            "bool" => Self::Bool,
            "i32" => Self::Int,
            "u32" => Self::Count,
            "f32" => Self::Number,
            "vec2f" | "vec2<f32>" => Self::Vector2,
            "vec3f" | "vec3<f32>" => Self::Vector3,
            "vec4f" | "vec4<f32>" => Self::Vector4,
            "Direction" => Self::Direction,
            "Color" => Self::Color,
            "Any" => Self::Any,
            "Image" => Self::Image,
            _ => return None,
        })
    }

    /// How generated code spells it.
    pub fn wgsl(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::Int => "i32",
            Self::Count | Self::Choice => "u32",
            Self::Number | Self::Terrain => "f32",
            Self::Vector2 => "vec2f",
            Self::Vector3 | Self::Any | Self::Image => "vec3f",
            Self::Direction => "Direction",
            Self::Color => "Color",
            Self::Vector4 => "vec4f",
        }
    }

    /// How many numbers make one value.
    pub fn width(self) -> usize {
        match self {
            Self::Bool | Self::Int | Self::Count | Self::Choice | Self::Number | Self::Terrain => 1,
            Self::Vector2 => 2,
            Self::Vector3 | Self::Direction | Self::Color | Self::Any | Self::Image => 3,
            Self::Vector4 => 4,
        }
    }

    /// Whether the surface shader computes with it.
    pub fn is_numeric(self) -> bool {
        !matches!(self, Self::Terrain | Self::Image)
    }

    /// Whether it holds whole numbers.
    pub fn is_whole(self) -> bool {
        matches!(self, Self::Bool | Self::Int | Self::Count | Self::Choice)
    }

    /// Whether a wire may lead from an output of this type to an input of type `to`.
    pub fn feeds(self, to: Self) -> bool {
        if self == to || !self.is_numeric() || !to.is_numeric() || to.is_whole() {
            return self == to;
        }
        // A scalar widens; nothing narrows. What `Any` becomes is judged once it is known.
        self == Self::Any || to == Self::Any || self.width() == 1 || self.width() == to.width()
    }

    /// What `Any` becomes when it must hold both types.
    pub fn widest(self, other: Self) -> Self {
        let rank = |ty: Self| (ty.width(), ty == Self::Color, ty == Self::Direction);
        if rank(other) > rank(self) { other } else { self }
    }

    /// The name that `dunelab nodes` and messages use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::Int => "integer",
            Self::Count => "count",
            Self::Choice => "choice",
            Self::Number => "number",
            Self::Vector2 => "vec2",
            Self::Vector3 => "vec3",
            Self::Direction => "direction",
            Self::Color => "color",
            Self::Vector4 => "vec4",
            Self::Any => "any",
            Self::Terrain => "terrain",
            Self::Image => "image",
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
