//! Reads what a post node's file asks of its passes.

use naga::{Function, Handle};

use super::doc_comment::{DocComment, Tag};
use super::signature::{Signature, check_by_name};
use crate::diagnostic::Diagnostic;
use crate::library::nodes::{PostCode, Prepass, Scale};
use crate::library::ports::{InputAccess, Port, Type};
use crate::wgsl::ir::callees;
use crate::wgsl::{Node, Shader, TranslationUnit};

/// The binding of the distance texture in group 0, as `shaders/lib/image.wgsl` declares it.
pub const DISTANCE_BINDING: u32 = 15;

impl Scale {
    fn read(tag: &Tag) -> Result<Self, Diagnostic> {
        let fraction = tag.value.parse().ok().filter(|fraction: &f64| (0.01..=1.0).contains(fraction));
        let fraction =
            fraction.ok_or_else(|| tag.error(format!("takes a number from 0.01 to 1, not {}", tag.value)))?;
        Ok(Self::new(fraction))
    }
}

impl PostCode {
    /// Removes the prepass's parameter from `inputs`. `function` is the node's in `shader`.
    pub fn read(
        unit: &TranslationUnit,
        comment: &DocComment,
        inputs: &mut Vec<Port>,
        shader: &Shader,
        function: Handle<Function>,
    ) -> Result<Self, Diagnostic> {
        let prepass = comment.tag("@prepass").map(|tag| Prepass::read(unit, tag, inputs)).transpose()?;
        let module = &shader.ir().module;
        let helpers = prepass.iter().flat_map(|prepass| &prepass.functions);
        let roots: Vec<_> = helpers.filter_map(|(name, _)| shader.function(name)).chain([function]).collect();
        let called = callees(module, roots.iter().map(|&root| &module.functions[root]));
        let is_blur = |callee: Handle<Function>| module.functions[callee].name.as_deref() == Some("image_blurred");
        Ok(Self {
            scale: comment.tag("@scale").map(Scale::read).transpose()?.unwrap_or_default(),
            blurs: called.into_iter().any(is_blur),
            reads_distance: roots.iter().any(|&root| shader.pass_bindings(root).contains(&DISTANCE_BINDING)),
            prepass,
        })
    }
}

impl Prepass {
    fn read(unit: &TranslationUnit, tag: &Tag, inputs: &mut Vec<Port>) -> Result<Self, Diagnostic> {
        let words: Vec<&str> = tag.value.split_whitespace().collect();
        let (name, functions) = words.split_first().filter(|_| matches!(words.len(), 2 | 4)).ok_or_else(|| {
            tag.error("takes a parameter and the function that draws it, and for a pyramid two more: down and up")
        })?;
        let parameter = inputs.iter().position(|port| port.name == *name && port.access == InputAccess::Whole);
        let parameter = parameter.ok_or_else(|| tag.error(format!("needs a parameter `{name}: WholeImage`")))?;
        inputs.remove(parameter);

        let whole = |name| Port { access: InputAccess::Whole, ..Port::new(name, Type::Image, "") };
        let extras = [whole("finer"), whole("coarser"), Port::new("level", Type::Count, "")];
        let mut read = Vec::new();
        for (name, extras) in functions.iter().zip([&extras[..0], &extras[..1], &extras[..]]) {
            let function = tag.function(unit, name)?;
            let offered = [extras, inputs].concat();
            read.push(((*name).to_owned(), parameters_of(unit, function, &offered)?));
        }
        Ok(Self { parameter, functions: read })
    }
}

/// The parameters of a prepass's function, each of which must be one of those `offered`.
fn parameters_of(unit: &TranslationUnit, function: Node, offered: &[Port]) -> Result<Vec<Port>, Diagnostic> {
    let error = |cause: String| Err(function.error(cause));
    let Signature { inputs, outputs, returns_struct } = Signature::read(unit, function)?;
    if returns_struct || outputs[0].ty != Type::Image || outputs[0].access != InputAccess::AtPoint {
        return error("a function of a prepass returns an Image".to_owned());
    }
    check_by_name(&inputs, offered, "a prepass").map(|()| inputs).or_else(error)
}
