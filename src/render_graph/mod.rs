//! A frame as data: resources, and the passes that read and write them.
//!
//! The compiler builds it, and two players run it: `gpu`, and `web/player.js`, which gets it through serde. Neither
//! knows a resource or a pass by name. One rule decides what runs: a pass runs when a resource that it writes is
//! wanted, and does not hold the pass's current version. That version is a hash of all that the pass reads.

mod pass;
mod resource;
mod view;

use std::collections::HashMap;

use serde::Serialize;

pub use pass::{
    Attachment, Binding, BindingLayout, BindingValue, Count, Draw, Pass, Render, ShaderCode, VertexLayout, Work,
};
pub use resource::{BufferAccess, Content, Label, Levels, Lifetime, Resource, SampleType, Size};
pub use view::{Parameter, Parameters, View, Word};

use crate::cache::hash_of;

/// A position in [`RenderGraph::resources`].
pub type ResourceId = usize;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct RenderGraph {
    pub shaders: Vec<ShaderCode>,
    pub resources: Vec<Resource>,
    pub passes: Vec<Pass>,
    /// One for each pass.
    pub dependencies: Vec<Dependencies>,
    /// For each resource, the last pass that writes it.
    pub writers: Vec<Option<usize>>,
    /// For each resource, how many passes use what another pass wrote to it.
    pub reader_counts: Vec<usize>,
    #[serde(skip)]
    ids: HashMap<u64, ResourceId>,
}

/// What one pass depends on, and what depends on it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Dependencies {
    /// Each resource that it reads or adds to, with the pass that has written it.
    pub inputs: Vec<(ResourceId, usize)>,
    pub outputs: Vec<ResourceId>,
    /// The outputs of which it is the first writer.
    pub first_outputs: Vec<ResourceId>,
    pub repeat: Repeat,
    /// A hash of the pass, and of all passes and uploads before it that it reads.
    #[serde(skip)]
    pub key: u64,
    /// The parameters of the view that the pass reads, or that a pass which it depends on reads.
    pub parameters: Parameters,
    /// A hash of the shader, the pipeline's state and the formats of the targets.
    #[serde(skip)]
    pub pipeline_key: u64,
    /// The pass's label, as text.
    #[serde(skip)]
    pub label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Repeat {
    Once,
    /// It writes a persistent resource.
    EachSample,
    /// It reads a resource of a tile's size, and draws that part of the whole picture.
    EachTile,
}

impl RenderGraph {
    /// A resource that was added before keeps its id.
    pub fn add_resource(&mut self, resource: Resource) -> ResourceId {
        *self.ids.entry(resource.key).or_insert_with(|| {
            self.resources.push(resource);
            self.writers.push(None);
            self.reader_counts.push(0);
            self.resources.len() - 1
        })
    }

    pub fn add_shader(&mut self, shader: &ShaderCode) -> usize {
        self.shaders.iter().position(|known| known.key == shader.key).unwrap_or_else(|| {
            self.shaders.push(shader.clone());
            self.shaders.len() - 1
        })
    }

    /// The pass sees what the passes that were added before it have written.
    pub fn add_pass(&mut self, mut pass: Pass) {
        // The first pass to draw into a mip level clears it.
        for attachment in pass.attachments_mut() {
            let is_same = |other: &Attachment| (other.resource, other.level) == (attachment.resource, attachment.level);
            attachment.clears = self.writers[attachment.resource].is_none()
                || !self.passes.iter().flat_map(Pass::attachments).any(is_same);
        }
        let is_written = |binding: &&Binding| binding.layout == BindingLayout::Buffer { r#type: BufferAccess::Storage };
        let mut outputs: Vec<ResourceId> = pass.attachments().map(|attachment| attachment.resource).collect();
        outputs.extend(pass.bindings().filter(is_written).filter_map(Binding::resource));
        outputs.retain(|&id| !self.resources[id].is_upload());

        let mut parameters = pass.bindings().fold(Parameters::NONE, |all, binding| all | binding.parameters());
        let mut keys = vec![self.shaders[pass.shader].key, pass.settings_key()];
        let mut inputs = Vec::new();
        for id in pass.resources() {
            let resource = &self.resources[id];
            parameters = parameters | resource.size_parameters();
            if resource.lifetime == Lifetime::Imported {
                parameters = parameters | Parameter::IMPORTS.into();
            }
            keys.push(self.writers[id].map_or_else(|| resource.initial_key(), |writer| self.dependencies[writer].key));
            if let Some(writer) = self.writers[id].filter(|&writer| !inputs.contains(&(id, writer))) {
                parameters = parameters | self.dependencies[writer].parameters;
                inputs.push((id, writer));
                self.reader_counts[id] += 1;
            }
        }

        let size = |id: ResourceId| self.resources[id].size();
        let reads_tile = inputs.iter().any(|&(id, _)| size(id) == Some(Size::Tile));
        let (repeat, parameters) = if outputs.iter().any(|&id| self.resources[id].lifetime == Lifetime::Persistent) {
            (Repeat::EachSample, parameters.without(Parameters::OF_SAMPLE) | Parameter::SAMPLE_COUNT.into())
        } else if reads_tile && outputs.iter().any(|&id| matches!(size(id), Some(Size::Picture(_)))) {
            (Repeat::EachTile, parameters.without(Parameters::OF_TILE))
        } else {
            (Repeat::Once, parameters)
        };
        let is_first = |id: &ResourceId| self.writers[*id].replace(self.passes.len()).is_none();
        let first_outputs = outputs.iter().copied().filter(is_first).collect();
        let formats: Vec<_> = pass.attachments().map(|target| self.resources[target.resource].format()).collect();
        let pipeline_key = hash_of((self.shaders[pass.shader].key, pass.pipeline_key(), formats));
        let (key, label) = (hash_of(keys), pass.label.to_string());
        self.dependencies.push(Dependencies {
            inputs,
            outputs,
            first_outputs,
            repeat,
            key,
            parameters,
            pipeline_key,
            label,
        });
        self.passes.push(pass);
    }
}

impl Dependencies {
    /// Identifies what the pass writes for this view.
    pub fn version(&self, view: &View) -> u64 {
        view.hash_with(self.key, self.parameters)
    }
}
