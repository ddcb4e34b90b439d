//! Moves the buffer of values from uniform to storage memory, if a shader has too many uniform buffers.
//!
//! Mesa 22's lavapipe crashes on a long branch whose condition comes from a shader's fourth uniform buffer.

use std::sync::Arc;

use naga::AddressSpace;

use crate::wgsl::link::LinkedText;
use crate::wgsl::shader::Shader;
use crate::wgsl::syntax::Patch;

const MAX_UNIFORM_BUFFERS: usize = 3;

/// Returns whether it has changed `code`. `shader` is an earlier state of it, with the same bindings.
pub(super) fn move_to_storage(code: &mut Arc<LinkedText>, shader: &Shader) -> bool {
    let globals = shader.ir().module.global_variables.iter();
    let count = globals.filter(|(_, global)| global.space == AddressSpace::Uniform).count();
    let Some(values) = code.tree.global("values").filter(|_| count > MAX_UNIFORM_BUFFERS) else { return false };
    let declaration = values.text().replace("<uniform>", "<storage>");
    *code = code.patched(vec![Patch::replace(values.bytes(), declaration)]);
    true
}
