//! The passes that draw models from below, for the shaders that read a `contact`.

use std::sync::Arc;

use wgpu_types::TextureFormat;

use super::builder::{Builder, frame, frame_with, numbers};
use super::request::ContactModels;
use super::vertices::{ModelUse, draw_models};
use crate::cache::hash_of;
use crate::compile::{ProgramKind, StepId};
use crate::diagnostic::Diagnostic;
use crate::model::{Batch, ModelSet};
use crate::render_graph::{Attachment, BindingValue, Draw, Label, Lifetime, Parameter, Render, ResourceId, Size, Work};

const PROGRAM: ProgramKind = ProgramKind::Pass("contact");
/// Cells along a side of a contact grid. One that a simulation reads has the resolution of that simulation.
const RESOLUTION: u32 = 1024;

impl Builder<'_> {
    /// The grid that a `contact` gives to a picture, or to the steps of the node `reader`. `None` if it has no models.
    pub(super) fn contact_grid(
        &mut self,
        id: StepId,
        reader: Option<StepId>,
    ) -> Result<Option<ResourceId>, Diagnostic> {
        let (plan, data) = (self.plan, self.data.clone());
        let contact = data.contacts.iter().find(|contact| contact.step == id && !contact.now.batches.is_empty());
        let Some(contact) = contact.filter(|_| self.draws_contacts) else { return Ok(None) };
        let simulation = reader.filter(|&reader| plan[reader].node_type.is_simulation());
        let side = simulation.map_or(RESOLUTION, |reader| plan[reader].element_count());
        let node: Arc<str> =
            format!("{} for {}", plan[id].id, reader.map_or(&*self.node, |step| &plan[step].id)).into();
        let label = |name| Label { name, index: 0, node: node.clone() };
        let size = Size::Fixed([side, side + 1]);
        let grid = self.target(label("contact"), Lifetime::Cached, TextureFormat::Rgba32Float, size);
        if self.graph.writers[grid].is_some() {
            return Ok(Some(grid));
        }

        let models =
            reader.map_or(contact.now.clone(), |reader| swept(contact, (1.0 / plan[reader].clock().rate) as f32));
        let time = if reader.is_some() { Parameter::STEP_TIME } else { Parameter::TIME };
        let draws = self.model_draws(&models, &ModelUse { name: node.clone(), time, has_normals: false })?;
        let draws = draws.into_iter().flat_map(|mesh| mesh.draws).collect();
        let reader_grid = match simulation {
            Some(reader) => self.state(reader, 0, Lifetime::Imported),
            None => self.blank_grid(),
        };
        let bounds = self.model_bounds(models);
        let mut inputs = self.ground_shape();
        inputs.extend([
            (0, if simulation.is_some() { frame_with(&[(Parameter::EYE, 0)]) } else { frame() }),
            (1, BindingValue::Resource(reader_grid)),
            (10, numbers([(side as f32).to_bits()])),
            (11, BindingValue::Resource(bounds)),
        ]);
        let depth = self.depth_buffer(label("contact depth"), Lifetime::Transient, size);
        let colors = vec![Attachment::new(grid)];
        self.pass(label("contact"), PROGRAM, inputs.clone(), draw_models("store_depth", colors.clone(), depth, draws))?;
        let draw = Draw::unindexed(Vec::new(), [3, 1]);
        let (entries, (vertex_layouts, primitive)) = (["cover_last_row", "store_placement"], Default::default());
        let last_row = Render { entries, vertex_layouts, primitive, colors, depth: None, draws: vec![draw] };
        self.pass(label("contact placement"), PROGRAM, inputs, Work::Render(last_row)).map(|()| Some(grid))
    }
}

/// The models with copies along their way in the last `seconds`, so that a fast one skips no cells.
fn swept(ContactModels { now, earlier, .. }: &ContactModels, seconds: f32) -> Arc<ModelSet> {
    let sweep = |(index, batch): (usize, &Batch)| {
        let before = earlier.batches.get(index).filter(|before| before.node == batch.node);
        batch.swept(before, seconds)
    };
    let key = hash_of((now.key, earlier.key, seconds.to_bits()));
    Arc::new(ModelSet::new(key, now.batches.iter().enumerate().map(sweep).collect()))
}
