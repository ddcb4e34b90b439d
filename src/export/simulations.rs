//! The simulations and particles of a scene, as an engine's scripts need to know them.

use glam::Vec2;

use super::material::EngineMaterial;
use crate::compile::passes::SceneData;
use crate::compile::{Plan, Slot, StepClock, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::Stage;

/// The metres and the cells along a side of the contact grid, if no simulation reads the contact.
const OWN_CONTACT_GRID: (f32, u32) = (32.0, 1024);

pub struct Simulations<'a> {
    pub grids: Vec<GridSimulation<'a>>,
    pub particles: Vec<StateNode<'a>>,
    /// Where meshes can press the ground, if a node reads the contact.
    pub contact: Option<GridArea>,
}

pub struct StateNode<'a> {
    pub step: StepId,
    pub shader: EngineMaterial<'a>,
    pub clock: StepClock,
}

pub struct GridSimulation<'a> {
    pub node: StateNode<'a>,
    pub area: GridArea,
    /// One or two.
    pub grid_count: usize,
    /// The index of the choice in its input `grid_edges`.
    pub edges: usize,
}

/// A square of cells on the ground.
#[derive(Clone, Copy)]
pub struct GridArea {
    /// `None` if it follows an object of the game.
    pub centre: Option<Vec2>,
    pub size: f32,
    pub resolution: u32,
}

impl<'a> Simulations<'a> {
    pub fn new(plan: &'a Plan, scene: StepId, scene_data: &SceneData) -> Result<Self, Diagnostic> {
        let (mut grids, mut particles, mut contact) = (Vec::new(), Vec::new(), None);
        for id in plan.states_for(&[scene]) {
            let (step, settings) = (&plan[id], plan[id].settings());
            let node = StateNode { step: id, shader: EngineMaterial::of_step(plan, id)?, clock: step.clock() };
            if step.node_type.stage == Stage::Particles {
                particles.push(node);
                continue;
            }
            let centre = settings.has("grid_center").then(|| settings.vec2("grid_center"));
            // A size that is wired is not known here.
            let size = settings
                .has("grid_size")
                .then(|| settings.number("grid_size"))
                .ok_or_else(|| step.locate(Diagnostic::error("an engine needs a number in its grid_size")))?;
            let area = GridArea { centre, size, resolution: step.element_count() };
            let reads_contact = plan.surface_steps(step.state_sources()).iter().any(|&read| plan[read].is_contact());
            contact = contact.or(reads_contact.then_some(area));
            let grid_count = step.node_type.state().map_or(1, |state| state.parameters.len());
            grids.push(GridSimulation { node, area, grid_count, edges: settings.count("grid_edges") });
        }
        let (size, resolution) = OWN_CONTACT_GRID;
        let own = (!scene_data.contacts.is_empty()).then_some(GridArea { centre: None, size, resolution });
        Ok(Self { grids, particles, contact: contact.or(own) })
    }

    pub fn is_empty(&self) -> bool {
        self.grids.is_empty() && self.particles.is_empty() && self.contact.is_none()
    }

    /// The index of the simulation whose grid a slot holds, and which of its grids that is.
    pub fn grid_in(&self, plan: &Plan, slot: &Slot) -> Option<[usize; 2]> {
        Some([self.grids.iter().position(|grid| plan[grid.node.step].id == slot.node)?, slot.grid?])
    }

    /// Where the ground needs a fine mesh.
    pub fn detailed_area(&self) -> Option<GridArea> {
        self.contact.or(self.grids.first().map(|grid| grid.area))
    }
}
