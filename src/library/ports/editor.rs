//! How the value of an input is written in a graph, and edited in the lab.

use super::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Editor {
    /// It has no value, and takes only a wire.
    None,
    /// A checkbox, a slider, a vector or a colour, as its type suggests.
    Numbers,
    /// One of the names that its port lists.
    Choice,
    File(FileKind),
    /// The name of an animation in the node's model file.
    Clip,
    /// Points on the ground. A shader gets evenly spaced samples of the path through them.
    Track,
    /// Directions, each with its share of the time.
    Winds,
    /// Colours at positions.
    Gradient,
    /// Numbers at positions.
    Curve,
    /// What a brush has done to a terrain or a mask.
    Strokes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FileKind {
    Picture,
    ColorTable,
    Heights,
    Model,
}

impl Editor {
    /// The longest list of points or stops that an input takes.
    pub const MAX_POINTS: usize = 1000;

    /// The usual editor for a type.
    pub fn of(ty: Type) -> Self {
        match ty {
            Type::Texture => Self::File(FileKind::Picture),
            Type::Lut => Self::File(FileKind::ColorTable),
            _ if ty.is_numeric() || ty == Type::Mask => Self::Numbers,
            _ => Self::None,
        }
    }

    /// The type of a port with this editor, unless the port sets another.
    pub fn ty(self) -> Type {
        match self {
            Self::Numbers => Type::Number,
            Self::Choice => Type::Count,
            Self::File(FileKind::Picture) => Type::Texture,
            Self::File(FileKind::ColorTable) => Type::Lut,
            Self::Track | Self::Gradient | Self::Curve => Type::Table,
            Self::File(FileKind::Heights | FileKind::Model) => Type::Setting,
            Self::None | Self::Clip | Self::Winds | Self::Strokes => Type::Setting,
        }
    }

    /// What `dunelab nodes`, manifests and messages call an input that has this editor and this type.
    pub fn type_name(self, ty: Type) -> &'static str {
        match self {
            Self::Choice => "choice",
            Self::File(FileKind::Heights) => "height file",
            Self::File(FileKind::Model) => "model file",
            Self::Clip => "clip",
            Self::Track => "track",
            Self::Winds => "winds",
            Self::Gradient => "gradient",
            Self::Curve => "curve",
            Self::Strokes => "strokes",
            Self::None | Self::Numbers | Self::File(FileKind::Picture | FileKind::ColorTable) => ty.name(),
        }
    }
}

impl FileKind {
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Picture => &["png", "jpg", "jpeg", "tif", "tiff", "exr", "tga", "bmp", "webp", "dds", "hdr"],
            Self::ColorTable => &["cube", "3dl", "png", "tif", "tiff", "exr", "tga", "bmp"],
            Self::Heights => {
                &["png", "tif", "tiff", "exr", "webp", "tga", "bmp", "dds", "hgt", "asc", "raw", "r8", "r16", "r32"]
            }
            Self::Model => &["glb", "gltf", "fbx", "obj"],
        }
    }
}
