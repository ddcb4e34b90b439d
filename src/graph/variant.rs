//! A variant is a graph that extends a base graph. In memory it has all its nodes; its file holds only the differences.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::{Map, Value as Json};

use super::{Graph, Input};
use crate::source::Source;

#[derive(Clone, Debug, PartialEq)]
pub struct Variant {
    /// A preset as `NAME` or `NAME@N`, or a path relative to the file's folder.
    pub extends: String,
    pub is_preset: bool,
    /// The base graph, flattened if it is a variant itself.
    pub base: Arc<Graph>,
    /// The (node id, input name) pairs that the file sets to the same value as the base. They are saved too, so that
    /// they keep their value if the base changes.
    pub(super) redundant_overrides: BTreeSet<(String, String)>,
    /// The file's entries for nodes that the base does not have. They are preserved when the graph is saved.
    pub(super) orphans: Map<String, Json>,
}

impl Variant {
    pub fn new(extends: String, is_preset: bool, base: Graph) -> Self {
        let base = Arc::new(Graph { variant: None, ..base });
        Self { extends, is_preset, base, redundant_overrides: BTreeSet::new(), orphans: Map::new() }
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

    /// The (node id, input name) pairs that this variant resets to the default, although the base does not set them.
    pub fn redundant_resets(&self) -> impl Iterator<Item = &(String, String)> {
        let redundant = self.variant.iter().flat_map(|variant| &variant.redundant_overrides);
        redundant.filter(|(id, input)| self.nodes.get(id).is_some_and(|node| !node.inputs.contains_key(input)))
    }

    /// The same graph, with no reference to a base.
    pub fn flattened(&self) -> Self {
        Self { variant: None, ..self.clone() }
    }

    /// If this variant overrides the input, the base's value for it. `Some(None)` means that the base uses the default.
    pub fn overridden(&self, id: &str, input: &str) -> Option<Option<&Input>> {
        let variant = self.variant.as_ref()?;
        let node = self.nodes.get(id)?;
        let inherited =
            variant.base.nodes.get(id).filter(|base_node| base_node.type_name == node.type_name)?.inputs.get(input);
        let is_redundant = || variant.redundant_overrides.contains(&(id.to_owned(), input.to_owned()));
        (inherited != node.inputs.get(input) || is_redundant()).then_some(inherited)
    }

    /// This variant's overrides, applied to the base of `other`. `None` unless both extend the same graph and their
    /// versions of it differ.
    pub fn rebased(&self, other: &Self) -> Option<Self> {
        let current = self.variant.as_ref()?;
        let newer = other.variant.as_ref()?;
        if current.extends != newer.extends || current.base == newer.base {
            return None;
        }
        let on_new_base = Variant::new(newer.extends.clone(), newer.is_preset, Graph::clone(&newer.base));
        let (graph, _) =
            Self::read_with(&Source::new("", self.to_json()), &mut |_, _, _| Ok(on_new_base.clone())).ok()?;
        Some(Self { spans: Arc::default(), ..graph })
    }
}
