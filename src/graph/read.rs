//! Reads a graph file. Only its shape is judged here; the compiler judges its meaning.

use std::collections::HashSet;
use std::sync::Arc;

use jsonc_parser::ast::{self, ObjectProp};
use jsonc_parser::common::Ranged;
use serde::de::DeserializeOwned;

use super::spans::SpanMap;
use super::syntax::Syntax;
use super::{CommentFrame, Embedded, Extras, FURTHEST, Graph, GraphPart, Input, MAX_NODES, Node, VERSION, Variant};
use crate::diagnostic::{Diagnostic, suggest};
use crate::source::{Source, Span};

const KEYS: [&str; 9] =
    ["version", "extends", "name", "nodes", "output", "layout", "comment_frames", "group", "embedded"];

/// Loads the base that `"extends"` names, given the file's format version and the name's span.
type FindBase<'a> = &'a mut dyn FnMut(&str, u64, Span) -> Result<Variant, Diagnostic>;

impl Graph {
    /// Reads a graph that extends no other, and warns of keys that were kept without being understood.
    pub fn read(source: &Arc<Source>) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        Self::read_with(source, &mut |_, _, span| Err(Diagnostic::error("a variant cannot be used here").at(span)))
    }

    pub fn read_with(source: &Arc<Source>, find_base: FindBase) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let mut reader =
            Reader { syntax: Syntax(source), graph: Graph::default(), spans: SpanMap::default(), warnings: Vec::new() };
        reader.graph(&reader.syntax.parse()?, find_base)?;
        Ok((Self { spans: Arc::new(reader.spans), ..reader.graph }, reader.warnings))
    }
}

struct Reader<'a> {
    syntax: Syntax<'a>,
    graph: Graph,
    spans: SpanMap,
    warnings: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn graph(&mut self, root: &ast::Value, find_base: FindBase) -> Result<(), Diagnostic> {
        let syntax = self.syntax;
        let entries = syntax.entries(root, "a graph")?;
        let start = syntax.0.at(root.start()..root.start() + 1);
        let value_of = |key: &str| entries.iter().find(|entry| entry.name.as_str() == key).map(|entry| &entry.value);
        // First, since a newer format may differ in any of the rest.
        let version = self.version(value_of("version"), &start)?;
        if let Some(ast::Value::StringLit(name)) = value_of("extends") {
            let variant = find_base(&name.value, version, syntax.span(name))?;
            self.graph = Graph { name: None, extras: Extras::new(), ..variant.base.flattened() };
            self.spans = SpanMap::clone(&variant.base.spans);
            self.graph.variant = Some(variant);
        }
        self.spans.record(GraphPart::Start, start);
        // Before the rest, since removing a node also removes its place and may change the output.
        value_of("nodes").map(|nodes| self.nodes(nodes)).transpose()?;
        entries.iter().try_for_each(|entry| self.entry(entry))
    }

    fn entry(&mut self, entry: &ObjectProp) -> Result<(), Diagnostic> {
        let syntax = self.syntax;
        let value = &entry.value;
        let is_variant = self.graph.variant.is_some();
        match entry.name.as_str() {
            "version" | "nodes" => {}
            "extends" => _ = self.section::<String>(entry)?,
            "name" => self.graph.name = Some(syntax.text(value, "\"name\"")?),
            "output" if is_variant && value.as_null_keyword().is_some() => self.graph.output = None,
            "output" => {
                self.graph.output = Some(syntax.text(value, "\"output\"")?);
                self.spans.record(GraphPart::Output, syntax.span(value));
            }
            "layout" => {
                for entry in syntax.entries(value, "\"layout\"")? {
                    self.graph.layout.insert(entry.name.as_str().to_owned(), self.position(&entry.value)?);
                }
            }
            "comment_frames" => {
                if let Some(mut frames) = self.section::<Vec<CommentFrame>>(entry)? {
                    for frame in &mut frames {
                        frame.area = frame.area.map(|number| number.clamp(-FURTHEST, FURTHEST));
                    }
                    self.graph.comment_frames = frames;
                }
            }
            "group" => {
                self.graph.interface = self.section(entry)?;
                self.spans.record(GraphPart::Interface, syntax.span(&entry.name));
            }
            "embedded" => {
                let Embedded { shaders, files } = self.section(entry)?.unwrap_or_default();
                let embedded = Arc::make_mut(&mut self.graph.embedded);
                embedded.shaders.extend(shaders);
                embedded.files.extend(files);
            }
            "$schema" => _ = self.graph.extras.insert("$schema".to_owned(), syntax.json(value)?),
            key => {
                self.warn_of_unknown(entry, &KEYS);
                self.graph.extras.insert(key.to_owned(), syntax.json(value)?);
            }
        }
        Ok(())
    }

    /// The value of a key that the first graph files were free to use as they liked. So one of another shape is kept.
    fn section<T: DeserializeOwned>(&mut self, entry: &ObjectProp) -> Result<Option<T>, Diagnostic> {
        let key = entry.name.as_str();
        let json = self.syntax.json(&entry.value)?;
        let keep = |cause: &serde_json::Error| {
            self.warnings.push(
                Diagnostic::warning(format!("{key:?} is kept but has no effect: {cause}"))
                    .at(self.syntax.span(&entry.name)),
            );
            self.graph.extras.insert(key.to_owned(), json.clone());
        };
        Ok(T::deserialize(&json).inspect_err(keep).ok())
    }

    fn version(&self, version: Option<&ast::Value>, start: &Span) -> Result<u64, Diagnostic> {
        let Some(value) = version else {
            let message = format!("the graph has no version; add \"version\": {VERSION}");
            return Err(Diagnostic::error(message).at(start.clone()));
        };
        let message = match self.syntax.json(value)?.as_f64() {
            Some(version) if (1..=VERSION).any(|known| known as f64 == version) => return Ok(version as u64),
            Some(version) if version > VERSION as f64 => {
                format!("the graph has version {version}, and this dunelab reads up to {VERSION}; use a newer dunelab")
            }
            _ => format!("\"version\" must be a whole number from 1 to {VERSION}"),
        };
        Err(self.syntax.error(value, message))
    }

    fn nodes(&mut self, value: &ast::Value) -> Result<(), Diagnostic> {
        let entries = self.syntax.entries(value, "\"nodes\"")?;
        if let Some(excess) = entries.get(MAX_NODES) {
            let message = format!("the graph has {} nodes, and the limit is {MAX_NODES}", entries.len());
            return Err(self.syntax.error(&excess.name, message));
        }
        let is_removal = |entry: &&ObjectProp| self.graph.variant.is_some() && entry.value.as_null_keyword().is_some();
        let (mut removals, others): (Vec<_>, Vec<_>) = entries.iter().partition(is_removal);
        // In the base's order, as the writer assumes.
        removals.sort_by_key(|entry| self.graph.nodes.get_index_of(entry.name.as_str()));
        for entry in removals {
            if !self.graph.nodes.contains_key(entry.name.as_str()) {
                self.orphan(entry, Diagnostic::warning, "so there is nothing to remove")?;
            }
            self.graph.remove(entry.name.as_str());
        }
        let ids: HashSet<String> =
            others.iter().map(|entry| entry.name.as_str().to_owned()).chain(self.graph.nodes.keys().cloned()).collect();
        others
            .into_iter()
            .try_for_each(|entry| self.node(entry, &ids).map_err(|problem| problem.on_node(entry.name.as_str())))
    }

    /// A node, or the changes to one of the base's.
    fn node(&mut self, whole: &ObjectProp, ids: &HashSet<String>) -> Result<(), Diagnostic> {
        let syntax = self.syntax;
        let id = whole.name.as_str();
        let entries = syntax.entries(&whole.value, "a node")?;
        let stated = entries.iter().find(|entry| entry.name.as_str() == "type").map(|entry| &entry.value);
        let mut node = match (stated.map(|kind| syntax.text(kind, "\"type\"")).transpose()?, self.graph.nodes.get(id)) {
            (Some(kind), inherited) if inherited.is_none_or(|node| node.kind != kind) => {
                Node { kind, ..Node::default() }
            }
            (_, Some(inherited)) => inherited.clone(),
            _ if self.graph.variant.is_some() => {
                return self.orphan(
                    whole,
                    Diagnostic::unknown,
                    "so these changes apply to nothing; remove them, or add a \"type\" to make a new node",
                );
            }
            _ => return Err(syntax.error(&whole.name, "it has no \"type\"; `dunelab nodes` lists them")),
        };
        self.spans.record(GraphPart::Node(id.to_owned()), syntax.span(&whole.name));
        for entry in entries {
            match (entry.name.as_str(), &entry.value) {
                ("type", value) => self.spans.record(GraphPart::Kind(id.to_owned()), syntax.span(value)),
                ("inputs", value) => {
                    syntax
                        .entries(value, "\"inputs\"")?
                        .iter()
                        .try_for_each(|entry| self.input(id, &mut node, entry, ids))?;
                }
                ("bypass", ast::Value::BooleanLit(flag)) => node.bypass = flag.value,
                ("bypass", value) => return Err(syntax.error(value, "\"bypass\" must be true or false")),
                (key, value) => {
                    self.warn_of_unknown(entry, &["type", "inputs", "bypass"]);
                    node.extras.insert(key.to_owned(), syntax.json(value)?);
                }
            }
        }
        self.graph.nodes.insert(id.to_owned(), node);
        Ok(())
    }

    fn input(
        &mut self,
        id: &str,
        node: &mut Node,
        entry: &ObjectProp,
        ids: &HashSet<String>,
    ) -> Result<(), Diagnostic> {
        let name = entry.name.as_str();
        let span = self.syntax.span(&entry.value);
        let json = self.syntax.json(&entry.value)?;
        self.spans.record(GraphPart::InputName(id.to_owned(), name.to_owned()), self.syntax.span(&entry.name));
        self.spans.record(GraphPart::InputValue(id.to_owned(), name.to_owned()), span.clone());
        // In a variant, `null` returns an input to its default.
        let input =
            (!json.is_null() || self.graph.variant.is_none()).then(|| Input::from_json(json, |id| ids.contains(id)));
        if let Some(Input::Wire(wire)) = &input {
            for key in wire.extras.keys() {
                let warning = Diagnostic::warning(format!("the wire's unknown key {key:?} is kept but has no effect"));
                self.warnings.push(warning.at(span.clone()).on_node(id));
            }
        }
        if let Some(variant) = self.graph.variant.as_mut().filter(|_| node.inputs.get(name) == input.as_ref()) {
            variant.pinned.insert((id.to_owned(), name.to_owned()));
        }
        match input {
            Some(input) => node.inputs.insert(name.to_owned(), input),
            None => node.inputs.shift_remove(name),
        };
        Ok(())
    }

    /// Keeps a variant's entry for a node that its base lacks.
    fn orphan(
        &mut self,
        entry: &ObjectProp,
        report: fn(String) -> Diagnostic,
        outcome: &str,
    ) -> Result<(), Diagnostic> {
        let (id, Some(variant)) = (entry.name.as_str(), &mut self.graph.variant) else { return Ok(()) };
        let hint = variant.base.suggest(id);
        let message = format!("the base {:?} has no node {id:?}, {outcome}{hint}", variant.extends);
        self.warnings.push(report(message).at(self.syntax.span(&entry.name)).on_node(id));
        variant.orphans.insert(id.to_owned(), self.syntax.json(&entry.value)?);
        Ok(())
    }

    fn position(&self, value: &ast::Value) -> Result<[f32; 2], Diagnostic> {
        let position: Option<[f32; 2]> = serde_json::from_value(self.syntax.json(value)?).ok();
        position
            .filter(|position| position.iter().all(|axis| axis.abs() <= FURTHEST))
            .ok_or_else(|| self.syntax.error(value, "a position must be [x, y], each within ten million of 0"))
    }

    fn warn_of_unknown(&mut self, entry: &ObjectProp, known: &[&str]) {
        let key = entry.name.as_str();
        let message =
            format!("the unknown key {key:?} is kept but has no effect{}", suggest(key, known.iter().copied()));
        self.warnings.push(Diagnostic::warning(message).at(self.syntax.span(&entry.name)));
    }
}
