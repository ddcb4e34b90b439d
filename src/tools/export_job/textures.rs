//! Bakes a patch of the ground into a set of textures that tile.

use glam::{Vec2, Vec3Swizzles, Vec4, Vec4Swizzles};

use super::{ExportJob, ExportOutput};
use crate::compile::{Arg, Plan, Scene, Socket, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::Area;
use crate::export::{self, TexelGrid, TextureKind, TextureSet};
use crate::library::{Stage, Type};
use crate::tools::export_options::ExportOptions;

/// This share of a side is baked again past its end, and faded in over its start.
const OVERLAP: f32 = 0.25;
/// The default roughness, which suits dry sand and snow.
const ROUGHNESS: f32 = 0.9;

/// What fills one texture.
enum TextureSource {
    Output(StepId, usize),
    /// With the `ID.INPUT` that it is the value of.
    Constant(Vec4, String),
}

impl ExportJob<'_> {
    pub(super) fn texture_set(&mut self) -> Result<ExportOutput, Diagnostic> {
        self.check_not_printed()?;
        if self.options.node.is_some() && self.plan[self.step].node_type.outputs[self.output].ty != Type::Image {
            return Err(
                self.node_error("--node chooses a scene; for one texture, name it with --albedo, --normal or --height")
            );
        }
        let scene = self.plan.scene_of(self.step).filter(|&scene| self.plan[scene].node_type.stage == Stage::Scene);
        let surface = scene.and_then(|scene| self.plan[scene].args[Scene::SURFACE].wire());
        let shading = self.plan.surface_steps(surface.map(|(step, _)| step));
        let chosen = |kind: TextureKind| {
            let (step, output) = self.channels.get(kind as usize).copied().flatten()?;
            Some(TextureSource::Output(step, output))
        };
        let [albedo, normal, height, roughness, occlusion] = TextureKind::ALL.map(chosen);
        let albedo = albedo
            .or_else(|| default_albedo(self.plan, &shading))
            .or(surface.map(|(step, output)| TextureSource::Output(step, output)));
        let no_albedo = || self.node_error("its ground has no wired colour; name a node with --albedo");
        let normal = normal.or_else(|| default_normal(self.plan, &shading));
        let sources = [Some(albedo.ok_or_else(no_albedo)?), normal, height, roughness, occlusion];

        let width = self.options.width.unwrap_or(ExportOptions::TEXTURE_SET_METRES);
        let texel = width / self.options.size[0] as f32;
        let mut grids: [Option<TexelGrid>; 5] = Default::default();
        for (kind, source) in TextureKind::ALL.into_iter().zip(&sources) {
            grids[kind as usize] = source.as_ref().map(|source| self.tile(kind, source, texel)).transpose()?;
        }
        let [albedo, gradient, height, roughness, occlusion] = grids;
        let size = self.options.size.map(|side| side as usize);
        let or_constant =
            |grid: Option<TexelGrid>, value| grid.unwrap_or_else(|| TexelGrid::new(size, |_| Vec4::splat(value)));
        let given = [or_constant(albedo, 1.0), or_constant(gradient, 0.0), or_constant(roughness, ROUGHNESS)];
        let set = TextureSet::new(given, [height, occlusion], texel);
        let files = set.files(self.options.packing, self.options.green)?;

        let describe = |(name, source): (&str, &Option<TextureSource>)| match source.as_ref()? {
            TextureSource::Output(step, _) => Some(format!("{name} from {}", self.plan[*step].id)),
            TextureSource::Constant(_, input) => Some(format!("{name} from the value of {input}")),
        };
        let used: Vec<String> =
            TextureKind::ALL.into_iter().map(TextureKind::name).zip(&sources).filter_map(describe).collect();
        let [low, high] = set.height_range();
        let depth = texel * size[1] as f32;
        let advice =
            format!("they cover {width} x {depth} m, with {}. The height spans {:.4} m", used.join(", "), high - low);
        Ok(self.folder_output(export::update_folder(self.path, &files, &[])?, files.len(), &advice))
    }

    /// Bakes one texture so that it tiles. A normal is returned as the gradient that it adds to the ground's.
    fn tile(&mut self, kind: TextureKind, source: &TextureSource, texel: f32) -> Result<TexelGrid, Diagnostic> {
        let size = self.options.size.map(|side| side as usize);
        let (step, output) = match *source {
            TextureSource::Constant(value, _) => return Ok(TexelGrid::new(size, |_| value)),
            TextureSource::Output(step, output) => (step, output),
        };
        let terrain_set = self.terrains_for(step);
        let centre = self.area(&terrain_set, step)?.centre;
        let wider = size.map(|side| side + (OVERLAP * side as f32).ceil() as usize);
        let [own, extent] = [size, wider].map(|sides| texel * Vec2::from(sides.map(|side| side as f32)));
        let area = Area { centre: centre + 0.5 * (extent - own), extent, size: wider.map(|side| side as u32) };
        let (node, ty) = (&self.plan[step], self.plan[step].output_type(output));
        let is_surface = node.node_type.stage == Stage::Surface;
        let name = kind.name();
        let texels: Vec<Vec4> = match kind {
            TextureKind::Albedo if !is_surface || ty == Type::Direction => {
                return Err(self.wrong_type(step, ty, "the albedo", "a colour"));
            }
            TextureKind::Normal if !is_surface || ty.width() != 3 || ty == Type::Color => {
                return Err(self.wrong_type(step, ty, "the normal", "a direction"));
            }
            TextureKind::Albedo | TextureKind::Normal => {
                let map = self.bake_area(Socket::Output(step, output), area, Self::MAP_DISTANCE)?;
                map.pixels().map(|pixel| pixel.0.into()).collect()
            }
            TextureKind::Height | TextureKind::Roughness | TextureKind::Occlusion => {
                self.mask((step, output), area, &format!("the {name}"))?.into_iter().map(Vec4::splat).collect()
            }
        };
        if !texels.iter().all(|texel| texel.is_finite()) {
            return Err(Diagnostic::error(format!("it gives NaN or infinity within the {name}")).on_node(&node.id));
        }
        let mut grid = TexelGrid { size: wider, texels };
        if kind == TextureKind::Normal {
            let (ground, _) = terrain_set.ground(self.plan, &self.plan.scene_settings(step))?;
            grid = TexelGrid::new(wider, |[x, y]| {
                let (normal, at) =
                    (grid.at([x, y]).xyz(), centre - 0.5 * own + texel * Vec2::new(x as f32 + 0.5, y as f32 + 0.5));
                (-normal.xz() / normal.y.max(0.05) - ground.sample(at).1).extend(0.0).extend(0.0)
            });
            // A tile that is tilted as a whole would have no height.
            let tilt = grid.mean();
            grid = TexelGrid::new(wider, |place| grid.at(place) - tilt);
        }
        Ok(grid.tiled(size))
    }
}

/// The colour that the first node which lights a normal is given. One that only colours another's shadow does not count.
fn default_albedo(plan: &Plan, shading: &[StepId]) -> Option<TextureSource> {
    let shadow_of = |&step: &StepId| plan[step].args[plan[step].node_type.input("shadow_color")?].source();
    let shadows: Vec<StepId> = shading.iter().filter_map(shadow_of).collect();
    shading
        .iter()
        .filter(|step| !shadows.contains(step))
        .map(|&step| &plan[step])
        .filter(|step| !step.bypass && step.node_type.input("normal").is_some())
        .find_map(|step| {
            // The `color` of a highlight is that of its light.
            let name = if step.node_type.input("sun_color").is_some() { "color" } else { "lit_color" };
            match &step.args[step.node_type.input(name)?] {
                Arg::Value(color) => {
                    Some(TextureSource::Constant(color.components().into(), format!("{}.{name}", step.id)))
                }
                arg => arg.wire().map(|(step, output)| TextureSource::Output(step, output)),
            }
        })
}

/// The last direction that is wired into a `normal`.
fn default_normal(plan: &Plan, shading: &[StepId]) -> Option<TextureSource> {
    let wires = shading.iter().filter_map(|&step| plan[step].args[plan[step].node_type.input("normal")?].wire());
    let directions = wires.filter(|&(step, output)| plan[step].output_type(output) == Type::Direction);
    directions
        .max_by_key(|(step, _)| shading.iter().position(|other| other == step))
        .map(|(step, output)| TextureSource::Output(step, output))
}
