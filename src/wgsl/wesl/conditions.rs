//! Finds the code that `@if`, `@elif` and `@else` remove.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::source::line_end;
use crate::wgsl::syntax::{Kind, Node, Tree};

/// The file that sets a project's feature flags, in its `shaders/` folder.
pub const FEATURES: &str = "features.wesl";

/// The feature flags that are on.
#[derive(Clone, Debug, Default)]
pub struct Features(BTreeSet<String>);

impl Features {
    /// Reads the flags from the tree of the file [`FEATURES`].
    pub fn read(tree: &Tree) -> Result<Self, Diagnostic> {
        let mut enabled = BTreeSet::new();
        for line in tree.root().children() {
            match line.tokens().collect::<Vec<_>>()[..] {
                ["const", name, ..] if tree.global(name) != Some(line) => {
                    return Err(line.error("this flag is set twice"));
                }
                ["const", name, "=", value @ ("true" | "false"), ";"] => {
                    enabled.extend((value == "true").then(|| name.to_owned()));
                }
                _ => return Err(line.error("a feature flag is set with `const NAME = true;` or `const NAME = false;`")),
            }
        }
        Ok(Self(enabled))
    }

    /// The bytes of each condition that holds, and of all that the others guard. They are sorted, and do not overlap.
    pub fn removed_from(&self, tree: &Tree) -> Result<Vec<Range<usize>>, Diagnostic> {
        let mut removed = Vec::new();
        for parent in tree.root().descendants() {
            // After an `@if` or an `@elif`, whether it or an earlier branch was taken.
            let mut chain: Option<bool> = None;
            for node in parent.children().filter(|node| node.kind() != Kind::Attribute) {
                let earlier = chain.take();
                let mut conditions = node.children_of(Kind::Attribute).filter(is_condition);
                let Some(condition) = conditions.next() else { continue };
                if let Some(second) = conditions.next() {
                    return Err(second.error("this has a condition already; join the two with &&"));
                } else if condition.word() != "if" && earlier.is_none() {
                    return Err(
                        condition.error(format!("@{} must follow code that has @if or @elif", condition.word()))
                    );
                }
                let is_taken = condition.word() != "if" && earlier == Some(true);
                let holds = condition.word() == "else" || self.evaluate(condition)?;
                chain = (condition.word() != "else").then_some(is_taken || holds);
                removed.push(if holds && !is_taken { condition.bytes() } else { with_comments(node) });
                if node.kind() == Kind::Group || node.kind() == Kind::Block && declares_for_later(node, parent) {
                    removed.extend([node.word_bytes(), node.bytes().end - 1..node.bytes().end]);
                }
            }
        }
        removed.sort_by_key(|bytes| bytes.start);
        let text = tree.text();
        let mut merged: Vec<Range<usize>> = Vec::new();
        for Range { start, end } in removed {
            let end = text.len() - text[end..].trim_start().len();
            match merged.last_mut() {
                Some(last) if start <= last.end => last.end = last.end.max(end),
                _ => merged.push(start..end),
            }
        }
        Ok(merged)
    }

    /// The value of an attribute's one argument, or of a part of it.
    fn evaluate(&self, node: Node) -> Result<bool, Diagnostic> {
        match (node.kind(), node.word(), node.children().as_slice()) {
            (Kind::Literal, value @ ("true" | "false"), _) => Ok(value == "true"),
            (Kind::Reference, flag, []) if node.segments().len() == 1 => Ok(self.0.contains(flag)),
            (Kind::Attribute | Kind::Parenthesized, _, &[inner]) => self.evaluate(inner),
            (Kind::Unary, "!", &[inner]) => Ok(!self.evaluate(inner)?),
            (Kind::Binary, "&&", &[left, right]) => Ok(self.evaluate(left)? & self.evaluate(right)?),
            (Kind::Binary, "||", &[left, right]) => Ok(self.evaluate(left)? | self.evaluate(right)?),
            _ => Err(node.error("a condition is made of feature flags, true, false, !, && and ||")),
        }
    }
}

pub fn has_conditions(tree: &Tree) -> bool {
    tree.all(Kind::Attribute).any(|attribute| is_condition(&attribute))
}

/// Whether code after a block uses one of its variables. Bevy's shaders rely on a conditional block not being a scope.
fn declares_for_later(block: Node, parent: Node) -> bool {
    let mut later = parent.all(Kind::Reference).filter(|name| name.id > block.id && name.local().is_none());
    later.any(|name| block.all(Kind::Variable).any(|variable| variable.name() == name.word()))
}

fn is_condition(attribute: &Node) -> bool {
    matches!(attribute.word(), "if" | "elif" | "else")
}

/// A node's bytes, with its comma, the `///` lines above it and a comment that ends its line. Those would pass to its neighbours.
fn with_comments(node: Node) -> Range<usize> {
    let (tree, Range { start, end }) = (node.tree(), node.bytes());
    let end = tree.text()[end..].trim_start().strip_prefix(',').map_or(end, |rest| tree.text().len() - rest.len());
    let line_end = line_end(tree.text(), end);
    let has_comment = tree.text()[end..line_end].trim_start().starts_with("//");
    tree.doc_lines(start).first().map_or(start, |(above, _)| *above)..if has_comment { line_end } else { end }
}
