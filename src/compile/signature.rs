//! The digests by which a step's result and its code are known in caches.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use super::{Arg, Step};
use crate::library::digest;

impl Step {
    /// Sets [`Self::signature`] and [`Self::shape`]. Its sources are among `earlier`, and `revision` is its type's.
    pub(super) fn sign(&mut self, earlier: &[Step], revision: Option<u64>) {
        let common = digest((&self.kind.name, revision, self.any, self.bypass));
        let (mut signature, mut shape) = (DefaultHasher::new(), DefaultHasher::new());
        for (port, arg) in self.kind.inputs.iter().zip(&self.args) {
            discriminant(arg).hash(&mut signature);
            // Whatever a texture comes from, it is bound alike.
            (!port.ty.is_texture()).then(|| discriminant(arg)).hash(&mut shape);
            match arg {
                Arg::Value(value) => value.hash(&mut signature),
                Arg::Wire { from, output, ty } => {
                    let source = &earlier[from.0];
                    (source.signature, output).hash(&mut signature);
                    // Terrains and images arrive as data, so their wiring changes no code.
                    if ty.is_numeric() {
                        (source.shape, output).hash(&mut shape);
                    }
                }
                Arg::File(stamp) => stamp.hash(&mut signature),
                Arg::Surface { .. } | Arg::Absent => {}
            }
        }
        self.signature = digest((common, signature.finish()));
        self.shape = digest((common, &self.id, shape.finish()));
    }
}
