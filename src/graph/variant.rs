//! A graph that extends another. It holds all its nodes, and is written as its differences from its base.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Extras, Graph, Input};
use crate::source::Source;

#[derive(Clone, Debug, PartialEq)]
pub struct Variant {
    /// A preset as `NAME` or `NAME@N`, or a path from the file's folder.
    pub extends: String,
    pub is_preset: bool,
    /// Whole, even if it is a variant itself.
    pub base: Arc<Graph>,
    /// Nodes and inputs that the file sets to what the base has anyway. They stay when the base changes.
    pub(super) pinned: BTreeSet<(String, String)>,
    /// The file's entries for nodes that the base does not have. They are saved again as they came.
    pub(super) orphans: Extras,
}

impl Variant {
    pub fn new(extends: String, is_preset: bool, base: Graph) -> Self {
        Self {
            extends,
            is_preset,
            base: Arc::new(Graph { variant: None, ..base }),
            pinned: BTreeSet::new(),
            orphans: Extras::new(),
        }
    }
}

impl Graph {
    pub fn base(&self) -> Option<&Graph> {
        self.variant.as_ref().map(|variant| &*variant.base)
    }

    /// Whether this variant changes nodes that its base lacks. [`Self::flattened`] would lose those changes.
    pub fn has_orphans(&self) -> bool {
        self.variant.iter().flat_map(|variant| variant.orphans.values()).any(|entry| !entry.is_null())
    }

    /// The nodes and inputs that this variant returns to their defaults, although the base leaves them out too.
    pub fn redundant_resets(&self) -> impl Iterator<Item = &(String, String)> {
        let pinned = self.variant.iter().flat_map(|variant| &variant.pinned);
        pinned.filter(|(id, input)| self.nodes.get(id).is_some_and(|node| !node.inputs.contains_key(input)))
    }

    /// The same graph, standing on its own.
    pub fn flattened(&self) -> Self {
        Self { variant: None, ..self.clone() }
    }

    /// If this is a variant that overrides an input, what the base gives that input.
    pub fn overridden(&self, id: &str, input: &str) -> Option<Option<&Input>> {
        let variant = self.variant.as_ref()?;
        let own = self.nodes.get(id)?;
        let inherited = variant.base.nodes.get(id).filter(|node| node.kind == own.kind)?.inputs.get(input);
        (inherited != own.inputs.get(input) || variant.pinned.contains(&(id.to_owned(), input.to_owned())))
            .then_some(inherited)
    }

    /// The same differences on the base of `other`, if both extend the same graph and that has changed.
    pub fn rebased(&self, other: &Self) -> Option<Self> {
        let own = self.variant.as_ref()?;
        let newer = other.variant.as_ref()?;
        (own.extends == newer.extends && own.base != newer.base).then_some(())?;
        let fresh = Variant::new(newer.extends.clone(), newer.is_preset, Graph::clone(&newer.base));
        let (graph, _) = Self::read_with(&Source::new("", self.to_json()), &mut |_, _, _| Ok(fresh.clone())).ok()?;
        Some(Self { spans: Arc::default(), ..graph })
    }
}
