//! The choices for an export, which the command line and the File menu share.

use glam::Vec2;

use crate::export::{Green, Packing};

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum ExportFormat {
    /// A self-contained shader module
    Wgsl,
    /// A shader in GLSL ES 3.00, to put into a fragment shader
    Glsl,
    /// A shader in HLSL, to include
    Hlsl,
    /// A shader in the Metal Shading Language
    Msl,
    /// One HTML page that shows the whole look
    Web,
    /// The graph as one self-contained file, with any --set applied
    Json,
    /// The terrain as a glTF mesh
    Glb,
    /// A terrain's heights: .png or .r16 (16-bit), .exr or .r32 (metres)
    Heightmap,
    /// A surface node seen from above, as .png or .exr
    Map,
    /// Up to four masks from above, in the channels of one .png or .exr
    Splat,
    /// A folder of textures that tile: albedo, normal, height, roughness and occlusion
    Textures,
    /// A folder for Godot 4: a scene to play, with materials, terrain, models and simulations
    Godot,
    /// A folder with a crate for Bevy 0.19: a material, simulations and an example
    Bevy,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ExportOptions {
    pub format: ExportFormat,
    /// `ID` or `ID.OUTPUT`, in place of the graph's output.
    pub node: Option<String>,
    /// `ID` or `ID.OUTPUT` for the red, green, blue and alpha of a splat map, or for each texture of a set.
    pub channels: Vec<Option<String>>,
    pub packing: Packing,
    pub uniforms: bool,
    /// The time at which keyframes are taken, and at which a web page starts.
    pub time: f32,
    /// The texels of a map, of a set's textures or of a mesh's texture.
    pub size: [u32; 2],
    /// The metres that a map spans along X.
    pub width: Option<f32>,
    /// The position of a map's centre.
    pub centre: Vec2,
    /// The convention of a normal map's green channel.
    pub green: Green,
    /// Along a terrain's longer edge: the most for a mesh, and the exact number for a heightmap.
    pub points: Option<usize>,
}

impl ExportFormat {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Wgsl => "wgsl",
            Self::Glsl => "glsl",
            Self::Hlsl => "hlsl",
            Self::Msl => "metal",
            Self::Web => "html",
            Self::Json => "json",
            Self::Glb => "glb",
            Self::Heightmap | Self::Map | Self::Splat => "png",
            Self::Textures | Self::Godot | Self::Bevy => "",
        }
    }

    pub fn is_folder(self) -> bool {
        matches!(self, Self::Textures | Self::Godot | Self::Bevy)
    }

    pub fn is_shader(self) -> bool {
        matches!(self, Self::Wgsl | Self::Glsl | Self::Hlsl | Self::Msl)
    }
}

impl ExportOptions {
    pub const MAX_MAP_SIDE: u32 = 4096;
    /// The width of a set of textures, unless one is given.
    pub const TEXTURE_SET_METRES: f32 = 4.0;
    /// A mesh with this many points a side has 8 million triangles, and 200 MB.
    pub const MAX_MESH_POINTS: usize = 2049;

    /// The default points a side of Godot's terrain. With the coarser ground around it, they take 23 MB of text.
    pub const GODOT_POINTS: usize = 513;

    pub const fn new(format: ExportFormat) -> Self {
        Self {
            format,
            node: None,
            channels: Vec::new(),
            packing: Packing::Separate,
            uniforms: false,
            time: 0.0,
            size: if matches!(format, ExportFormat::Glb) { [2048; 2] } else { [1024; 2] },
            width: None,
            centre: Vec2::ZERO,
            green: Green::Up,
            points: None,
        }
    }
}
