//! The hashes that identify a step's result and its code in caches.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use super::{Arg, Step, order};
use crate::cache::hash_of;
use crate::library::{Editor, FileKind, Library, Stage, Type};

/// Sets the hashes of all steps.
pub(super) fn compute_all(steps: &mut [Step], library: &Library) {
    let compute_each = |steps: &mut [Step]| {
        for index in 0..steps.len() {
            let (earlier, rest) = steps.split_at_mut(index);
            rest[0].compute_hashes(earlier, library);
        }
    };
    compute_each(steps);
    // The wires into a simulation may form a cycle, so they are hashed apart, and then reach the steps after it.
    let with_state: Vec<usize> = (0..steps.len()).filter(|&index| steps[index].has_state()).collect();
    for &index in &with_state {
        let sources = |index: usize| steps[index].dependencies().map(|source| source.0);
        let (upstream, _) = order::sort(steps.len(), [index], sources);
        let of_step = |step: &Step| {
            let wires: Vec<_> =
                step.args.iter().filter_map(Arg::wire).map(|(from, output)| (&steps[from.0].id, output)).collect();
            hash_of((&step.id, step.value_hash, step.keyframes_hash(), wires))
        };
        steps[index].history_hash =
            hash_of(upstream.into_iter().map(|index| of_step(&steps[index])).collect::<Vec<_>>());
    }
    if !with_state.is_empty() {
        compute_each(steps);
    }
}

impl Step {
    /// Sets [`Self::value_hash`], [`Self::shape_hash`] and [`Self::code_hash`]. Its sources are among `earlier`.
    pub(super) fn compute_hashes(&mut self, earlier: &[Step], library: &Library) {
        let revision = match self.shaped_by() {
            Some(_) => Some(hash_of((library.pass("displace"), library.ground()))),
            None => library.entry(&self.node_type.name).map(|entry| entry.revision),
        };
        let common = hash_of((&self.node_type.name, revision, self.any, self.bypass));
        let steered = self.steered.as_ref().map(|motion| motion.key);
        let mut value_hash = DefaultHasher::new();
        let mut code_hash = DefaultHasher::new();
        let mut shape = vec![common, hash_of(&self.companions), hash_of(steered)];
        for (port, arg) in self.node_type.inputs.iter().zip(&self.args) {
            discriminant(arg).hash(&mut value_hash);
            // A texture is bound in the same way whatever its source.
            (!port.ty.is_texture()).then(|| discriminant(arg)).hash(&mut code_hash);
            match arg {
                Arg::Value(value) if self.is_walker() => (value, value.keyframes()).hash(&mut value_hash),
                Arg::Value(value) => value.hash(&mut value_hash),
                Arg::Wire { .. } if self.node_type.is_simulation() => {}
                // An obstacle is not built again when a model's surface changes.
                Arg::Wire { from, ty: Type::Model, .. } if self.node_type.stage == Stage::Terrain => {
                    earlier[from.0].shape_hash.hash(&mut value_hash);
                }
                Arg::Wire { from, output, ty } => {
                    let source = &earlier[from.0];
                    (source.value_hash, output).hash(&mut value_hash);
                    // Terrains and images arrive as data, so their wiring changes no code.
                    if ty.is_numeric() || matches!(ty, Type::Model | Type::Grid) {
                        (source.code_hash, output).hash(&mut code_hash);
                    }
                }
                Arg::File(stamp) => stamp.hash(&mut value_hash),
                Arg::Surface { .. } | Arg::Absent => {}
            }
            if self.node_type.stage == Stage::Model && port.ty != Type::Color {
                shape.push(match arg {
                    _ if port.name == "offset" => hash_of(*arg == Arg::Absent),
                    Arg::Value(value) => hash_of((value, value.keyframes().filter(|_| self.is_walker()))),
                    Arg::Wire { from, .. } => hash_of((&earlier[from.0].id, earlier[from.0].shape_hash)),
                    Arg::File(stamp) => hash_of(stamp),
                    Arg::Surface { .. } | Arg::Absent => 0,
                });
            }
        }
        // A height file's own scale applies only where the graph sets none, and the default camera may move.
        if self.node_type.stage == Stage::Scene
            || self.node_type.inputs.iter().any(|port| port.editor == Editor::File(FileKind::Heights))
        {
            self.are_set.hash(&mut value_hash);
        }
        self.shape_hash = hash_of(shape);
        self.value_hash = hash_of((common, value_hash.finish(), &self.companions, self.history_hash, steered));
        self.code_hash = hash_of((common, &self.id, code_hash.finish()));
    }
}
