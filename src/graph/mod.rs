//! The document: nodes, values and wires as the user wrote them, whether or not they make sense.

mod comments;
mod edit;
mod embedded;
mod group;
mod history;
mod inline;
mod overrides;
mod read;
mod spans;
mod subgraph;
mod syntax;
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
pub use group::{Interface, PortRef};
pub use history::History;
pub use overrides::Override;
pub use spans::GraphPart;
pub use variant::Variant;

use crate::diagnostic::suggest;
use crate::source::Span;

/// The version of the graph file that this program writes, and the newest that it reads.
pub const VERSION: u64 = 2;
/// With the nodes inside groups counted.
pub const MAX_NODES: usize = 20_000;
/// Nothing on the canvas is further than this from its origin, along either axis.
const FURTHEST: f32 = 1e7;

/// Keys that this version does not know. They are saved again as they came.
type Extras = Map<String, Json>;

/// A graph file's content.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Graph {
    pub name: Option<String>,
    pub nodes: IndexMap<String, Node>,
    /// The id of the node whose image is the picture.
    pub output: Option<String>,
    /// Each node's top left corner on the canvas.
    pub layout: IndexMap<String, [f32; 2]>,
    pub comment_frames: Vec<CommentFrame>,
    pub variant: Option<Variant>,
    /// Set if the graph is a group.
    pub interface: Option<Interface>,
    pub embedded: Arc<Embedded>,
    extras: Extras,
    spans: Arc<spans::SpanMap>,
}

/// A titled box behind some nodes. It changes nothing in the picture.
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
    pub kind: String,
    pub inputs: IndexMap<String, Input>,
    pub bypass: bool,
    extras: Extras,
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
    /// `None` stands for the node's first output.
    pub output: Option<String>,
    extras: Extras,
}

impl Graph {
    /// Where `part` was written, if it came from a file or the command line.
    pub fn span(&self, part: GraphPart) -> Option<Span> {
        self.spans.find(part)
    }

    /// `stem`, or if a node has that id, the first free one of `stem_2`, `stem_3`, ...
    pub fn free_id(&self, stem: &str) -> String {
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let mut ids = std::iter::once(stem.to_owned()).chain(numbered);
        let is_orphan = |id: &String| self.variant.as_ref().is_some_and(|variant| variant.orphans.contains_key(id));
        ids.find(|id| !self.nodes.contains_key(id) && !is_orphan(id)).unwrap_or_default()
    }

    /// The end of a message about an id that no node has.
    pub fn suggest(&self, wrong: &str) -> String {
        suggest(wrong, self.nodes.keys().map(String::as_str))
    }

    /// Every wire, after the node and the input that it is plugged into.
    pub fn wires(&self) -> impl Iterator<Item = (&str, &str, &Wire)> {
        self.nodes.iter().flat_map(|(id, node)| node.wires().map(move |(input, wire)| (id.as_str(), input, wire)))
    }

    /// Why no node can be given this id, if none can.
    pub fn id_error(&self, id: &str) -> Option<String> {
        if id.is_empty() {
            Some("a node's id cannot be empty".to_owned())
        } else if self.nodes.contains_key(id) {
            Some(format!("there is already a node {id:?}"))
        } else {
            // Saved and read again, such a wire would lead from the new node.
            let is_taken = self.wires().any(|(_, _, wire)| wire.to_string() == id);
            is_taken.then(|| format!("{id:?} is how a wire names another node's output"))
        }
    }
}

impl Node {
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
        Self { node: node.to_owned(), output: output.map(str::to_owned), extras: Extras::new() }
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
    /// Reads a value or a wire. Ids may hold dots, so `is_node` says how to split `ID.OUTPUT`.
    fn from_json(json: Json, is_node: impl Fn(&str) -> bool) -> Self {
        let Json::Object(mut extras) = json else { return Self::Value(json) };
        let Some(Json::String(from)) = extras.get("from").cloned() else {
            return Self::Value(Json::Object(extras));
        };
        extras.shift_remove("from");
        let wire = match from.rsplit_once('.') {
            Some((node, output)) if !is_node(&from) => Wire::new(node, Some(output)),
            _ => Wire::new(&from, None),
        };
        Self::Wire(Wire { extras, ..wire })
    }
}
