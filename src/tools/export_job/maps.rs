//! Exports values as seen from straight above.

use glam::Vec2;
use image::Rgba32FImage;

use super::ExportJob;
use crate::compile::passes::Subject;
use crate::compile::{Socket, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Area, RenderSettings, TerrainSet};
use crate::export;
use crate::library::{Stage, Type};
use crate::tools::export_options::ExportOptions;

impl ExportJob<'_> {
    /// A map is shaded as if seen from this many metres, where no detail has faded yet.
    pub(super) const MAP_DISTANCE: f32 = 1.0;

    pub(super) fn map(&mut self) -> Result<String, Diagnostic> {
        let step = &self.plan[self.step];
        export::encoding_for(self.path)?;
        if step.node_type.stage != Stage::Surface {
            return Err(self.node_error("it is not a surface node; choose the one to bake"));
        }
        let (map, area) = self.bake(Socket::Output(self.step, self.output), Self::MAP_DISTANCE)?;
        let encoding = export::write_map(self.path, map, step.output_type(self.output), self.options.green)?;
        Ok(describe(area, &encoding))
    }

    pub(super) fn splat_map(&mut self) -> Result<String, Diagnostic> {
        export::encoding_for(self.path)?;
        let area = self.area(&self.terrains_for(self.step), self.step)?;
        let mut map = Rgba32FImage::from_pixel(area.size[0], area.size[1], [0.0, 0.0, 0.0, 1.0].into());
        for (channel, source) in
            self.channels.iter().zip(0..4).filter_map(|(source, channel)| Some((channel, (*source)?)))
        {
            for (pixel, value) in map.pixels_mut().zip(self.mask(source, area, "a channel")?) {
                pixel[channel] = value;
            }
        }
        let ty = if self.channels.get(3).is_some_and(Option::is_some) { Type::Vector4 } else { Type::Vector3 };
        Ok(describe(area, &export::write_map(self.path, map, ty, self.options.green)?))
    }

    /// A terrain's mask, or a number of a surface node, at each texel. An error says that `user` needs it.
    pub(super) fn mask(
        &mut self,
        (step, output): (StepId, usize),
        area: Area,
        user: &str,
    ) -> Result<Vec<f32>, Diagnostic> {
        let node = &self.plan[step];
        match node.output_type(output) {
            Type::Mask => {
                let field = self.terrains_for(step).field(self.plan, step, output)?;
                let [columns, rows] = area.size;
                let share = |texel: u32, count: u32| (texel as f32 + 0.5) / count as f32 - 0.5;
                let row_of = |row| (0..columns).map(move |column| Vec2::new(share(column, columns), share(row, rows)));
                Ok((0..rows).flat_map(row_of).map(|place| field.sample(area.centre + place * area.extent).0).collect())
            }
            // A grid gives its first number, as it does along a wire.
            ty if node.node_type.stage == Stage::Surface
                && (ty.width() == 1 || node.node_type.outputs[output].ty == Type::Grid) =>
            {
                let map = self.bake_area(Socket::Output(step, output), area, Self::MAP_DISTANCE)?;
                Ok(map.pixels().map(|pixel| pixel[0]).collect())
            }
            ty => Err(self.wrong_type(step, ty, user, "a mask or a number")),
        }
    }

    pub(super) fn wrong_type(&self, step: StepId, ty: Type, user: &str, needed: &str) -> Diagnostic {
        Diagnostic::error(format!("its output has the type {}, and {user} needs {needed}", ty.name()))
            .on_node(&self.plan[step].id)
    }

    pub(super) fn bake(&mut self, socket: Socket, distance: f32) -> Result<(Rgba32FImage, Area), Diagnostic> {
        let (step, _) = socket.place();
        let area = self.area(&self.terrains_for(step), step)?;
        Ok((self.bake_area(socket, area, distance)?, area))
    }

    pub(super) fn bake_area(&mut self, socket: Socket, area: Area, distance: f32) -> Result<Rgba32FImage, Diagnostic> {
        let terrain_set = self.terrains_for(socket.place().0);
        let settings = RenderSettings { time: self.options.time, ..RenderSettings::new(area.size) };
        let mut evaluation = self.evaluator.on(&terrain_set, self.plan, &settings);
        let values = evaluation.drawing(Subject::Bake(socket))?.bake(area, distance)?;
        Rgba32FImage::from_raw(area.size[0], area.size[1], values)
            .ok_or_else(|| Diagnostic::error("the GPU returned too few pixels"))
    }

    /// What a map covers. By default that is the terrain of the scene of `step`.
    pub(super) fn area(&self, terrain_set: &TerrainSet, step: StepId) -> Result<Area, Diagnostic> {
        let ExportOptions { size, width, centre, .. } = *self.options;
        if size.iter().any(|side| *side > ExportOptions::MAX_MAP_SIDE) {
            return Err(Diagnostic::error(format!("a map's side can be at most {}", ExportOptions::MAX_MAP_SIDE)));
        }
        let (ground, _) = terrain_set.ground(self.plan, &self.plan.scene_settings(step))?;
        let extent =
            width.map_or(ground.terrain.extent(), |width| width * Vec2::new(1.0, size[1] as f32 / size[0] as f32));
        Ok(Area { centre, extent, size })
    }
}

fn describe(Area { centre, extent, .. }: Area, encoding: &str) -> String {
    let ([width, depth], [x, z]) = (extent.to_array(), centre.to_array());
    format!("{width} x {depth} m around {x}, {z}, with +X to the right and +Z down; {encoding}")
}
