//! Replaces aliases by their types. naga takes `Color` for a type of its own, and writes HLSL's helper functions twice.

use crate::wgsl::syntax::{Kind, Node, Patch, Tree};

/// The text of a valid shader, without its aliases.
pub fn without_aliases(tree: &Tree) -> String {
    let patches = tree.declarations().flat_map(|global| match global.kind() {
        Kind::Alias => vec![Patch::replace(global.bytes(), "")],
        _ => patches_within(global, 0),
    });
    Patch::apply_all(tree.text(), patches.collect())
}

/// Replaces each use of an alias in `node`. The patches count their bytes from the offset `start`.
fn patches_within(node: Node, start: usize) -> Vec<Patch> {
    let patch = |reference: Node| {
        let ty = reference.declaration().filter(|alias| alias.kind() == Kind::Alias)?.child(Kind::Type)?;
        let text = Patch::apply_all(ty.text(), patches_within(ty, ty.bytes().start));
        Some(Patch::replace(reference.bytes().start - start..reference.bytes().end - start, text))
    };
    node.all(Kind::Reference).filter_map(patch).collect()
}
