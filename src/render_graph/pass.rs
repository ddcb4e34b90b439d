//! One render or compute pass, with its whole pipeline state. In JSON its parts have WebGPU's own names.

use std::sync::Arc;

use serde::{Serialize, Serializer};
use wgpu_types::{
    BlendState, BufferUsages, CompareFunction, IndexFormat, PrimitiveState, TextureViewDimension, VertexAttribute,
    VertexStepMode,
};

use super::ResourceId;
use super::resource::{BufferAccess, Content, Label, Lifetime, Resource, SampleType};
use super::view::{Parameters, Word};
use crate::cache::hash_of;
use crate::source::{Source, Span};

#[derive(Clone)]
pub struct ShaderCode {
    /// Equal for two texts that make the same shader.
    pub key: u64,
    pub code: Arc<Source>,
    /// Where an error from the driver is reported.
    pub origin: Span,
}

#[derive(Serialize)]
pub struct Pass {
    pub label: Label,
    /// A position in the graph's shaders.
    pub shader: usize,
    /// The bind groups, each sorted by binding. A draw may add one more.
    pub groups: Vec<Vec<Binding>>,
    #[serde(flatten)]
    pub work: Work,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Work {
    Compute { entry: &'static str, workgroups: [u32; 3] },
    Render(Render),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Render {
    /// The vertex and the fragment entry point.
    pub entries: [&'static str; 2],
    pub vertex_layouts: Vec<VertexLayout>,
    pub primitive: PrimitiveState,
    pub colors: Vec<Attachment>,
    pub depth: Option<Attachment>,
    pub draws: Vec<Draw>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Attachment {
    pub resource: ResourceId,
    pub level: u32,
    /// Set only for a colour target. The blend constant is the weight of the samples so far.
    pub blend: Option<BlendState>,
    /// Set only for a depth buffer.
    pub compare: Option<CompareFunction>,
    /// The graph sets it, for the first pass that draws into this level.
    pub clears: bool,
}

#[derive(Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct VertexLayout {
    pub array_stride: u64,
    pub step_mode: VertexStepMode,
    pub attributes: Vec<VertexAttribute>,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Draw {
    pub vertex_buffers: Vec<ResourceId>,
    pub indices: Option<(ResourceId, IndexFormat)>,
    /// The bind group after those of the pass, unless it is empty. All draws of a pass have the same layout.
    pub group: Vec<Binding>,
    pub count: Count,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Count {
    /// Vertices or indices, and instances.
    Direct([u32; 2]),
    Indirect(ResourceId),
}

#[derive(Clone, Serialize)]
pub struct Binding {
    pub binding: u32,
    /// It is explicit, and not derived from the shader, so that an edited pass need not use every binding.
    pub layout: BindingLayout,
    pub value: BindingValue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum BindingLayout {
    Buffer { r#type: BufferAccess },
    Sampler {},
    Texture { sample_type: SampleType, view_dimension: TextureViewDimension },
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum BindingValue {
    /// A small uniform buffer that is filled each time the pass runs.
    Uniforms(Vec<Word>),
    Resource(ResourceId),
    /// One mip level, so that the pass can draw into another.
    Level(ResourceId, u32),
}

impl Pass {
    pub fn render(&self) -> Option<&Render> {
        if let Work::Render(render) = &self.work { Some(render) } else { None }
    }

    pub fn attachments(&self) -> impl Iterator<Item = &Attachment> {
        self.render().into_iter().flat_map(|render| render.colors.iter().chain(&render.depth))
    }

    pub(super) fn attachments_mut(&mut self) -> impl Iterator<Item = &mut Attachment> {
        let render = if let Work::Render(render) = &mut self.work { Some(render) } else { None };
        render.into_iter().flat_map(|render| render.colors.iter_mut().chain(&mut render.depth))
    }

    pub fn draws(&self) -> &[Draw] {
        self.render().map_or(&[], |render| &render.draws)
    }

    /// The bindings of the pass's own groups, and of each draw's group.
    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.groups.iter().chain(self.draws().iter().map(|draw| &draw.group)).flatten()
    }

    /// The bind groups that its pipeline has.
    pub fn pipeline_groups(&self) -> impl Iterator<Item = &[Binding]> {
        let of_draws = self.draws().first().map(|draw| &draw.group).filter(|group| !group.is_empty());
        self.groups.iter().chain(of_draws).map(Vec::as_slice)
    }

    /// All that it reads or writes.
    pub fn resources(&self) -> impl Iterator<Item = ResourceId> {
        let of_draws = self.draws().iter().flat_map(|draw| {
            let arguments = if let Count::Indirect(arguments) = draw.count { Some(arguments) } else { None };
            draw.vertex_buffers.iter().copied().chain(draw.indices.map(|(indices, _)| indices)).chain(arguments)
        });
        let attached = self.attachments().map(|attachment| attachment.resource);
        self.bindings().filter_map(Binding::resource).chain(of_draws).chain(attached)
    }

    /// A hash of the pipeline's state, apart from the shader and the targets' formats.
    pub(super) fn pipeline_key(&self) -> u64 {
        let layouts = |group: &[Binding]| group.iter().map(|entry| (entry.binding, entry.layout)).collect::<Vec<_>>();
        let states: Vec<_> = self.attachments().map(|attachment| (attachment.blend, attachment.compare)).collect();
        let stages = match &self.work {
            Work::Compute { entry, .. } => hash_of(entry),
            Work::Render(render) => hash_of((render.entries, &render.vertex_layouts, render.primitive)),
        };
        hash_of((stages, states, self.pipeline_groups().map(layouts).collect::<Vec<_>>()))
    }

    /// A hash of all that it says, apart from its label, its shader and its resources.
    pub(super) fn settings_key(&self) -> u64 {
        let mut numbers: Vec<u32> = self.attachments().map(|attachment| attachment.level).collect();
        for binding in self.bindings() {
            match &binding.value {
                BindingValue::Uniforms(words) => numbers.extend(words.iter().flat_map(|word| match *word {
                    Word::Constant(bits) => [0, bits],
                    Word::Parameter(index) => [1, index],
                })),
                BindingValue::Level(_, level) => numbers.push(*level),
                BindingValue::Resource(_) => {}
            }
        }
        numbers.extend(
            self.draws().iter().flat_map(|draw| if let Count::Direct(counts) = draw.count { counts } else { [0; 2] }),
        );
        numbers.extend(if let Work::Compute { workgroups, .. } = self.work { workgroups } else { [0; 3] });
        hash_of((self.pipeline_key(), numbers))
    }
}

impl Draw {
    /// A draw with no index buffer and no bind group of its own. `count` is that of vertices and of instances.
    pub fn unindexed(vertex_buffers: Vec<ResourceId>, count: [u32; 2]) -> Self {
        Self { vertex_buffers, indices: None, group: Vec::new(), count: Count::Direct(count) }
    }
}

impl Attachment {
    pub fn new(resource: ResourceId) -> Self {
        Self { resource, level: 0, blend: None, compare: None, clears: true }
    }
}

impl Binding {
    pub fn resource(&self) -> Option<ResourceId> {
        match self.value {
            BindingValue::Uniforms(_) => None,
            BindingValue::Resource(id) | BindingValue::Level(id, _) => Some(id),
        }
    }

    pub(super) fn parameters(&self) -> Parameters {
        let words = if let BindingValue::Uniforms(words) = &self.value { &words[..] } else { &[] };
        Parameters(
            words.iter().fold(0, |bits, word| if let Word::Parameter(index) = word { bits | 1 << index } else { bits }),
        )
    }
}

impl BindingLayout {
    /// The usual way to bind a resource. A buffer that passes may write is bound as writable.
    pub fn of(resource: &Resource) -> Self {
        let texture = |sample_type, is_3d| {
            let view_dimension = if is_3d { TextureViewDimension::D3 } else { TextureViewDimension::D2 };
            Self::Texture { sample_type, view_dimension }
        };
        match resource.content {
            Content::Target { format, .. } => texture(SampleType::of(format), false),
            Content::Texture { sample_type, is_3d, .. } => texture(sample_type, is_3d),
            Content::Storage { .. } if resource.lifetime != Lifetime::Imported => {
                Self::Buffer { r#type: BufferAccess::Storage }
            }
            Content::Buffer { usage, .. } if usage.contains(BufferUsages::UNIFORM) => {
                Self::Buffer { r#type: BufferAccess::Uniform }
            }
            Content::Storage { .. } | Content::Buffer { .. } => Self::Buffer { r#type: BufferAccess::ReadOnlyStorage },
            Content::Sampler { .. } => Self::Sampler {},
        }
    }
}

impl Serialize for ShaderCode {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.code.text.serialize(serializer)
    }
}
