//! The hashes that identify a step's result and its code in caches.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use super::{Arg, Step};
use crate::cache::hash_of;
use crate::library::{Editor, FileKind, Library, Stage, Type};

impl Step {
    /// Sets [`Self::value_hash`], [`Self::shape_hash`] and [`Self::code_hash`]. Its sources are among `earlier`.
    pub(super) fn compute_hashes(&mut self, earlier: &[Step], library: &Library) {
        let revision = match self.shaped_by() {
            Some(_) => Some(hash_of((library.pass("displace"), library.ground()))),
            None => library.entry(&self.node_type.name).map(|entry| entry.revision),
        };
        let common = hash_of((&self.node_type.name, revision, self.any, self.bypass));
        let mut value_hash = DefaultHasher::new();
        let mut code_hash = DefaultHasher::new();
        let mut shape = vec![common, hash_of(&self.companions)];
        for (port, arg) in self.node_type.inputs.iter().zip(&self.args) {
            discriminant(arg).hash(&mut value_hash);
            // A texture is bound in the same way whatever its source.
            (!port.ty.is_texture()).then(|| discriminant(arg)).hash(&mut code_hash);
            match arg {
                Arg::Value(value) => value.hash(&mut value_hash),
                // An obstacle is not built again when a model's surface changes.
                Arg::Wire { from, ty: Type::Model, .. } if self.node_type.stage == Stage::Terrain => {
                    earlier[from.0].shape_hash.hash(&mut value_hash);
                }
                Arg::Wire { from, output, ty } => {
                    let source = &earlier[from.0];
                    (source.value_hash, output).hash(&mut value_hash);
                    // Terrains and images arrive as data, so their wiring changes no code.
                    if ty.is_numeric() || *ty == Type::Model {
                        (source.code_hash, output).hash(&mut code_hash);
                    }
                }
                Arg::File(stamp) => stamp.hash(&mut value_hash),
                Arg::Surface { .. } | Arg::Absent => {}
            }
            if self.node_type.stage == Stage::Model && port.ty != Type::Color {
                shape.push(match arg {
                    Arg::Value(value) => hash_of(value),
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
        self.value_hash = hash_of((common, value_hash.finish(), &self.companions));
        self.code_hash = hash_of((common, &self.id, code_hash.finish()));
    }
}
