//! The passes that run surface nodes for each pixel.

use std::sync::Arc;

use wgpu_types::{BlendComponent, BlendFactor, BlendOperation, BlendState};

use super::builder::{Builder, Entry, FULL_SIZE, HDR, Inputs, frame, frame_with, texture};
use super::models::Geometry;
use crate::assets::blank_picture;
use crate::compile::emit::FIRST_IMAGE_BINDING;
use crate::compile::{ProgramKind, Socket};
use crate::diagnostic::Diagnostic;
use crate::library::Type;
use crate::render_graph::{Attachment, BindingValue, Label, Lifetime, Parameter, Resource, ResourceId};

/// Keeps the mean of all samples so far. The shader weighs its own.
const AVERAGE: BlendComponent =
    BlendComponent { src_factor: BlendFactor::One, dst_factor: BlendFactor::Constant, operation: BlendOperation::Add };

impl Builder<'_> {
    /// What a pass needs in order to find the surface behind each pixel. `source` is its binding 1.
    pub(super) fn surface_inputs(&mut self, source: ResourceId, geometry: Geometry) -> Inputs {
        let mut inputs = self.screen_inputs([source, geometry.buffer]);
        // As in `shaders/passes/material.wgsl`.
        inputs.extend(geometry.material.map(|material| (13, BindingValue::Resource(material))));
        inputs
    }

    /// The frame, with the sockets that the preview shader shows on the ground and in the sky.
    pub(super) fn showing(&self, shown: [Option<Socket>; 2]) -> Inputs {
        let [ground, sky] =
            shown.map(|socket| socket.and_then(|socket| self.plan.socket_index(socket)).unwrap_or(u32::MAX));
        vec![(0, frame_with(&[(Parameter::GROUND_SOCKET, ground), (Parameter::SKY_SOCKET, sky)]))]
    }

    /// The textures that an incremental shader reads.
    pub(super) fn cached_outputs(&mut self) -> Inputs {
        let textures = self.options.cached_outputs.iter().map(|&key| self.graph.add_resource(cached_output(key)));
        (FIRST_IMAGE_BINDING..).zip(textures.map(BindingValue::Resource)).collect()
    }

    /// Returns the mean of all samples, for one tile if the picture is tiled.
    pub(super) fn shade(
        &mut self,
        program: Entry,
        geometry: Geometry,
        more_inputs: Inputs,
    ) -> Result<ResourceId, Diagnostic> {
        let scene = self.target(self.label("scene", 0), Lifetime::Persistent, HDR, self.tile_size());
        let inputs = [self.surface_inputs(geometry.buffer, geometry), more_inputs].concat();
        let target =
            Attachment { blend: Some(BlendState { color: AVERAGE, alpha: AVERAGE }), ..Attachment::new(scene) };
        self.full_screen(self.label("shade", 0), program, inputs, target).map(|()| scene)
    }

    /// All tiles of a shaded scene in one image.
    pub(super) fn join_tiles(&mut self, scene: ResourceId) -> Result<ResourceId, Diagnostic> {
        if !self.options.is_tiled {
            return Ok(scene);
        }
        // Post passes read their images whole, and so leave no seam.
        let whole = self.target(self.label("whole scene", 0), Lifetime::Transient, HDR, FULL_SIZE);
        let inputs = vec![(0, frame()), (1, BindingValue::Resource(scene))];
        self.full_screen(
            self.label("copy tile", 0),
            (ProgramKind::Pass("copy_tile"), "paint"),
            inputs,
            Attachment::new(whole),
        )?;
        Ok(whole)
    }
}

/// The upload that stands for a node's output in an incremental shader. `key` is a hash of all that it depends on.
pub fn cached_output(key: u64) -> Resource {
    texture(Label { name: "cached output", index: 0, node: "draft".into() }, key, Type::Texture, || {
        Arc::new(blank_picture())
    })
}
