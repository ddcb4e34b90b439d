//! Reads the `"nodes"` of a graph file: whole nodes, or a variant's changes to those of its base.

use std::collections::HashSet;

use jsonc_parser::ast::{self, ObjectProp};

use super::GraphReader;
use crate::diagnostic::Diagnostic;
use crate::graph::{GraphPart, Input, MAX_NODES, Node};

/// The id of every node that a wire may come from.
type Ids = HashSet<String>;

impl GraphReader<'_> {
    pub(super) fn read_nodes(&mut self, value: &ast::Value) -> Result<(), Diagnostic> {
        let entries = self.parser.entries(value, "\"nodes\"")?;
        if let Some(first_over_limit) = entries.get(MAX_NODES) {
            let message = format!("the graph has {} nodes, and the limit is {MAX_NODES}", entries.len());
            return Err(self.parser.error(&first_over_limit.name, message));
        }
        let is_removal = |entry: &&ObjectProp| self.graph.variant.is_some() && entry.value.as_null_keyword().is_some();
        let (mut removals, others): (Vec<_>, Vec<_>) = entries.iter().partition(is_removal);
        // Remove nodes in the base's order, which is what the writer assumes.
        removals.sort_by_key(|entry| self.graph.nodes.get_index_of(entry.name.as_str()));
        for entry in removals {
            if !self.graph.nodes.contains_key(entry.name.as_str()) {
                self.keep_orphan(entry)?;
            }
            self.graph.remove(entry.name.as_str());
        }
        let new_ids = others.iter().map(|entry| entry.name.as_str().to_owned());
        let ids: Ids = new_ids.chain(self.graph.nodes.keys().cloned()).collect();
        let read = |entry: &ObjectProp| self.read_node(entry, &ids).map_err(|error| error.on_node(entry.name.as_str()));
        others.into_iter().try_for_each(read)
    }

    /// Reads a node definition, or a variant's overrides for a node of its base.
    fn read_node(&mut self, node_entry: &ObjectProp, ids: &Ids) -> Result<(), Diagnostic> {
        let parser = self.parser;
        let id = node_entry.name.as_str();
        let entries = parser.entries(&node_entry.value, "a node")?;
        let type_entry = entries.iter().find(|entry| entry.name.as_str() == "type");
        let type_name = type_entry.map(|entry| parser.string(&entry.value, "\"type\"")).transpose()?;
        let mut node = match (type_name, self.graph.nodes.get(id)) {
            (Some(type_name), inherited) if inherited.is_none_or(|node| node.type_name != type_name) => {
                Node::new(type_name)
            }
            (_, Some(inherited)) => inherited.clone(),
            _ if self.graph.variant.is_some() => return self.keep_orphan(node_entry),
            _ => return Err(parser.error(&node_entry.name, "it has no \"type\"; `dunelab nodes` lists them")),
        };
        self.spans.record(GraphPart::Node(id.to_owned()), parser.span(&node_entry.name));
        for entry in entries {
            match (entry.name.as_str(), &entry.value) {
                ("type", value) => self.spans.record(GraphPart::NodeType(id.to_owned()), parser.span(value)),
                ("inputs", value) => {
                    for entry in parser.entries(value, "\"inputs\"")? {
                        self.read_input(id, &mut node, entry, ids)?;
                    }
                }
                ("bypass", ast::Value::BooleanLit(flag)) => node.bypass = flag.value,
                ("bypass", value) => return Err(parser.error(value, "\"bypass\" must be true or false")),
                (key, value) => {
                    self.warn_unknown_key(entry, &["type", "inputs", "bypass"]);
                    node.unknown_keys.insert(key.to_owned(), parser.json(value)?);
                }
            }
        }
        self.graph.nodes.insert(id.to_owned(), node);
        Ok(())
    }

    fn read_input(&mut self, id: &str, node: &mut Node, entry: &ObjectProp, ids: &Ids) -> Result<(), Diagnostic> {
        let name = entry.name.as_str();
        let span = self.parser.span(&entry.value);
        let json = self.parser.json(&entry.value)?;
        self.spans.record(GraphPart::InputName(id.to_owned(), name.to_owned()), self.parser.span(&entry.name));
        self.spans.record(GraphPart::InputValue(id.to_owned(), name.to_owned()), span.clone());
        // In a variant, `null` resets an input to its default.
        let input =
            (!json.is_null() || self.graph.variant.is_none()).then(|| Input::from_json(json, |id| ids.contains(id)));
        for wire in input.iter().flat_map(Input::wires) {
            for key in wire.unknown_keys.keys() {
                let warning = Diagnostic::warning(format!("the wire's unknown key {key:?} is kept but has no effect"));
                self.warnings.push(warning.at(span.clone()).on_node(id));
            }
        }
        if let Some(variant) = self.graph.variant.as_mut().filter(|_| node.inputs.get(name) == input.as_ref()) {
            variant.redundant_overrides.insert((id.to_owned(), name.to_owned()));
        }
        match input {
            Some(input) => node.inputs.insert(name.to_owned(), input),
            None => node.inputs.shift_remove(name),
        };
        Ok(())
    }

    /// Reports and preserves a variant's entry for a node that its base does not have.
    fn keep_orphan(&mut self, entry: &ObjectProp) -> Result<(), Diagnostic> {
        let Some(variant) = &mut self.graph.variant else { return Ok(()) };
        let id = entry.name.as_str();
        let hint = variant.base.suggest(id);
        let message =
            |consequence| format!("the base {:?} has no node {id:?}, so {consequence}{hint}", variant.extends);
        let diagnostic = if entry.value.as_null_keyword().is_some() {
            Diagnostic::warning(message("there is nothing to remove"))
        } else {
            Diagnostic::unknown(message(
                "these changes apply to nothing; remove them, or add a \"type\" to make a new node",
            ))
        };
        self.warnings.push(diagnostic.at(self.parser.span(&entry.name)).on_node(id));
        variant.orphans.insert(id.to_owned(), self.parser.json(&entry.value)?);
        Ok(())
    }
}
