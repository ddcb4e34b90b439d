//! The slow part of an export: building terrains, baking, translating and writing.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec2;

use super::{Delivery, Export, Format};
use crate::compile::{Plan, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::export::{self, Language};
use crate::gpu::{Area, Landscape};
use crate::lab::{Studio, Witness};
use crate::library::Stage;

/// An export that has been checked, and that can be carried out on any thread.
pub struct Consignment {
    pub export: Export,
    pub plan: Arc<Plan>,
    pub subject: StepId,
    pub output: usize,
    pub name: String,
    pub path: PathBuf,
}

impl Consignment {
    pub fn carry_out(&self, studio: &mut Studio, witness: &dyn Witness) -> Result<Delivery, Diagnostic> {
        match self.export.format {
            Format::Web => deliver(
                &self.path,
                export::page(&self.plan, self.subject, &self.landscape(studio, witness)?, &self.name)?,
            ),
            Format::Glb | Format::Heightmap => {
                self.terrain(studio, witness).map(|note| Delivery { note: Some(note), ..Delivery::default() })
            }
            Format::Map => self.map(studio, witness).map(|note| Delivery { note: Some(note), ..Delivery::default() }),
            _ => self.shader(studio, witness),
        }
    }

    fn landscape(&self, studio: &mut Studio, witness: &dyn Witness) -> Result<Landscape, Diagnostic> {
        let land = studio.terrains.build_for(&self.plan, [self.subject], witness);
        studio.landscape(&land, &self.plan, self.plan.scene_of(self.subject), vec![self.subject])
    }

    fn shader(&self, studio: &mut Studio, witness: &dyn Witness) -> Result<Delivery, Diagnostic> {
        let program = export::wgsl(&self.plan, (self.subject, self.output), self.export.uniforms)?;
        let (text, warning) = match self.export.format {
            Format::Glsl => export::translate(&program.shader, Language::Glsl)?,
            Format::Hlsl => export::translate(&program.shader, Language::Hlsl)?,
            Format::Msl => export::translate(&program.shader, Language::Msl)?,
            _ => (program.shader.text().to_owned(), None),
        };
        let mut delivery = Delivery { warnings: Vec::from_iter(warning), ..deliver(&self.path, text)? };
        let has_textures = !program.values.textures().is_empty();
        if !self.export.uniforms && !has_textures {
            return Ok(delivery);
        }
        if delivery.text.is_none() && self.path.is_file() {
            let landscape = has_textures.then(|| self.landscape(studio, witness)).transpose()?;
            let manifest = export::write_manifest(&self.path, &program, &self.plan, landscape.as_ref())?;
            delivery.note = Some(format!("{} says what the shader must be given", manifest.display()));
        } else {
            let advice = "the shader must be given values or textures; export it to a file for their manifest";
            delivery.warnings.push(Diagnostic::warning(advice));
        }
        Ok(delivery)
    }

    fn terrain(&self, studio: &Studio, witness: &dyn Witness) -> Result<String, Diagnostic> {
        let (plan, is_mesh) = (&*self.plan, self.export.format == Format::Glb);
        (!is_mesh).then(|| export::HeightFormat::of(&self.path)).transpose()?;
        let step = match plan[self.subject].kind.stage {
            Stage::Terrain => self.subject,
            Stage::Surface => return Err(self.refusal("it is a surface node; choose a terrain node")),
            _ => plan.setting(self.subject).terrain.ok_or_else(|| self.refusal("its scene has no terrain"))?,
        };
        let field = studio.terrains.build_for(plan, [step], witness).field(plan, step, self.output)?;
        if !is_mesh {
            return export::write_heightmap(&self.path, &field);
        }
        let (mesh, [columns, rows]) = export::glb(&field, &plan[step].id, self.export.points);
        export::write(self.file()?, mesh)?;
        let extent = field.extent();
        Ok(format!(
            "a mesh of {columns}x{rows} points over {} x {} m, centred on the origin, with Y up",
            extent.x, extent.y
        ))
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

pub fn deliver(path: &Path, text: String) -> Result<Delivery, Diagnostic> {
    if path == Path::new("-") {
        Ok(Delivery { text: Some(text), ..Delivery::default() })
    } else {
        export::write(path, text).map(|()| Delivery::default())
    }
}
