//! Refuses code that would keep a driver's compiler busy for hours. Drivers inline every call.

use super::ir::calls;
use super::shader::Shader;
use crate::diagnostic::Diagnostic;

/// In naga's expressions.
const MAX_INLINED_SIZE: usize = 500_000;

/// An error at the call with which a function first grows past the limit.
pub fn check_inlined_size(shader: &Shader) -> Result<(), Diagnostic> {
    // naga lists each function after those that it calls.
    let mut sizes: Vec<usize> = Vec::new();
    for (function, _) in shader.ir().functions() {
        let mut size = function.expressions.len();
        for (callee, _, span) in calls(function) {
            size += sizes[callee.index()];
            if size > MAX_INLINED_SIZE {
                let message = format!(
                    "with every call inlined, as a driver does, the shader grows past {MAX_INLINED_SIZE} operations \
                     here; use a loop in place of repeated calls"
                );
                return Err(shader.error_at(span.to_range(), message));
            }
        }
        sizes.push(size);
    }
    Ok(())
}
