//! The parts of a glTF's JSON that are used. All else is skipped, so nothing in it can stop a file from loading.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::IgnoredAny;

/// A count or an index. JSON may write one as `3.0` or `1e2`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(try_from = "f64")]
pub struct Whole(pub usize);

impl TryFrom<f64> for Whole {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        if number >= 0.0 && number.fract() == 0.0 {
            Ok(Self(number as usize))
        } else {
            Err(format!("{number} is no count or index"))
        }
    }
}

impl fmt::Display for Whole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Accessors by the names of their attributes.
pub type Attributes = BTreeMap<String, Whole>;

/// Declares structs whose fields are all optional, and are in camel case in the file.
macro_rules! objects {
    ($($name:ident { $($(#[$meta:meta])* $field:ident: $ty:ty),* $(,)? })*) => {$(
        #[derive(Default, Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub struct $name { $($(#[$meta])* pub $field: $ty),* }
    )*};
}

objects! {
    Root {
        extensions_used: Vec<String>,
        extensions_required: Vec<String>,
        scene: Option<Whole>,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        meshes: Vec<Mesh>,
        skins: Vec<Skin>,
        animations: Vec<Animation>,
        materials: Vec<Material>,
        textures: Vec<Texture>,
        samplers: Vec<Sampler>,
        images: Vec<Image>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<BufferView>,
        buffers: Vec<Buffer>,
    }
    Header { asset: AssetInfo }
    AssetInfo { version: serde_json::Value }
    Scene { nodes: Vec<Whole> }
    Node {
        children: Vec<Whole>,
        mesh: Option<Whole>,
        skin: Option<Whole>,
        weights: Vec<f32>,
        matrix: Option<[f64; 16]>,
        translation: [f64; 3],
        rotation: [f32; 4],
        scale: Option<[f64; 3]>,
        extensions: NodeExtensions,
    }
    NodeExtensions {
        #[serde(rename = "EXT_mesh_gpu_instancing")]
        instancing: Instancing,
        #[serde(rename = "KHR_node_visibility")]
        visibility: Visibility,
    }
    Instancing { attributes: Attributes }
    Visibility { visible: Option<bool> }
    Mesh { primitives: Vec<Primitive>, weights: Vec<f32> }
    Primitive {
        attributes: Attributes,
        indices: Option<Whole>,
        material: Option<Whole>,
        mode: Option<Whole>,
        targets: Vec<Attributes>,
        extensions: PrimitiveExtensions,
    }
    PrimitiveExtensions {
        #[serde(rename = "KHR_draco_mesh_compression")]
        draco: Option<Draco>,
    }
    Draco { buffer_view: Whole, attributes: Attributes }
    Skin { joints: Vec<Whole>, inverse_bind_matrices: Option<Whole> }
    Animation { name: String, channels: Vec<Channel>, samplers: Vec<AnimationSampler> }
    Channel { sampler: Whole, target: ChannelTarget }
    ChannelTarget { node: Option<Whole>, path: String }
    AnimationSampler { input: Whole, output: Whole, interpolation: String }
    Material {
        pbr_metallic_roughness: BaseColor,
        normal_texture: Option<TextureInfo>,
        occlusion_texture: Option<IgnoredAny>,
        emissive_factor: [f32; 3],
        alpha_mode: String,
        alpha_cutoff: Option<f32>,
        extensions: MaterialExtensions,
    }
    MaterialExtensions {
        #[serde(rename = "KHR_materials_pbrSpecularGlossiness")]
        specular_glossiness: Option<BaseColor>,
    }
    BaseColor {
        #[serde(alias = "diffuseFactor")]
        base_color_factor: Option<[f32; 4]>,
        #[serde(alias = "diffuseTexture")]
        base_color_texture: Option<TextureInfo>,
        #[serde(alias = "specularGlossinessTexture")]
        metallic_roughness_texture: Option<IgnoredAny>,
    }
    TextureInfo { index: Whole, tex_coord: Whole, scale: Option<f32>, extensions: TextureInfoExtensions }
    TextureInfoExtensions {
        #[serde(rename = "KHR_texture_transform")]
        transform: TextureTransform,
    }
    TextureTransform { offset: [f32; 2], rotation: f32, scale: Option<[f32; 2]>, tex_coord: Option<Whole> }
    Texture { source: Option<Whole>, sampler: Option<Whole>, extensions: TextureExtensions }
    TextureExtensions {
        #[serde(rename = "EXT_texture_webp")]
        webp: OtherSource,
        #[serde(rename = "MSFT_texture_dds")]
        dds: OtherSource,
    }
    OtherSource { source: Option<Whole> }
    Sampler { mag_filter: Whole, wrap_s: Whole, wrap_t: Whole }
    Image { name: Option<String>, uri: Option<String>, buffer_view: Option<Whole> }
    Accessor {
        buffer_view: Option<Whole>,
        byte_offset: Whole,
        component_type: Whole,
        normalized: bool,
        count: Whole,
        r#type: String,
        sparse: Option<Sparse>,
    }
    Sparse { count: Whole, indices: SparseList, values: SparseList }
    SparseList { buffer_view: Whole, byte_offset: Whole, component_type: Whole }
    BufferView { buffer: Whole, byte_offset: Whole, byte_length: Whole, byte_stride: Whole }
    Buffer { uri: Option<String>, byte_length: Whole }
}

impl Material {
    pub fn base_color(&self) -> &BaseColor {
        self.extensions.specular_glossiness.as_ref().unwrap_or(&self.pbr_metallic_roughness)
    }
}

impl Texture {
    pub fn image(&self) -> Option<Whole> {
        self.source.or(self.extensions.webp.source).or(self.extensions.dds.source)
    }
}

impl Primitive {
    pub const TRIANGLES: usize = 4;
    pub const STRIP: usize = 5;
    pub const FAN: usize = 6;

    pub fn mode(&self) -> usize {
        self.mode.map_or(Self::TRIANGLES, |mode| mode.0)
    }
}

/// `kind` names the item in an error.
pub fn item<'a, T>(list: &'a [T], kind: &str, index: Whole) -> Result<&'a T, String> {
    list.get(index.0).ok_or_else(|| damaged(&format!("it uses {kind} {index}, which it does not have")))
}

pub fn damaged(cause: &str) -> String {
    format!("{cause}; export it again")
}
