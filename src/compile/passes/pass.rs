//! One draw or dispatch: its shader, what it reads and what it writes.

use std::collections::BTreeMap;

use crate::compile::{Plan, ProgramKind, StepId};
use crate::terrain::Layer;

#[derive(Clone, Debug)]
pub struct Pass {
    pub program: ProgramKind,
    /// The fragment or compute entry point.
    pub entry: &'static str,
    pub draw: Draw,
    /// Bind group 0, by binding. Groups 1 and 2 hold the values and the textures of the program's nodes.
    pub inputs: BTreeMap<u32, Input>,
    /// The content of [`Input::Numbers`]: four at most.
    pub numbers: Vec<Number>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Draw {
    /// One triangle from `cover_screen`, over a mip level of the target.
    FullScreen {
        target: Target,
        level: u32,
        blend: Blend,
    },
    /// The grid of [`square_indices`](super::square_indices) through `place_vertex`, once for each of
    /// [`Input::Squares`], with a depth test.
    Squares {
        target: Target,
    },
    Compute {
        workgroups: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Blend {
    Replace,
    Add,
    Multiply,
    /// Keeps the mean of all samples so far. The shader weighs its own.
    Average,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    /// The camera, sun and time, for the sample that is drawn.
    Frame,
    /// The same with no jitter, for a pass that works at the pixel's centre.
    CentredFrame,
    Numbers,
    Texture(Target),
    /// The uniforms that describe the ground.
    Ground,
    Heights(Layer),
    ClampingSampler,
    RepeatingSampler,
    /// Storage buffers, which a compute pass writes.
    Squares,
    DrawArguments,
    Measurements,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Float(f32),
    Integer(u32),
    /// The value of a node's input.
    Setting(StepId, &'static str),
}

/// A texture that passes write and read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// Its size depends on the ground. That of every other target depends on the picture's.
    Horizon(Layer),
    /// The point of the mesh that each pixel sees.
    Points,
    Depth,
    /// The geometry buffer: that of the current sample or, in a post pass, of the first.
    Geometry,
    /// The shaded scene, before any post node.
    Scene,
    /// Post passes write to the two of these in turn.
    Post(usize),
    /// The picture halved this many times, and once more.
    Bloom(u32),
    /// Never written, so it is displayed as the plain backdrop.
    Blank,
    Display,
    /// What the window draws over the picture.
    Overlay,
    Values,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    R16Float,
    Rgba16Float,
    Rgba32Float,
    /// The display pass encodes sRGB itself, so that it can dither.
    Rgba8Unorm,
    Depth32Float,
}

impl Pass {
    /// It gets the frame, two textures and a sampler, as every full-screen pass of release 1 did.
    pub fn full_screen(program: ProgramKind, entry: &'static str, sources: [Target; 2], target: Target) -> Self {
        let [first, second] = sources.map(Input::Texture);
        let draw = Draw::FullScreen { target, level: 0, blend: Blend::Replace };
        Self::new(program, entry, draw, [(0, Input::Frame), (1, first), (2, second), (3, Input::ClampingSampler)])
    }

    pub fn new(
        program: ProgramKind,
        entry: &'static str,
        draw: Draw,
        inputs: impl IntoIterator<Item = (u32, Input)>,
    ) -> Self {
        Self { program, entry, draw, inputs: inputs.into_iter().collect(), numbers: Vec::new() }
    }

    pub fn with_numbers(mut self, binding: u32, numbers: impl Into<Vec<Number>>) -> Self {
        self.inputs.insert(binding, Input::Numbers);
        Self { numbers: numbers.into(), ..self }
    }

    pub fn blending(mut self, mode: Blend) -> Self {
        if let Draw::FullScreen { blend, .. } = &mut self.draw {
            *blend = mode;
        }
        self
    }

    pub fn target(&self) -> Option<Target> {
        match self.draw {
            Draw::FullScreen { target, .. } | Draw::Squares { target } => Some(target),
            Draw::Compute { .. } => None,
        }
    }

    pub fn reads(&self, target: Target) -> bool {
        self.textures_read().any(|read| read == target)
    }

    pub fn textures_read(&self) -> impl Iterator<Item = Target> {
        self.inputs.values().filter_map(|input| if let Input::Texture(target) = input { Some(*target) } else { None })
    }

    /// Whether it draws into `target`, and keeps nothing of what was there.
    pub fn replaces(&self, target: Target) -> bool {
        self.target() == Some(target)
            && matches!(self.draw, Draw::FullScreen { blend: Blend::Replace, .. } | Draw::Squares { .. })
    }
}

impl Number {
    /// As a uniform buffer holds it.
    pub fn to_bits(self, plan: &Plan) -> u32 {
        match self {
            Self::Float(number) => number.to_bits(),
            Self::Integer(number) => number,
            Self::Setting(step, input) => plan[step].settings().number(input).to_bits(),
        }
    }
}

impl Target {
    pub fn format(self) -> Format {
        match self {
            Self::Horizon(_) => Format::R16Float,
            Self::Points | Self::Geometry | Self::Values => Format::Rgba32Float,
            Self::Depth => Format::Depth32Float,
            Self::Scene | Self::Post(_) | Self::Bloom(_) | Self::Blank => Format::Rgba16Float,
            Self::Display | Self::Overlay => Format::Rgba8Unorm,
        }
    }

    /// Its sides are the picture's divided by this, rounded up.
    pub fn divisor(self) -> u32 {
        if let Self::Bloom(level) = self { 2 << level } else { 1 }
    }
}
