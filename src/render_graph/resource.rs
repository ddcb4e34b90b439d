//! The textures, buffers and samplers of a render graph.

use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};
use wgpu_types::{AddressMode, BufferUsages, FilterMode, TextureFormat};

use super::view::{Parameter, Parameters, View};
use crate::assets::Asset;
use crate::cache::hash_of;
use crate::library::Scale;

#[derive(Serialize)]
pub struct Resource {
    pub label: Label,
    /// Equal for the same resource in any graph. It is a hash of an upload's content, and of any other's label.
    #[serde(skip)]
    pub key: u64,
    pub lifetime: Lifetime,
    #[serde(flatten)]
    pub content: Content,
}

/// What a frame debugger shows for a resource or a pass.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub name: &'static str,
    /// Tells several of one name apart.
    pub index: u32,
    /// The id of the node that it is for.
    pub node: Arc<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Lifetime {
    /// Once its last reader has run, its memory may serve another resource.
    Transient,
    /// It is kept for as long as the budget allows, so that its passes need not run again.
    Cached,
    /// It is cached, and its pass runs once for each sample and adds to what the sample before has left.
    Persistent,
    /// The caller gives it its memory and its content, and passes only read it. [`View::imports`] is its version.
    Imported,
    /// The caller gives it its memory, and keeps what passes write there. They run whenever it is wanted.
    Exported,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Content {
    /// A texture that passes draw into. Until one does, it holds zeros.
    Target { format: TextureFormat, size: Size, levels: Levels },
    /// A buffer that passes write. It starts as zeros.
    Storage {
        bytes: usize,
        #[serde(serialize_with = "as_bits")]
        usage: BufferUsages,
        /// Whether it is set to zeros again before its first writer runs.
        clears: bool,
    },
    Texture {
        #[serde(skip)]
        sample_type: SampleType,
        #[serde(skip)]
        is_3d: bool,
        #[serde(skip)]
        data: Upload<Arc<Asset>>,
    },
    Buffer {
        #[serde(serialize_with = "as_bits")]
        usage: BufferUsages,
        #[serde(skip)]
        data: Upload<Vec<u8>>,
    },
    /// It minifies linearly, and blends mip levels.
    Sampler { wrap: [AddressMode; 2], magnify: FilterMode },
}

/// Gives the content of an upload. It is called only if the GPU does not have that yet.
pub type Upload<T> = Box<dyn Fn() -> T + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Size {
    Fixed([u32; 2]),
    /// A fraction of the picture's sides, rounded up.
    Picture(#[serde(serialize_with = "as_fraction")] Scale),
    /// The size of one tile of a picture that is too large to draw whole.
    Tile,
}

/// A pass that draws into a mip level that its target lacks is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Levels {
    Count(u32),
    DownToOneRow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum BufferAccess {
    Uniform,
    ReadOnlyStorage,
    Storage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum SampleType {
    Float,
    UnfilterableFloat,
    Uint,
}

impl Resource {
    pub fn new(label: Label, lifetime: Lifetime, content: Content) -> Self {
        Self { key: hash_of(&label), label, lifetime, content }
    }

    /// Whether the caller gives it its memory.
    pub fn is_external(&self) -> bool {
        matches!(self.lifetime, Lifetime::Imported | Lifetime::Exported)
    }

    /// `key` is a hash of the content.
    pub fn upload(label: Label, key: u64, content: Content) -> Self {
        Self { key: hash_of((label.name, key)), label, lifetime: Lifetime::Cached, content }
    }

    pub fn is_upload(&self) -> bool {
        !matches!(self.content, Content::Target { .. } | Content::Storage { .. })
    }

    pub fn size(&self) -> Option<Size> {
        if let Content::Target { size, .. } = self.content { Some(size) } else { None }
    }

    /// Panics unless passes can draw into it, which would be a mistake in the graph.
    pub fn format(&self) -> TextureFormat {
        let Content::Target { format, .. } = self.content else { panic!("a pass draws into an upload") };
        format
    }

    /// A hash of what it holds before any pass has written it. Labels do not count, so graphs can share results.
    pub fn initial_key(&self) -> u64 {
        match self.content {
            _ if self.lifetime == Lifetime::Imported => self.key,
            Content::Target { format, size, levels } => hash_of((format, size, levels)),
            Content::Storage { bytes, usage, .. } => hash_of((bytes, usage)),
            Content::Texture { .. } | Content::Buffer { .. } | Content::Sampler { .. } => self.key,
        }
    }

    /// The parameters of the view that its size follows.
    pub fn size_parameters(&self) -> Parameters {
        match self.size() {
            Some(Size::Picture(_)) => Parameter::SIZE.into(),
            Some(Size::Tile) => Parameter::TILE_SIZE.into(),
            Some(Size::Fixed(_)) | None => Parameters::NONE,
        }
    }
}

impl Size {
    pub fn in_view(self, view: &View) -> [u32; 2] {
        match self {
            Self::Fixed(size) => size,
            Self::Picture(scale) => view.size().map(|side| scale.of(side)),
            Self::Tile => view.tile_size(),
        }
    }
}

impl Levels {
    pub fn at_height(self, height: u32) -> u32 {
        match self {
            Self::Count(count) => count,
            Self::DownToOneRow => height.ilog2() + 1,
        }
    }
}

impl SampleType {
    /// Not every GPU can filter 32-bit floats.
    pub fn of(format: TextureFormat) -> Self {
        match format.sample_type(None, None) {
            Some(wgpu_types::TextureSampleType::Float { filterable: true }) => Self::Float,
            Some(wgpu_types::TextureSampleType::Uint) => Self::Uint,
            _ => Self::UnfilterableFloat,
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let index = if self.index == 0 { String::new() } else { format!(" {}", self.index) };
        // Drivers take labels as C strings, and a node's id may be any text.
        write!(f, "{}{index} ({})", self.name, self.node.escape_debug())
    }
}

impl Serialize for Label {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

fn as_bits<S: Serializer>(usage: &BufferUsages, serializer: S) -> Result<S::Ok, S::Error> {
    usage.bits().serialize(serializer)
}

fn as_fraction<S: Serializer>(scale: &Scale, serializer: S) -> Result<S::Ok, S::Error> {
    scale.fraction().serialize(serializer)
}
