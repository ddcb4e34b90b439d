//! The passes that leave out the copies of a mesh which a view cannot see, or which are too small to matter in it.

use wgpu_types::BufferUsages;

use super::builder::{Builder, Inputs, numbers};
use super::state::WORKGROUP_SIZE;
use super::vertices::MeshDraws;
use crate::compile::ProgramKind;
use crate::diagnostic::Diagnostic;
use crate::model::Instance;
use crate::render_graph::{BindingValue, Count, Draw, Work};

const PROGRAM: ProgramKind = ProgramKind::Pass("culling");
/// A mesh with fewer copies is drawn without culling.
const MIN_COPIES: u32 = 64;

impl Builder<'_> {
    /// The draws for the camera, or else for a cascade of shadows. `inputs` have the frame and the models' bounds.
    pub(super) fn culled(
        &mut self,
        meshes: &[MeshDraws],
        cascade: Option<u32>,
        inputs: &Inputs,
    ) -> Result<Vec<Draw>, Diagnostic> {
        let mut all: Vec<Draw> = Vec::new();
        for MeshDraws { draws, bounds } in meshes {
            let mut first_arguments = None;
            let shared = 4 * all.len() as u32 + cascade.map_or(0, |cascade| cascade + 1);
            for draw in draws {
                let Count::Direct([index_count, copies @ (MIN_COPIES..)]) = draw.count else {
                    all.push(draw.clone());
                    continue;
                };
                let own = 4 * all.len() as u32 + shared % 4;
                let bytes = copies as usize * size_of::<Instance>();
                let kept = self.storage(self.label("kept copies", shared), bytes, BufferUsages::VERTEX, false);
                let arguments = self.storage(self.label("kept count", own), 20, BufferUsages::INDIRECT, true);
                let sphere = bounds.centre().extend(0.5 * bounds.size().length()).to_array().map(f32::to_bits);
                let settings = numbers(sphere.into_iter().chain([index_count, cascade.unwrap_or(0), 0, 0]));
                let mut inputs = [&inputs[..], &[(10, settings), (23, BindingValue::Resource(arguments))]].concat();
                let work = match first_arguments {
                    None => {
                        inputs.extend((24..).zip([draw.vertex_buffers[1], kept].map(BindingValue::Resource)));
                        let entry = if cascade.is_some() { "keep_in_cascade" } else { "keep_in_view" };
                        Work::Compute { entry, workgroups: [copies.div_ceil(WORKGROUP_SIZE), 1, 1] }
                    }
                    Some(first) => {
                        inputs.push((26, BindingValue::Resource(first)));
                        Work::Compute { entry: "copy_count", workgroups: [1; 3] }
                    }
                };
                self.pass(self.label("cull", own), PROGRAM, inputs, work)?;
                first_arguments.get_or_insert(arguments);
                all.push(Draw {
                    vertex_buffers: vec![draw.vertex_buffers[0], kept],
                    count: Count::Indirect(arguments),
                    ..draw.clone()
                });
            }
        }
        Ok(all)
    }
}
