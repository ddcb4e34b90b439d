//! The graph document: nodes, values and wires as the user wrote them. They are not validated here.

mod comments;
mod edit;
mod embedded;
mod history;
mod inline;
mod interface;
mod json_parser;
mod overrides;
mod read;
mod reroutes;
mod spans;
mod subgraph;
#[cfg(test)]
mod tests;
mod variant;
mod write;

use std::sync::Arc;

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::{Map, Value as Json};

pub use comments::with_comments;
pub use edit::Edit;
pub use embedded::Embedded;
pub use history::History;
pub use interface::{Interface, PortRef};
pub use overrides::Override;
pub use reroutes::Reroute;
pub use spans::GraphPart;
pub use variant::Variant;

use crate::diagnostic::suggest;
use crate::source::Span;

/// The version of the graph file that this program writes, and the newest that it reads.
pub const VERSION: u64 = 2;
/// The most nodes that a graph may have, counting those inside groups.
pub const MAX_NODES: usize = 20_000;
/// The limit on the magnitude of a canvas coordinate.
const MAX_COORDINATE: f32 = 1e7;

/// JSON keys that this version does not know. They are preserved when the graph is saved.
type UnknownKeys = Map<String, Json>;

/// A graph file's content.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Graph {
    pub name: Option<String>,
    pub nodes: IndexMap<String, Node>,
    /// The id of the node that produces the final image.
    pub output: Option<String>,
    /// Each node's top left corner on the canvas.
    pub layout: IndexMap<String, [f32; 2]>,
    pub comment_frames: Vec<CommentFrame>,
    pub reroutes: Vec<Reroute>,
    pub variant: Option<Variant>,
    /// Set if the graph is a group.
    pub interface: Option<Interface>,
    pub embedded: Arc<Embedded>,
    unknown_keys: UnknownKeys,
    spans: Arc<spans::SpanMap>,
}

/// A titled box behind some nodes. It does not affect rendering.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CommentFrame {
    pub title: String,
    /// Left, top, width and height on the canvas.
    pub area: [f32; 4],
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    /// The name of its type in the library.
    pub type_name: String,
    pub inputs: IndexMap<String, Input>,
    pub bypass: bool,
    unknown_keys: UnknownKeys,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    Value(Json),
    Wire(Wire),
}

/// Where a wired input gets its value.
#[derive(Clone, Debug, PartialEq)]
pub struct Wire {
    pub node: String,
    /// `None` means the node's first output.
    pub output: Option<String>,
    unknown_keys: UnknownKeys,
}

impl Graph {
    /// The source location of `part`, if it came from a file or the command line.
    pub fn span(&self, part: GraphPart) -> Option<Span> {
        self.spans.find(part)
    }

    /// `stem` if no node has that id, or else the first unused one of `stem_2`, `stem_3`, ...
    pub fn unused_id(&self, stem: &str) -> String {
        self.unused_id_except(stem, |_| false)
    }

    /// As [`Self::unused_id`], but passes over the numbered ids that are reserved.
    fn unused_id_except(&self, stem: &str, is_reserved: impl Fn(&str) -> bool) -> String {
        let numbered = (2..).map(|number| format!("{stem}_{number}")).filter(|id| !is_reserved(id));
        let mut ids = std::iter::once(stem.to_owned()).chain(numbered);
        let is_orphan = |id: &String| self.variant.as_ref().is_some_and(|variant| variant.orphans.contains_key(id));
        ids.find(|id| !self.nodes.contains_key(id) && !is_orphan(id)).unwrap_or_default()
    }

    /// A "did you mean" suffix for an error message about an unknown node id.
    pub fn suggest(&self, unknown_id: &str) -> String {
        suggest(unknown_id, self.nodes.keys().map(String::as_str))
    }

    /// Every wire, as (target node id, input name, wire).
    pub fn wires(&self) -> impl Iterator<Item = (&str, &str, &Wire)> {
        self.nodes.iter().flat_map(|(id, node)| node.wires().map(move |(input, wire)| (id.as_str(), input, wire)))
    }

    /// The reason why `id` cannot be given to a node, or `None` if it can.
    pub fn id_error(&self, id: &str) -> Option<String> {
        if id.is_empty() {
            Some("a node's id cannot be empty".to_owned())
        } else if self.nodes.contains_key(id) {
            Some(format!("there is already a node {id:?}"))
        } else {
            // A wire saved as `NODE.OUTPUT` would be read back as coming from a node with that whole id.
            let is_ambiguous = self.wires().any(|(_, _, wire)| wire.to_string() == id);
            is_ambiguous.then(|| format!("{id:?} is how a wire names another node's output"))
        }
    }
}

impl Node {
    /// A node with every input at its default.
    fn new(type_name: String) -> Self {
        Self { type_name, ..Self::default() }
    }

    pub fn wires_mut(&mut self) -> impl Iterator<Item = &mut Wire> {
        self.inputs.values_mut().filter_map(|input| match input {
            Input::Wire(wire) => Some(wire),
            Input::Value(_) => None,
        })
    }

    pub fn wires(&self) -> impl Iterator<Item = (&str, &Wire)> {
        self.inputs.iter().filter_map(|(name, input)| match input {
            Input::Wire(wire) => Some((name.as_str(), wire)),
            Input::Value(_) => None,
        })
    }
}

impl Wire {
    pub fn new(node: &str, output: Option<&str>) -> Self {
        Self { node: node.to_owned(), output: output.map(str::to_owned), unknown_keys: UnknownKeys::new() }
    }
}

impl std::fmt::Display for Wire {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.output {
            Some(output) => write!(f, "{}.{output}", self.node),
            None => f.write_str(&self.node),
        }
    }
}

impl Input {
    /// Parses a value or a wire. Ids may contain dots, so `is_node` is needed to tell `ID` from `ID.OUTPUT`.
    fn from_json(json: Json, is_node: impl Fn(&str) -> bool) -> Self {
        let Json::Object(mut object) = json else { return Self::Value(json) };
        let Some(Json::String(from)) = object.get("from").cloned() else {
            return Self::Value(Json::Object(object));
        };
        object.shift_remove("from");
        let wire = match from.rsplit_once('.') {
            Some((node, output)) if !is_node(&from) => Wire::new(node, Some(output)),
            _ => Wire::new(&from, None),
        };
        Self::Wire(Wire { unknown_keys: object, ..wire })
    }
}

/// Clamps coordinates to the range that the reader accepts, so that the saved file can be opened again.
fn within_canvas<const N: usize>(coordinates: [f32; N]) -> [f32; N] {
    coordinates.map(|number| number.clamp(-MAX_COORDINATE, MAX_COORDINATE))
}
