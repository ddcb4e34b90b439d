//! What a wire can carry, and which types convert to which.

use std::fmt;

/// The type of an input or an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    Int,
    Count,
    Number,
    Vector2,
    Vector3,
    Direction,
    Color,
    Vector4,
    /// A number, vector or colour: the widest that any of the node's `Any` inputs receives.
    Any,
    Terrain,
    /// A number for each cell of a terrain. A shader receives the value at the point being shaded.
    Mask,
    Image,
    /// Meshes, each with its place and its surface.
    Model,
    /// The cells of a simulation. An input of numbers receives the cell at the point being shaded.
    Grid,
    /// Particle systems, for a scene to draw.
    Particles,
    /// A picture with mipmaps.
    Texture,
    /// A colour table, as a 3D texture.
    Lut,
    /// A texture of 32-bit floats, which is read texel by texel.
    Table,
    /// What only a node written in Rust reads. No wire and no shader carries it.
    Setting,
}

impl Type {
    /// The port type for a WGSL type name in a node file.
    pub fn from_wgsl(type_name: &str) -> Option<Self> {
        Some(match type_name {
            "bool" => Self::Bool,
            "i32" => Self::Int,
            "u32" => Self::Count,
            "f32" | "f16" => Self::Number,
            "vec2f" | "vec2<f32>" | "vec2h" | "vec2<f16>" => Self::Vector2,
            "vec3f" | "vec3<f32>" | "vec3h" | "vec3<f16>" => Self::Vector3,
            "vec4f" | "vec4<f32>" | "vec4h" | "vec4<f16>" => Self::Vector4,
            "Direction" => Self::Direction,
            "Color" => Self::Color,
            "Any" => Self::Any,
            "Image" => Self::Image,
            "Terrain" => Self::Terrain,
            "Texture" => Self::Texture,
            "Lut" => Self::Lut,
            _ => return None,
        })
    }

    /// Its WGSL type name in generated code.
    pub fn wgsl(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::Int => "i32",
            Self::Count => "u32",
            Self::Number | Self::Mask | Self::Model | Self::Particles | Self::Setting => "f32",
            Self::Terrain | Self::Texture | Self::Table | Self::Grid => "texture_2d<f32>",
            Self::Lut => "texture_3d<f32>",
            Self::Vector2 => "vec2f",
            Self::Vector3 | Self::Any | Self::Image => "vec3f",
            Self::Direction => "Direction",
            Self::Color => "Color",
            Self::Vector4 => "vec4f",
        }
    }

    /// The number of components in one value.
    pub fn width(self) -> usize {
        match self {
            Self::Bool | Self::Int | Self::Count | Self::Number => 1,
            Self::Terrain | Self::Mask | Self::Model | Self::Particles | Self::Setting => 1,
            Self::Vector2 => 2,
            Self::Vector3 | Self::Direction | Self::Color | Self::Any | Self::Image => 3,
            Self::Vector4 | Self::Texture | Self::Lut | Self::Table | Self::Grid => 4,
        }
    }

    /// Whether the surface shader computes with it.
    pub fn is_numeric(self) -> bool {
        !(matches!(self, Self::Image | Self::Mask | Self::Model | Self::Particles | Self::Setting) || self.is_texture())
    }

    /// Whether a shader receives it as a texture.
    pub fn is_texture(self) -> bool {
        matches!(self, Self::Terrain | Self::Texture | Self::Lut | Self::Table | Self::Grid)
    }

    /// Whether it holds whole numbers.
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Bool | Self::Int | Self::Count)
    }

    /// Whether an output of this type can be wired to an input of type `to`.
    pub fn converts_to(self, to: Self) -> bool {
        if self == Self::Mask {
            return Self::Number.converts_to(to);
        } else if self == Self::Grid && to.is_numeric() {
            // A narrower input takes a cell's first numbers.
            return !to.is_integer();
        }

        if self == to || !self.is_numeric() || !to.is_numeric() || to.is_integer() {
            return self == to;
        }
        // A scalar converts to any vector, but a vector never changes width. `Any` is checked later, once its type is
        // inferred.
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
            Self::Number => "number",
            Self::Vector2 => "vec2",
            Self::Vector3 => "vec3",
            Self::Direction => "direction",
            Self::Color => "color",
            Self::Vector4 => "vec4",
            Self::Any => "any",
            Self::Terrain => "terrain",
            Self::Image => "image",
            Self::Texture => "texture",
            Self::Lut => "lut",
            Self::Table => "table",
            Self::Mask => "mask",
            Self::Model => "model",
            Self::Grid => "grid",
            Self::Particles => "particles",
            Self::Setting => "setting",
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
