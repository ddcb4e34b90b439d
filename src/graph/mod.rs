//! The graph document: nodes, values and wires as the user wrote them. They are not validated here.

mod comments;
mod edit;
mod embedded;
mod frames;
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
use serde_json::{Map, Value as Json};

pub use comments::with_comments;
pub use edit::Edit;
pub use embedded::Embedded;
pub use frames::CommentFrame;
pub use history::History;
pub use interface::{Interface, PortRef};
pub use overrides::Override;
pub use reroutes::Reroute;
pub use spans::GraphPart;
pub use variant::Variant;

use crate::diagnostic::suggest;
use crate::source::Span;

/// The version of the graph file that this program writes, and the newest that it reads.
pub const VERSION: u64 = 3;
/// The most nodes that a graph may have, counting those inside groups.
pub const MAX_NODES: usize = 20_000;
/// The most pixels along a side of a picture.
pub const MAX_SIDE: u32 = 8192;
/// The longest shot, in seconds.
pub const MAX_DURATION: f32 = 86_400.0;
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
    /// The shot's length in seconds.
    pub duration: Option<f32>,
    /// The shot's width and height in pixels.
    pub size: Option<[u32; 2]>,
    /// Each node's top left corner on the canvas. A graph without any is arranged automatically.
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
    /// Two or more, into an input that takes a list.
    Wires(Vec<Wire>),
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
    /// The size of a picture, unless another is asked for.
    pub fn shot_size(&self) -> [u32; 2] {
        self.size.unwrap_or([1280, 720])
    }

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
    pub fn new(type_name: String) -> Self {
        Self { type_name, ..Self::default() }
    }

    pub fn wires_mut(&mut self) -> impl Iterator<Item = &mut Wire> {
        self.inputs.values_mut().flat_map(|input| match input {
            Input::Value(_) => &mut [],
            Input::Wire(wire) => std::slice::from_mut(wire),
            Input::Wires(wires) => &mut wires[..],
        })
    }

    pub fn wires(&self) -> impl Iterator<Item = (&str, &Wire)> {
        self.inputs.iter().flat_map(|(name, input)| input.wires().iter().map(|wire| (name.as_str(), wire)))
    }

    /// See [`Input::map_wires`].
    fn map_wires(&mut self, replace: impl Fn(&Wire) -> Option<Input>) {
        let update = |input: &mut Input| input.map_wires(&replace).map(|new| *input = new).is_some();
        self.inputs.retain(|_, input| input.wires().is_empty() || update(input));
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
    /// `None` if there are no wires.
    pub fn of_wires(mut wires: Vec<Wire>) -> Option<Self> {
        if wires.len() > 1 { Some(Self::Wires(wires)) } else { wires.pop().map(Self::Wire) }
    }

    pub fn wires(&self) -> &[Wire] {
        match self {
            Self::Value(_) => &[],
            Self::Wire(wire) => std::slice::from_ref(wire),
            Self::Wires(wires) => wires,
        }
    }

    /// The input with each wire replaced, or `None` if none is left. A value can replace only a single wire.
    fn map_wires(&self, replace: impl Fn(&Wire) -> Option<Self>) -> Option<Self> {
        match self {
            Self::Value(_) => Some(self.clone()),
            Self::Wire(wire) => replace(wire),
            Self::Wires(wires) => {
                Self::of_wires(wires.iter().filter_map(replace).flat_map(|new| new.wires().to_vec()).collect())
            }
        }
    }

    /// Parses a value, a wire or a list of wires. Ids may contain dots, so `is_node` tells `ID` from `ID.OUTPUT`.
    fn from_json(json: Json, is_node: impl Fn(&str) -> bool) -> Self {
        let wire = |json: &Json| {
            let from = json.get("from")?.as_str()?;
            let wire = match from.rsplit_once('.') {
                Some((node, output)) if !is_node(from) => Wire::new(node, Some(output)),
                _ => Wire::new(from, None),
            };
            let mut unknown_keys = json.as_object()?.clone();
            unknown_keys.shift_remove("from");
            Some(Wire { unknown_keys, ..wire })
        };
        let items = json.as_array().map_or(std::slice::from_ref(&json), Vec::as_slice);
        items.iter().map(wire).collect::<Option<_>>().and_then(Self::of_wires).unwrap_or(Self::Value(json))
    }
}

/// Clamps coordinates to the range that the reader accepts, so that the saved file can be opened again.
fn within_canvas<const N: usize>(coordinates: [f32; N]) -> [f32; N] {
    coordinates.map(|number| number.clamp(-MAX_COORDINATE, MAX_COORDINATE))
}
