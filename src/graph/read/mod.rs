//! Parses a graph file. Only its structure is checked here; the compiler checks node types, values and wires.

mod canvas;
mod nodes;

use std::sync::Arc;

use jsonc_parser::ast::{self, ObjectProp};
use jsonc_parser::common::Ranged;
use serde::de::DeserializeOwned;

use super::json_parser::JsonParser;
use super::spans::SpanMap;
use super::{Embedded, Graph, GraphPart, MAX_DURATION, MAX_SIDE, UnknownKeys, VERSION, Variant};
use crate::diagnostic::{Diagnostic, suggest};
use crate::source::{Source, Span};

const TOP_LEVEL_KEYS: [&str; 12] = [
    "version",
    "extends",
    "name",
    "duration",
    "size",
    "nodes",
    "output",
    "layout",
    "comment_frames",
    "reroutes",
    "group",
    "embedded",
];

/// Loads the base that `"extends"` names, given the file's format version and the name's span.
type LoadBase<'a> = &'a mut dyn FnMut(&str, u64, Span) -> Result<Variant, Diagnostic>;

impl Graph {
    /// Parses a graph that is not a variant. Also returns a warning for each unknown key.
    pub fn read(source: &Arc<Source>) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        Self::read_with(source, &mut |_, _, span| Err(Diagnostic::error("a variant cannot be used here").at(span)))
    }

    /// Like [`Self::read`], but also accepts a variant, whose base `load_base` provides.
    pub fn read_with(source: &Arc<Source>, load_base: LoadBase) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let parser = JsonParser { source };
        let mut reader = GraphReader { parser, graph: Graph::default(), spans: SpanMap::default(), warnings: vec![] };
        reader.read_graph(&parser.parse()?, load_base)?;
        Ok((Self { spans: Arc::new(reader.spans), ..reader.graph }, reader.warnings))
    }
}

struct GraphReader<'a> {
    parser: JsonParser<'a>,
    graph: Graph,
    spans: SpanMap,
    warnings: Vec<Diagnostic>,
}

impl GraphReader<'_> {
    fn read_graph(&mut self, root: &ast::Value, load_base: LoadBase) -> Result<(), Diagnostic> {
        let parser = self.parser;
        let entries = parser.entries(root, "a graph")?;
        let start = parser.source.at(root.start()..root.start() + 1);
        let value_of = |key: &str| entries.iter().find(|entry| entry.name.as_str() == key).map(|entry| &entry.value);
        // Check the version first, since a newer format may differ in everything else.
        let version = self.read_version(value_of("version"), &start)?;
        if let Some(ast::Value::StringLit(name)) = value_of("extends") {
            let variant = load_base(&name.value, version, parser.span(name))?;
            self.graph = Graph { name: None, unknown_keys: UnknownKeys::new(), ..variant.base.flattened() };
            self.spans = SpanMap::clone(&variant.base.spans);
            self.graph.variant = Some(variant);
        }
        self.spans.record(GraphPart::Start, start);
        // Read the nodes before the other keys, since removing a node also removes its position and may change the
        // output.
        value_of("nodes").map(|nodes| self.read_nodes(nodes)).transpose()?;
        for entry in entries {
            if version < 3 && matches!(entry.name.as_str(), "duration" | "size") {
                self.keep_under_another_key(entry, version, |key| value_of(key).is_some())?;
            } else {
                self.read_entry(entry)?;
            }
        }
        Ok(())
    }

    /// Preserves a user's own key that a later version gives a meaning, since the graph is saved as that version.
    fn keep_under_another_key(
        &mut self,
        entry: &ObjectProp,
        version: u64,
        is_taken: impl Fn(&str) -> bool,
    ) -> Result<(), Diagnostic> {
        let key = entry.name.as_str();
        let other = (1..).map(|count| "old_".repeat(count) + key).find(|other| !is_taken(other)).unwrap_or_default();
        let message = format!(
            "{key:?} has no effect in version {version}, and is kept as {other:?}; for the shot's, set \"version\": {VERSION}"
        );
        self.warnings.push(Diagnostic::warning(message).at(self.parser.span(&entry.name)));
        self.graph.unknown_keys.insert(other, self.parser.json(&entry.value)?);
        Ok(())
    }

    fn read_entry(&mut self, entry: &ObjectProp) -> Result<(), Diagnostic> {
        let parser = self.parser;
        let value = &entry.value;
        let is_variant = self.graph.variant.is_some();
        match entry.name.as_str() {
            "version" | "nodes" => {}
            "extends" => _ = self.read_section::<String>(entry)?,
            "name" => self.graph.name = Some(parser.string(value, "\"name\"")?),
            "output" if is_variant && value.as_null_keyword().is_some() => self.graph.output = None,
            "output" => {
                self.graph.output = Some(parser.string(value, "\"output\"")?);
                self.spans.record(GraphPart::Output, parser.span(value));
            }
            "duration" => {
                let seconds = parser.json(value)?.as_f64().map(|seconds| seconds as f32);
                let cause = || format!("\"duration\" must be a number of seconds above 0, and up to {MAX_DURATION}");
                let seconds = seconds.filter(|seconds| *seconds > 0.0 && *seconds <= MAX_DURATION);
                self.graph.duration = Some(seconds.ok_or_else(|| parser.error(value, cause()))?);
            }
            "size" => {
                let size: Option<[f64; 2]> = serde_json::from_value(parser.json(value)?).ok();
                let cause = format!("\"size\" must be [WIDTH, HEIGHT], in whole pixels from 1 to {MAX_SIDE}");
                let is_side = |side: &f64| side.fract() == 0.0 && (1.0..=MAX_SIDE.into()).contains(side);
                let size = size.filter(|size| size.iter().all(is_side)).map(|size| size.map(|side| side as u32));
                self.graph.size = Some(size.ok_or_else(|| parser.error(value, cause))?);
            }
            "layout" => self.read_layout(value)?,
            "comment_frames" => self.read_frames(entry)?,
            "reroutes" => {
                if let Some(reroutes) = self.read_section(entry)? {
                    self.graph.set_reroutes(reroutes);
                }
            }
            "group" => {
                self.graph.interface = self.read_section(entry)?;
                self.spans.record(GraphPart::Interface, parser.span(&entry.name));
            }
            "embedded" => {
                let Embedded { shaders, files } = self.read_section(entry)?.unwrap_or_default();
                let embedded = Arc::make_mut(&mut self.graph.embedded);
                embedded.shaders.extend(shaders);
                embedded.files.extend(files);
            }
            "$schema" => _ = self.graph.unknown_keys.insert("$schema".to_owned(), parser.json(value)?),
            key => {
                self.warn_unknown_key(entry, &TOP_LEVEL_KEYS);
                self.graph.unknown_keys.insert(key.to_owned(), parser.json(value)?);
            }
        }
        Ok(())
    }

    /// Deserializes a key that early graph files were free to use for their own data. A value that does not deserialize
    /// is therefore preserved as an unknown key, with a warning.
    fn read_section<T: DeserializeOwned>(&mut self, entry: &ObjectProp) -> Result<Option<T>, Diagnostic> {
        let key = entry.name.as_str();
        let json = self.parser.json(&entry.value)?;
        let keep_as_unknown = |cause: &serde_json::Error| {
            let warning = Diagnostic::warning(format!("{key:?} is kept but has no effect: {cause}"));
            self.warnings.push(warning.at(self.parser.span(&entry.name)));
            self.graph.unknown_keys.insert(key.to_owned(), json.clone());
        };
        Ok(T::deserialize(&json).inspect_err(keep_as_unknown).ok())
    }

    fn read_version(&self, version: Option<&ast::Value>, start: &Span) -> Result<u64, Diagnostic> {
        let Some(value) = version else {
            let message = format!("the graph has no version; add \"version\": {VERSION}");
            return Err(Diagnostic::error(message).at(start.clone()));
        };
        let message = match self.parser.json(value)?.as_f64() {
            Some(version) if (1..=VERSION).any(|known| known as f64 == version) => return Ok(version as u64),
            Some(version) if version > VERSION as f64 => {
                format!("the graph has version {version}, and this dunelab reads up to {VERSION}; use a newer dunelab")
            }
            _ => format!("\"version\" must be a whole number from 1 to {VERSION}"),
        };
        Err(self.parser.error(value, message))
    }

    fn warn_unknown_key(&mut self, entry: &ObjectProp, known: &[&str]) {
        let key = entry.name.as_str();
        let message =
            format!("the unknown key {key:?} is kept but has no effect{}", suggest(key, known.iter().copied()));
        self.warnings.push(Diagnostic::warning(message).at(self.parser.span(&entry.name)));
    }
}
