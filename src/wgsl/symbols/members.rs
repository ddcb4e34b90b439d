//! The members that can follow a dot, found from the declared types of what is before it.

use std::path::Path;

use super::{Scope, Symbol};
use crate::wgsl::link::{MODEL_MEMBERS, MODEL_SURFACE};
use crate::wgsl::syntax::{Kind, Node};

/// A type is followed through at most this many fields and variables.
const MAX_DEPTH: usize = 16;

impl Scope<'_> {
    /// The members of the struct before the dot at the offset `dot`.
    pub(super) fn members_after(&self, dot: usize) -> Vec<Symbol> {
        let is_operand =
            |node: &Node| matches!(node.kind(), Kind::Reference | Kind::Call | Kind::Field | Kind::Parenthesized);
        let Some(owner) = self.tree.root().descendants().rfind(|node| node.bytes().end == dot && is_operand(node))
        else {
            return Vec::new();
        };
        let mut members = self.fields_of(owner, 0).unwrap_or_default();
        if owner.text() == "surface" && owner.local().is_none() {
            let file = self.file(Path::new(MODEL_SURFACE));
            let declared = file.iter().filter_map(|file| file.tree.global("ModelSurface"));
            let of_models = declared.flat_map(|declared| Symbol::included(declared).members);
            members.extend(of_models.filter(|member| MODEL_MEMBERS.iter().any(|(name, _)| *name == member.name)));
        }
        members
    }

    /// `None` unless the expression is known to be a struct.
    fn fields_of(&self, expression: Node, depth: usize) -> Option<Vec<Symbol>> {
        let inner = |node: Option<Node>| self.fields_of(node.filter(|_| depth < MAX_DEPTH)?, depth + 1);
        let symbol = match (expression.kind(), expression.declaration()) {
            (Kind::Reference, Some(variable))
                if variable.kind() == Kind::Variable && variable.type_name().is_none() =>
            {
                return inner(variable.children().next_back());
            }
            (Kind::Reference, _) => self.symbol_at(expression.word_bytes().end)?,
            (Kind::Field, _) => {
                inner(expression.children().next())?.into_iter().find(|it| it.name == expression.word())?
            }
            (Kind::Call | Kind::Parenthesized | Kind::Unary, _) => return inner(expression.children().next()),
            _ => return None,
        };
        let Some(type_name) = symbol.type_name else { return Some(symbol.members) };
        // A `ptr<function, S>` has the members of `S`.
        let pointee = type_name.strip_prefix("ptr<").and_then(|arguments| arguments.split([',', '>']).nth(1));
        let name = pointee.unwrap_or(&type_name);
        self.symbols_at(0).into_iter().find(|it| it.kind == Kind::Struct && it.name == name).map(|it| it.members)
    }
}
