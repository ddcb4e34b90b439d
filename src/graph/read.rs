//! Reads a graph file. Only its shape is judged here; the compiler judges its meaning.

use std::collections::HashSet;
use std::sync::Arc;

use jsonc_parser::ast::{self, ObjectProp};
use jsonc_parser::common::Ranged;
use jsonc_parser::tokens::Token;
use jsonc_parser::{CollectOptions, ParseOptions};
use serde_json::Value as Json;

use super::places::Places;
use super::{CommentFrame, Extras, FURTHEST, Graph, Input, Node, Spot, VERSION};
use crate::diagnostic::{Diagnostic, suggest};
use crate::source::{Place, Source};

const MAX_NODES: usize = 20_000;
const NOT_UTF8: &str = "this text is in a legacy code page, and which one cannot be known; save the file as UTF-8";

/// JSON, plus the comments and trailing commas that people write by hand.
const DIALECT: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_non_finite_numbers: false,
    allow_extended_string_escapes: false,
};

impl Graph {
    /// Reads a graph, and warns of keys that were kept without being understood.
    pub fn read(source: &Arc<Source>) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let parsed =
            jsonc_parser::parse_to_ast(&source.text, &CollectOptions { tokens: true, ..Default::default() }, &DIALECT)
                .map_err(|error| {
                    let place = source.at(error.range().start..error.range().end);
                    let is_legacy = place.line_in_parts().concat().contains(char::REPLACEMENT_CHARACTER);
                    let message = if is_legacy {
                        NOT_UTF8.to_owned()
                    } else {
                        format!("this is not valid JSON: {}", error.kind())
                    };
                    Diagnostic::error(message).at(place)
                })?;
        let mut strings = parsed.tokens.iter().flatten().filter(|token| matches!(token.token, Token::String(_)));
        if let Some(token) = strings.find(|token| token.text(&source.text).contains(char::REPLACEMENT_CHARACTER)) {
            return Err(Diagnostic::error(NOT_UTF8).at(source.at(token.range.start..token.range.end)));
        }
        let root = parsed.value.ok_or_else(|| Diagnostic::error("the file is empty").at(source.at(0..0)))?;
        let mut reader = Reader { source, places: Places::default(), warnings: Vec::new() };
        let graph = reader.graph(&root)?;
        Ok((Self { places: Arc::new(reader.places), ..graph }, reader.warnings))
    }
}

struct Reader<'a> {
    source: &'a Arc<Source>,
    places: Places,
    warnings: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn graph(&mut self, root: &ast::Value) -> Result<Graph, Diagnostic> {
        let entries = self.entries(root, "a graph")?;
        let start = self.source.at(root.start()..root.start() + 1);
        // First, since a newer format may differ in any of the rest.
        self.check_version(entries, &start)?;
        self.places.record(Spot::Start, start);

        let mut graph = Graph::default();
        for entry in entries {
            let value = &entry.value;
            match entry.name.as_str() {
                "version" => {}
                "name" => graph.name = Some(self.text(value, "\"name\"")?),
                "nodes" => self.nodes(value, &mut graph)?,
                "output" => {
                    graph.output = Some(self.text(value, "\"output\"")?);
                    self.places.record(Spot::Output, self.place(value));
                }
                "layout" => {
                    for entry in self.entries(value, "\"layout\"")? {
                        graph.layout.insert(entry.name.as_str().to_owned(), self.position(&entry.value)?);
                    }
                }
                "comment_frames" => match self.comment_frames(value) {
                    Some(frames) => graph.comment_frames = frames,
                    None => self.keep(entry, &[], &mut graph.extras)?,
                },
                "$schema" => _ = graph.extras.insert("$schema".to_owned(), self.json(value)?),
                _ => self.keep(entry, &["version", "name", "nodes", "output", "layout"], &mut graph.extras)?,
            }
        }
        Ok(graph)
    }

    fn check_version(&self, entries: &[ObjectProp], start: &Place) -> Result<(), Diagnostic> {
        let Some(entry) = entries.iter().find(|entry| entry.name.as_str() == "version") else {
            let message = format!("the graph has no version; add \"version\": {VERSION}");
            return Err(Diagnostic::error(message).at(start.clone()));
        };
        let message = match self.json(&entry.value)?.as_f64() {
            Some(version) if version == VERSION as f64 => return Ok(()),
            Some(version) if version > VERSION as f64 => {
                format!("the graph has version {version}, and this dunelab reads up to {VERSION}; use a newer dunelab")
            }
            _ => format!("\"version\" must be the number {VERSION}"),
        };
        Err(self.error(&entry.value, message))
    }

    fn nodes(&mut self, value: &ast::Value, graph: &mut Graph) -> Result<(), Diagnostic> {
        let entries = self.entries(value, "\"nodes\"")?;
        if let Some(excess) = entries.get(MAX_NODES) {
            let message = format!("the graph has {} nodes, and the limit is {MAX_NODES}", entries.len());
            return Err(self.error(&excess.name, message));
        }
        let ids: HashSet<&str> = entries.iter().map(|entry| entry.name.as_str()).collect();
        for entry in entries {
            let id = entry.name.as_str();
            let node = self.node(entry, &ids).map_err(|problem| problem.on_node(id))?;
            graph.nodes.insert(id.to_owned(), node);
        }
        Ok(())
    }

    fn node(&mut self, whole: &ObjectProp, ids: &HashSet<&str>) -> Result<Node, Diagnostic> {
        let id = whole.name.as_str();
        self.places.record(Spot::Node(id.to_owned()), self.place(&whole.name));
        let (mut node, mut kind) = (Node::default(), None);
        for entry in self.entries(&whole.value, "a node")? {
            let value = &entry.value;
            match (entry.name.as_str(), value) {
                ("type", _) => {
                    kind = Some(self.text(value, "\"type\"")?);
                    self.places.record(Spot::Kind(id.to_owned()), self.place(value));
                }
                ("inputs", _) => {
                    for entry in self.entries(value, "\"inputs\"")? {
                        node.inputs.insert(entry.name.as_str().to_owned(), self.input(id, entry, ids)?);
                    }
                }
                ("bypass", ast::Value::BooleanLit(flag)) => node.bypass = flag.value,
                ("bypass", _) => return Err(self.error(value, "\"bypass\" must be true or false")),
                _ => self.keep(entry, &["type", "inputs", "bypass"], &mut node.extras)?,
            }
        }
        node.kind = kind.ok_or_else(|| self.error(&whole.name, "it has no \"type\"; `dunelab nodes` lists them"))?;
        Ok(node)
    }

    fn input(&mut self, id: &str, entry: &ObjectProp, ids: &HashSet<&str>) -> Result<Input, Diagnostic> {
        let name = entry.name.as_str();
        self.places.record(Spot::InputName(id.to_owned(), name.to_owned()), self.place(&entry.name));
        self.places.record(Spot::InputValue(id.to_owned(), name.to_owned()), self.place(&entry.value));
        let input = Input::from_json(self.json(&entry.value)?, |id| ids.contains(id));
        if let Input::Wire(wire) = &input {
            for key in wire.extras.keys() {
                let warning = Diagnostic::warning(format!("the wire's unknown key {key:?} is kept but has no effect"));
                self.warnings.push(warning.at(self.place(&entry.value)).on_node(id));
            }
        }
        Ok(input)
    }

    fn comment_frames(&self, value: &ast::Value) -> Option<Vec<CommentFrame>> {
        let frames: Vec<CommentFrame> = serde_json::from_value(self.json(value).ok()?).ok()?;
        frames.iter().flat_map(|frame| frame.area).all(|number| number.abs() <= FURTHEST).then_some(frames)
    }

    fn position(&self, value: &ast::Value) -> Result<[f32; 2], Diagnostic> {
        let position: Option<[f32; 2]> = serde_json::from_value(self.json(value)?).ok();
        position
            .filter(|position| position.iter().all(|axis| axis.abs() <= FURTHEST))
            .ok_or_else(|| self.error(value, "a position must be [x, y], each within ten million of 0"))
    }

    fn keep(&mut self, entry: &ObjectProp, known: &[&str], extras: &mut Extras) -> Result<(), Diagnostic> {
        let key = entry.name.as_str();
        let message =
            format!("the unknown key {key:?} is kept but has no effect{}", suggest(key, known.iter().copied()));
        self.warnings.push(Diagnostic::warning(message).at(self.place(&entry.name)));
        extras.insert(key.to_owned(), self.json(&entry.value)?);
        Ok(())
    }

    /// An object's entries. A repeated key is refused: one of the two would be lost.
    fn entries<'v>(&self, value: &'v ast::Value<'v>, what: &str) -> Result<&'v [ObjectProp<'v>], Diagnostic> {
        let ast::Value::Object(object) = value else {
            return Err(self.error(value, format!("{what} must be an object, in {{ }}")));
        };
        let mut seen = HashSet::new();
        match object.properties.iter().find(|entry| !seen.insert(entry.name.as_str())) {
            Some(entry) => {
                let message = format!("duplicate key {:?} in {what}; rename or remove one", entry.name.as_str());
                Err(self.error(&entry.name, message))
            }
            None => Ok(&object.properties),
        }
    }

    fn text(&self, value: &ast::Value, what: &str) -> Result<String, Diagnostic> {
        match value {
            ast::Value::StringLit(text) => Ok(text.value.to_string()),
            _ => Err(self.error(value, format!("{what} must be text, in quotes"))),
        }
    }

    fn json(&self, value: &ast::Value) -> Result<Json, Diagnostic> {
        Ok(match value {
            ast::Value::NullKeyword(_) => Json::Null,
            ast::Value::BooleanLit(flag) => flag.value.into(),
            ast::Value::StringLit(text) => text.value.as_ref().into(),
            ast::Value::NumberLit(number) => Json::Number(
                number.value.parse().map_err(|_| self.error(value, "this number is too large or malformed"))?,
            ),
            ast::Value::Array(array) => array.elements.iter().map(|item| self.json(item)).collect::<Result<_, _>>()?,
            ast::Value::Object(_) => {
                let entries = self.entries(value, "an object")?.iter();
                let entries = entries.map(|entry| Ok((entry.name.as_str().to_owned(), self.json(&entry.value)?)));
                Json::Object(entries.collect::<Result<_, Diagnostic>>()?)
            }
        })
    }

    fn place(&self, part: &impl Ranged) -> Place {
        self.source.at(part.start()..part.end())
    }

    fn error(&self, part: &impl Ranged, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.place(part))
    }
}
