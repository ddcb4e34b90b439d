//! The passes that take the steps of simulations and particles.

use wgpu_types::{BufferUsages, TextureFormat};

use super::builder::{Builder, FULL_SIZE, HDR, Inputs, frame, frame_read_by, numbers};
use super::request::StepResources;
use crate::cache::hash_of;
use crate::compile::{ProgramKind, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{GridChannels, Stage};
use crate::render_graph::{
    Attachment, BindingValue, Content, Levels, Lifetime, Parameter, Resource, ResourceId, Size, Word, Work,
};

/// As `assets/passes/step_point.wgsl` and the files that include it have them.
const STEP_BINDING: u32 = 20;
const FAILURE_BINDING: u32 = 21;
const PARTICLES_BINDING: u32 = 22;
pub const WRITTEN_BINDING: u32 = 23;
pub const WORKGROUP_SIZE: u32 = 64;
/// The size of `DunelabFailure` in `step_failure.wgsl`.
pub const FAILURE_BYTES: usize = 8;

impl Builder<'_> {
    /// One grid of a simulation, or the particles of a node. It is imported as it is, and exported after a step.
    pub(super) fn state(&mut self, id: StepId, grid: usize, lifetime: Lifetime) -> ResourceId {
        let step = &self.plan[id];
        let size @ [columns, rows] = self.state_size(id);
        let content = if step.node_type.stage == Stage::Particles {
            Content::Storage { bytes: step.state_bytes(), usage: BufferUsages::STORAGE, clears: false }
        } else {
            // The last row says where the grid lies.
            Content::Target {
                format: TextureFormat::Rgba32Float,
                size: Size::Fixed([columns, rows + 1]),
                levels: Levels::Count(1),
            }
        };
        let label = self.label_of(id, if lifetime == Lifetime::Imported { "state" } else { "next state" }, grid as u32);
        let key = hash_of((&label, step.node_type.stage, size, step.state_bytes()));
        self.graph.add_resource(Resource { key, label, lifetime, content })
    }

    fn state_size(&self, id: StepId) -> [u32; 2] {
        let of_terrain = || self.data.ground.terrain.grid().map(|side| side as u32);
        if self.plan[id].has_state() { [self.plan[id].element_count(); 2] } else { of_terrain() }
    }

    pub(super) fn step(&mut self, id: StepId) -> Result<StepResources, Diagnostic> {
        let (node_type, kind, label) = (&self.plan[id].node_type, ProgramKind::Step(id), self.label_of(id, "step", 0));
        let grids = 0..node_type.state().map_or(0, |state| state.parameters.len());
        let both = |grid| [Lifetime::Imported, Lifetime::Exported].map(|lifetime| self.state(id, grid, lifetime));
        let state: Vec<[ResourceId; 2]> = grids.map(both).collect();
        let report = Content::Storage {
            bytes: FAILURE_BYTES,
            usage: BufferUsages::STORAGE | BufferUsages::COPY_SRC,
            clears: false,
        };
        let failure =
            self.graph.add_resource(Resource::new(self.label_of(id, "failure", 0), Lifetime::Exported, report));

        let program = self.program(kind)?.program.clone();
        let mut inputs = self.step_inputs(id, program.reads_shadow())?;
        inputs.extend([
            (0, BindingValue::Uniforms(frame_read_by(&program))),
            (FAILURE_BINDING, BindingValue::Resource(failure)),
        ]);
        if node_type.stage != Stage::Particles {
            let targets = state.iter().map(|&[_, next]| Attachment::new(next)).collect();
            self.full_screen_into(label, (kind, "take_step"), inputs, targets)?;
        } else {
            inputs.push((WRITTEN_BINDING, BindingValue::Resource(state[0][1])));
            self.pass(label, kind, inputs, self.for_each_particle(id, "take_step"))?;
        }
        Ok(StepResources { step: id, state, failure, size: self.state_size(id) })
    }

    /// What `step_point.wgsl` reads, apart from the frame, and what `particle_point.wgsl` does.
    pub(super) fn step_inputs(&mut self, id: StepId, has_shadows: bool) -> Result<Inputs, Diagnostic> {
        let step = &self.plan[id];
        let ([columns, rows], seconds) = (self.state_size(id), (1.0 / step.clock().rate) as f32);
        let constants = [seconds.to_bits(), columns, rows, step.step_count().unwrap_or(0)].map(Word::Constant);
        let mut inputs = self.ground_with_horizons(has_shadows)?;
        inputs.push((STEP_BINDING, BindingValue::Uniforms(Parameter::STEP.words().chain(constants).collect())));
        inputs.extend((step.node_type.stage == Stage::Particles).then(|| self.particles_input(id)));
        Ok(inputs)
    }

    pub(super) fn particles_input(&mut self, id: StepId) -> (u32, BindingValue) {
        (PARTICLES_BINDING, BindingValue::Resource(self.state(id, 0, Lifetime::Imported)))
    }

    pub(super) fn for_each_particle(&self, id: StepId, entry: &'static str) -> Work {
        Work::Compute { entry, workgroups: [self.plan[id].element_count().div_ceil(WORKGROUP_SIZE), 1, 1] }
    }

    /// A picture of one output of a simulation, with its whole grid in view.
    pub(super) fn grid_preview(&mut self, id: StepId, channels: GridChannels) -> Result<ResourceId, Diagnostic> {
        let grid = BindingValue::Resource(self.state(id, channels.grid, Lifetime::Imported));
        let inputs = vec![(0, frame()), (1, grid), (10, numbers([channels.first as u32, channels.count as u32]))];
        let label = self.label("grid preview", 0);
        let picture = self.target(label.clone(), Lifetime::Cached, HDR, FULL_SIZE);
        self.full_screen(label, (ProgramKind::Pass("grid_preview"), "paint"), inputs, Attachment::new(picture))?;
        Ok(picture)
    }
}
