//! The one list of changes that linked text goes through. The lab and every export take their code from here.
//!
//! Each transform patches the text at places in its tree, so comments, layout and the source map survive. naga's IR
//! gives types and values, but cannot be patched in place: an expression must come after its operands.

mod aliases;
mod constants;
pub mod locals;
mod loop_budget;
mod portable_arithmetic;
mod portable_syntax;
mod stored_values;
mod varyings;

use std::sync::Arc;

pub use aliases::without_aliases;
pub use loop_budget::{LoopBudget, LoopCounting};
pub use varyings::{VaryingLimits, Varyings};

use self::locals::Locals;
use super::link::LinkedText;
use super::shader::Shader;
use super::size::check_inlined_size;
use super::syntax::Node;
use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// Which of the optional transforms to apply.
#[derive(Clone, Copy)]
pub struct Transforms<'a> {
    /// Whether a user wrote a file. Built-in files have bounded loops, and arithmetic that is the same everywhere.
    pub is_users_file: fn(&Source) -> bool,
    /// The function whose locals are recorded.
    pub recorded_function: Option<&'a str>,
    /// The names of the files whose constants become uniforms, which makes the shader a draft.
    pub draft_files: &'a [String],
    pub loop_counting: Option<LoopCounting>,
    /// Set for a software driver.
    pub varyings: Option<VaryingLimits>,
}

#[derive(Clone, Debug)]
pub struct Transformed {
    /// The shader before the loop budget and the transforms after it, which change no result.
    pub shader: Shader,
    /// What a driver is given.
    pub code: Arc<LinkedText>,
    /// Equal for two shaders that differ only in comments, spaces and the values of `constants`.
    pub code_hash: u64,
    /// The words that were constants, each with its index in the buffer of values.
    pub constants: Vec<(usize, u32)>,
    pub locals: Option<Arc<Locals>>,
    pub loop_budget: Option<LoopBudget>,
    /// Whether the values have been moved into a storage buffer.
    pub stores_values: bool,
    pub varyings: Option<Varyings>,
}

impl Transforms<'_> {
    pub fn apply(self, linked: &Arc<LinkedText>) -> Result<Transformed, Diagnostic> {
        let is_users =
            |code: &LinkedText, node: Node| code.file_of(node).is_some_and(|file| (self.is_users_file)(&file));

        let mut shader = Shader::validate(linked.patched(portable_syntax::patches(&linked.tree)))?;
        check_inlined_size(&shader)?;
        shader = shader.patched(portable_arithmetic::patches(&shader, |function| is_users(&shader, function)))?;
        let locals = self.recorded_function.map(|function| locals::record(&mut shader, function)).transpose()?;
        let constants = constants::as_uniforms(&mut shader, self.draft_files);
        let mut code = shader.linked.clone();
        let loop_budget = self.loop_counting.and_then(|counting| LoopBudget::add(&mut code, counting, is_users));
        let stores_values = self.varyings.is_some() && stored_values::move_to_storage(&mut code, &shader);
        let varyings = self.varyings.and_then(|limits| Varyings::add(&mut code, &shader, limits));

        let code_hash = constants::code_hash(&code.tree);
        let locals = locals.map(Arc::new);
        Ok(Transformed { shader, code, code_hash, constants, locals, loop_budget, stores_values, varyings })
    }
}
