//! What a render graph is built from, and what is built.

use std::sync::Arc;

use crate::assets::Asset;
use crate::compile::{BoundProgram, Camera, ProgramKind, Scene, Slot, Socket, StepId};
use crate::model::{ModelSet, Motion};
use crate::render_graph::{RenderGraph, ResourceId};
use crate::terrain::Ground;
use crate::wgsl::transforms::locals::LocalSelector;

/// What to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// A node's picture, from a shader of only the nodes that reach it.
    Picture(StepId),
    /// A node's picture, from the shader that all previews share.
    Preview(StepId),
    /// An output of a surface node, on the ground and in the sky, for a scene's incremental shader to read.
    CachedOutput(StepId, usize),
    /// One local variable of a node, as a picture.
    Local(StepId, LocalSelector),
    /// The records of a node's local variables at one pixel.
    ProbeLocals(StepId),
    /// The value of each socket at one pixel of a scene.
    Probe(Option<StepId>),
    /// A socket's value from straight above.
    Bake(Socket),
    /// The value at a socket, for each grid point of this terrain node.
    Displace(StepId, Socket),
    /// One step of each node of this one's [`Plan::state_group`](crate::compile::Plan::state_group).
    Steps(StepId),
    /// One shader on the ground, for timing it.
    Shading(ProgramKind),
}

/// How to draw a [`Subject`], and what else to make of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// With none, the graph serves for a picture of any size.
    pub height: Option<u32>,
    pub is_tiled: bool,
    /// Whether the constants of the files that are being edited may be uniforms.
    pub allows_draft: bool,
    /// The keys of the textures that the scene's incremental shader reads. With none, the whole shader draws.
    pub cached_outputs: Vec<u64>,
    /// For a node's preview: how many times smaller it is shown than it is drawn, and whether it has marks on NaN.
    pub thumbnail: Option<(u32, bool)>,
    pub overlay: Overlay,
    /// Whether NaN and infinite pixels are counted.
    pub is_measured: bool,
    pub has_histograms: bool,
    /// Whether all that the last post pass reads is cached, so that it can be timed alone.
    pub is_timed: bool,
}

/// What is drawn over a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Overlay {
    pub shows_false_color: bool,
    pub marks_non_finite: bool,
}

/// A scene with its terrain built.
pub struct SceneData {
    pub scene: Scene,
    pub ground: Ground,
    /// A hash of the ground's content.
    pub ground_key: u64,
    pub models: Arc<ModelSet>,
    /// The textures that the nodes in the picture read.
    pub input_textures: Vec<InputTexture>,
    /// The nodes with state that the picture reads. Any other grid of a shader is blank.
    pub states: Vec<StepId>,
    /// The motion of each walker that the picture reads or shows, or that its camera follows.
    pub motions: Vec<(StepId, Arc<Motion>)>,
    pub contacts: Vec<ContactModels>,
}

/// The models that one `contact` looks at.
pub struct ContactModels {
    pub step: StepId,
    pub now: Arc<ModelSet>,
    /// Where their keyframes put them one step ago.
    pub earlier: Arc<ModelSet>,
}

/// The texture for one input of one node.
pub struct InputTexture {
    pub node: String,
    pub input: usize,
    /// A hash of the asset's content. A terrain's differs from one partial result to the next.
    pub key: u64,
    pub asset: Arc<Asset>,
}

/// A render graph, and which of its resources hold what.
pub struct Frame {
    pub graph: RenderGraph,
    pub scene_data: Arc<SceneData>,
    pub outputs: Outputs,
    pub programs: Vec<UsedProgram>,
    /// Whether all files of its passes declare that they can draw a tile.
    pub supports_tiles: bool,
}

#[derive(Default)]
pub struct Outputs {
    pub geometry: Option<ResourceId>,
    /// The linear colours before any post node.
    pub scene: ResourceId,
    /// The linear colours after all post nodes, or the values that were asked for.
    pub result: ResourceId,
    /// The result in 8-bit sRGB.
    pub display: ResourceId,
    pub overlay: Option<ResourceId>,
    /// The counts of NaN before and after the post nodes, and then the histograms.
    pub measurements: Vec<ResourceId>,
    /// For the web page, which works out heights too: the ground's uniforms and its two textures.
    pub ground: Vec<ResourceId>,
    /// For the web page: the poses of the walker that it steers.
    pub motion: Option<ResourceId>,
    /// One for each node whose step is in the graph.
    pub steps: Vec<StepResources>,
}

/// The external resources of one node's step.
pub struct StepResources {
    pub step: StepId,
    /// For each grid or buffer of its state: the one that all passes read, and the one that the step writes.
    pub state: Vec<[ResourceId; 2]>,
    /// Where a step reports NaN or infinity, as `assets/passes/step_failure.wgsl` has it.
    pub failure: ResourceId,
    /// The columns and rows of its grids, or the number of its particles twice.
    pub size: [u32; 2],
}

/// A program of a frame, with its resources in bind group 1.
pub struct UsedProgram {
    pub bound: Arc<BoundProgram>,
    pub values: ResourceId,
    /// Where a loop reports that it overran.
    pub loop_report: Option<ResourceId>,
    pub table: Option<ResourceId>,
}

impl SceneData {
    /// With nothing on the ground, and no texture or state.
    pub fn bare(scene: Scene, ground: Ground, ground_key: u64) -> Self {
        let (models, input_textures, states, motions, contacts) = Default::default();
        Self { scene, ground, ground_key, models, input_textures, states, motions, contacts }
    }

    pub fn motion(&self, walker: StepId) -> Option<&Arc<Motion>> {
        self.motions.iter().find(|(step, _)| *step == walker).map(|(_, motion)| motion)
    }

    /// Where `camera`, or else the scene's own, is in the world at `time`.
    pub fn camera_at(&self, camera: Option<Camera>, time: f32) -> Camera {
        let followed = self.scene.followed.and_then(|walker| self.motion(walker));
        camera.unwrap_or(self.scene.camera).in_world(followed.map(|motion| motion.at(time)), &self.ground)
    }

    pub fn texture(&self, slot: &Slot) -> Option<&InputTexture> {
        self.input_textures.iter().find(|texture| (&texture.node, texture.input) == (&slot.node, slot.input))
    }

    /// The texture that a shader reads through this slot.
    pub fn asset(&self, slot: &Slot) -> Arc<Asset> {
        self.texture(slot).map_or_else(|| Arc::new(Asset::blank(slot.ty, slot.editor)), |texture| texture.asset.clone())
    }
}
