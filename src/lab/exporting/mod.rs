//! What an export is asked to be, and whether it can be. The command line and the File menu both come here.

mod consignment;

use std::path::Path;

use glam::Vec2;

use self::consignment::{Consignment, deliver};
use super::{Document, Studio, Witness};
use crate::compile::StepId;
use crate::diagnostic::{Diagnostic, Error, Severity, suggest};
use crate::export::{self, Green};

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// A self-contained shader module
    Wgsl,
    /// The same in GLSL ES 3.00, to put into a fragment shader
    Glsl,
    /// The same in HLSL, to include
    Hlsl,
    /// The same in the Metal Shading Language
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
}

#[derive(Clone, Debug, PartialEq)]
pub struct Export {
    pub format: Format,
    /// `ID` or `ID.OUTPUT`, in place of the graph's output.
    pub node: Option<String>,
    pub uniforms: bool,
    /// Of a map: its texels, the metres that it spans along X, the place of its centre, and its convention.
    pub size: [u32; 2],
    pub width: Option<f32>,
    pub centre: Vec2,
    pub green: Green,
    /// Of a mesh: the most points along an edge.
    pub points: usize,
}

/// What is left of an export for its caller.
#[derive(Default)]
pub struct Delivery {
    /// The text itself, if the path was `-`.
    pub text: Option<String>,
    /// What the user should know of the files that were written.
    pub note: Option<String>,
    pub warnings: Vec<Diagnostic>,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Wgsl => "wgsl",
            Self::Glsl => "glsl",
            Self::Hlsl => "hlsl",
            Self::Msl => "metal",
            Self::Web => "html",
            Self::Json => "json",
            Self::Glb => "glb",
            Self::Heightmap | Self::Map => "png",
        }
    }

    pub fn is_shader(self) -> bool {
        matches!(self, Self::Wgsl | Self::Glsl | Self::Hlsl | Self::Msl)
    }
}

impl Export {
    pub const MAX_MAP_SIDE: u32 = 4096;
    /// That is 8 million triangles, and 200 MB.
    pub const MAX_MESH_POINTS: usize = 2049;

    pub const fn new(format: Format) -> Self {
        Self {
            format,
            node: None,
            uniforms: false,
            size: [1024; 2],
            width: None,
            centre: Vec2::ZERO,
            green: Green::Up,
            points: Self::MAX_MESH_POINTS,
        }
    }

    /// Does what is quick, and returns the rest as work for a studio.
    pub fn prepare(&self, document: &Document, path: &Path) -> Result<Box<Work>, Error> {
        if self.format == Format::Json {
            // Names that are unknown here may be known where the file is going.
            let problems = document.problems();
            if document.graph().has_orphans() || problems.iter().any(|problem| problem.severity == Severity::Error) {
                return Err(Error(problems));
            }
            document.protect_sources(path)?;
            let (text, path) = (
                export::shared(document.graph(), &document.plan().library, document.project().folder())?,
                path.to_owned(),
            );
            return Ok(Box::new(move |_, _| deliver(&path, text)));
        }
        document.protect(path)?;
        let (subject, output) = self.subject(document)?;
        let name = document.graph().name.clone().unwrap_or_else(|| document.project().name());
        let consignment = Consignment {
            export: self.clone(),
            plan: document.plan().clone(),
            subject,
            output,
            name,
            path: path.to_owned(),
        };
        Ok(Box::new(move |studio, witness| consignment.carry_out(studio, witness)))
    }

    /// The step and the output that are meant. Without an output's name, that is the first.
    fn subject(&self, document: &Document) -> Result<(StepId, usize), Error> {
        let (plan, Some(written)) = (document.plan(), self.node.as_deref()) else {
            return Ok((document.subject(None)?, 0));
        };
        let (id, name) = match written.rsplit_once('.') {
            Some((id, name)) if plan.find(written).is_none() && plan.find(id).is_some() => (id, Some(name)),
            _ => (written, None),
        };
        let step = document.subject(Some(id))?;
        let of_group = plan.group_outputs().filter(|(group, ..)| *group == id);
        let mut outputs: Vec<_> = of_group.map(|(_, name, step, output)| (name, (step, output))).collect();
        if outputs.is_empty() {
            outputs.extend(plan[step].kind.outputs.iter().zip(0..).map(|(port, output)| (&*port.name, (step, output))));
        }
        match outputs.iter().find(|(own, _)| name.is_none_or(|name| name == *own)) {
            Some((_, found)) => Ok(*found),
            None => {
                let name = name.unwrap_or_default();
                let hint = suggest(name, outputs.iter().map(|(own, _)| *own));
                Err(Diagnostic::error(format!("it has no output {name:?}{hint}")).on_node(id).into())
            }
        }
    }
}

pub type Work = dyn FnOnce(&mut Studio, &dyn Witness) -> Result<Delivery, Diagnostic> + Send;
