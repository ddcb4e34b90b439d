//! Carries out an export. The command line and the File menu both come here.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec2;

use super::{Document, Studio, Witness};
use crate::compile::{Plan, StepId, Tap};
use crate::diagnostic::{Diagnostic, Error, Severity};
use crate::export::{self, Green, Language};
use crate::gpu::{Area, Landscape};
use crate::library::Stage;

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
}

/// An export that has been checked, and that can be carried out on any thread.
struct Consignment {
    export: Export,
    plan: Arc<Plan>,
    subject: StepId,
    output: usize,
    name: String,
    path: PathBuf,
}

/// What is left of an export for its caller.
pub enum Delivery {
    /// The text itself, since the path was `-`.
    Text(String),
    /// What the user should know of the files that were written; perhaps nothing.
    Written(String),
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

    pub const fn new(format: Format) -> Self {
        Self { format, node: None, uniforms: false, size: [1024; 2], width: None, centre: Vec2::ZERO, green: Green::Up }
    }

    /// Does what is quick, and returns the rest as work for a studio.
    pub fn prepare(&self, document: &Document, path: &Path) -> Result<Box<Work>, Error> {
        if self.format == Format::Json {
            // Names that are unknown here may be known where the file is going.
            let problems = document.problems();
            if document.graph().has_orphans() || problems.iter().any(|problem| problem.severity == Severity::Error) {
                return Err(Error(problems));
            }
            document.protect_bases(path)?;
            let (text, path) = (
                export::shared(document.graph(), &document.plan().library, document.project().folder())?,
                path.to_owned(),
            );
            return Ok(Box::new(move |_, _| deliver(&path, text)));
        }
        document.project().protect(path)?;
        document.protect_bases(path)?;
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

    fn subject(&self, document: &Document) -> Result<(StepId, usize), Error> {
        let plan = document.plan();
        let takes_output = |name: &&str| {
            matches!(self.format, Format::Heightmap | Format::Glb | Format::Map) && plan.find(name).is_none()
        };
        let Some((id, name)) = self.node.as_deref().filter(takes_output).and_then(|name| name.rsplit_once('.')) else {
            return Ok((document.subject(self.node.as_deref())?, 0));
        };
        let step = document.subject(Some(id))?;
        let of_group = plan
            .group_outputs()
            .find(|(group, own, ..)| (*group, *own) == (id, name))
            .map(|(.., step, output)| (step, output));
        let found = of_group.or(plan[step].kind.output(Some(name)).map(|output| (step, output)));
        Ok(found.ok_or_else(|| Diagnostic::error("it has no output of that name").on_node(id))?)
    }
}

pub type Work = dyn FnOnce(&mut Studio, &dyn Witness) -> Result<Delivery, Diagnostic> + Send;

impl Consignment {
    fn carry_out(&self, studio: &mut Studio, witness: &dyn Witness) -> Result<Delivery, Diagnostic> {
        match self.export.format {
            Format::Web => deliver(
                &self.path,
                export::page(&self.plan, self.subject, &self.landscape(studio, witness)?, &self.name)?,
            ),
            Format::Glb | Format::Heightmap => self.terrain(studio, witness).map(Delivery::Written),
            Format::Map => self.map(studio, witness).map(Delivery::Written),
            _ => self.shader(studio, witness),
        }
    }

    fn landscape(&self, studio: &mut Studio, witness: &dyn Witness) -> Result<Landscape, Diagnostic> {
        let land = studio.terrains.build(&self.plan, &self.plan.terrains_for([self.subject]), witness);
        studio.landscape(&land, &self.plan, self.plan.scene_of(self.subject), vec![self.subject])
    }

    fn shader(&self, studio: &mut Studio, witness: &dyn Witness) -> Result<Delivery, Diagnostic> {
        let program = export::wgsl(&self.plan, self.subject, self.export.uniforms)?;
        let text = match self.export.format {
            Format::Glsl => export::translate(&program.shader, Language::Glsl)?,
            Format::Hlsl => export::translate(&program.shader, Language::Hlsl)?,
            Format::Msl => export::translate(&program.shader, Language::Msl)?,
            _ => program.shader.text().to_owned(),
        };
        let (delivery, has_textures) = (deliver(&self.path, text)?, !program.values.textures().is_empty());
        // A pipe has no folder to put a manifest in.
        if !(self.export.uniforms || has_textures) || matches!(delivery, Delivery::Text(_)) || !self.path.is_file() {
            return Ok(delivery);
        }
        let landscape = has_textures.then(|| self.landscape(studio, witness)).transpose()?;
        let manifest = export::write_manifest(&self.path, &program, &self.plan, landscape.as_ref())?;
        Ok(Delivery::Written(format!("{} says what the shader must be given", manifest.display())))
    }

    fn terrain(&self, studio: &Studio, witness: &dyn Witness) -> Result<String, Diagnostic> {
        let (plan, is_mesh) = (&*self.plan, self.export.format == Format::Glb);
        (!is_mesh).then(|| export::HeightFormat::of(&self.path)).transpose()?;
        let step = match plan[self.subject].kind.stage {
            Stage::Terrain => self.subject,
            Stage::Surface => return Err(self.refusal("it is a surface node; choose a terrain node")),
            _ => plan
                .scene(plan.scene_of(self.subject))
                .terrain
                .ok_or_else(|| self.refusal("its scene has no terrain"))?,
        };
        let field = studio.terrains.build(plan, &plan.terrains_for([step]), witness).field(plan, step, self.output)?;
        if !is_mesh {
            return export::write_heightmap(&self.path, &field);
        }
        export::write(self.file()?, export::glb(&field, &plan[step].id))?;
        Ok(format!("a mesh of {} x {} m, centred on the origin, with Y up", field.extent().x, field.extent().y))
    }

    fn map(&self, studio: &mut Studio, witness: &dyn Witness) -> Result<String, Diagnostic> {
        let (Export { size, width, centre, green, .. }, step) = (self.export.clone(), &self.plan[self.subject]);
        export::encoding_for(&self.path)?;
        if step.kind.stage != Stage::Surface {
            return Err(self.refusal("it is not a surface node; choose the one to bake"));
        } else if size.iter().any(|side| *side > Export::MAX_MAP_SIDE) {
            return Err(Diagnostic::error(format!("a map's side can be at most {}", Export::MAX_MAP_SIDE)));
        }
        let landscape = self.landscape(studio, witness)?;
        let extent = width
            .map_or(landscape.ground.terrain.extent(), |width| width * Vec2::new(1.0, size[1] as f32 / size[0] as f32));
        let values = studio.bake(
            &self.plan,
            Tap::Output(self.subject, self.output),
            &landscape,
            Area { centre, extent, size },
        )?;
        let map = image::ImageBuffer::from_raw(size[0], size[1], values)
            .ok_or_else(|| Diagnostic::error("the GPU returned too few pixels"))?;
        let encoding = export::write_map(&self.path, map, step.output_type(self.output), green)?;
        Ok(format!(
            "{} x {} m around {}, {}, with +X to the right and +Z down; {encoding}",
            extent.x, extent.y, centre.x, centre.y
        ))
    }

    fn file(&self) -> Result<&Path, Diagnostic> {
        Some(&*self.path)
            .filter(|path| *path != Path::new("-"))
            .ok_or_else(|| Diagnostic::error("this format is not text; name a file for it"))
    }

    fn refusal(&self, cause: &str) -> Diagnostic {
        Diagnostic::error(cause).on_node(&self.plan[self.subject].id)
    }
}

fn deliver(path: &Path, text: String) -> Result<Delivery, Diagnostic> {
    if path == Path::new("-") {
        Ok(Delivery::Text(text))
    } else {
        export::write(path, text).map(|()| Delivery::Written(String::new()))
    }
}
