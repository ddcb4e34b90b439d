//! What makes a graph a group: which of its inputs and outputs show on the one node that stands for it.

use std::sync::Arc;

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::{Map, Value as Json, json};

use super::{Graph, Input, Spot, Wire};

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(try_from = "Written")]
pub struct Interface {
    pub doc: String,
    pub category: Option<String>,
    /// Each with the inner inputs that it feeds. The first gives its type, range and default.
    pub inputs: IndexMap<String, Vec<Socket>>,
    pub outputs: IndexMap<String, Socket>,
}

/// An input or output of an inner node, written `ID.NAME`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Socket {
    pub node: String,
    pub port: String,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    doc: String,
    category: Option<String>,
    inputs: Map<String, Json>,
    outputs: Map<String, Json>,
}

impl TryFrom<Written> for Interface {
    type Error = serde_json::Error;

    fn try_from(Written { doc, category, inputs, outputs }: Written) -> Result<Self, Self::Error> {
        fn each<T: serde::de::DeserializeOwned>(entries: Map<String, Json>) -> serde_json::Result<IndexMap<String, T>> {
            entries.into_iter().map(|(name, json)| Ok((name, serde_json::from_value(json)?))).collect()
        }
        Ok(Self { doc, category, inputs: each(inputs)?, outputs: each(outputs)? })
    }
}

impl TryFrom<String> for Socket {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.rsplit_once('.')
            .map(|(node, port)| Self::new(node, port))
            .ok_or(format!("{text:?} must be ID.NAME, such as rim.power"))
    }
}

impl Socket {
    pub fn new(node: &str, port: &str) -> Self {
        Self { node: node.to_owned(), port: port.to_owned() }
    }

    pub(super) fn to_json(&self) -> Json {
        json!(format!("{}.{}", self.node, self.port))
    }
}

impl Interface {
    pub fn sockets_mut(&mut self) -> impl Iterator<Item = &mut Socket> {
        self.inputs.values_mut().flatten().chain(self.outputs.values_mut())
    }

    /// The name under which an inner input shows on the outside.
    pub fn input_name(&self, socket: &Socket) -> Option<&String> {
        self.inputs.iter().find(|(_, sockets)| sockets.contains(socket)).map(|(name, _)| name)
    }

    /// Shows an inner input or output on the outside, under the first free name like its own.
    pub fn expose(&mut self, socket: Socket, is_output: bool) -> String {
        let is_free =
            |name: &String| if is_output { !self.outputs.contains_key(name) } else { !self.inputs.contains_key(name) };
        let long = format!("{}_{}", socket.node, socket.port).replace('.', "_");
        let numbered = (2..).map(|number| format!("{long}_{number}"));
        // Many nodes have a `color` or a `strength`, so such a name alone would not say whose it is.
        let short = Some(socket.port.clone())
            .filter(|name| !matches!(name.as_str(), "a" | "b" | "color" | "strength" | "power" | "scale" | "value"));
        let name = short.into_iter().chain([long.clone()]).chain(numbered).find(is_free).unwrap_or_default();
        if is_output {
            self.outputs.insert(name.clone(), socket);
        } else {
            self.inputs.insert(name.clone(), vec![socket]);
        }
        name
    }

    pub fn hide_inputs(&mut self, is_hidden: impl Fn(&Socket) -> bool) {
        self.inputs.values_mut().for_each(|sockets| sockets.retain(|socket| !is_hidden(socket)));
        self.inputs.retain(|_, sockets| !sockets.is_empty());
    }
}

impl Graph {
    /// Puts the nodes of `group` in place of the node `id`, each with `prefix` before its own id, and
    /// returns the wire that now leads from each of the group's outputs.
    pub fn inline(&mut self, id: &str, group: &Graph, prefix: &str) -> IndexMap<String, Wire> {
        let (Some(instance), Some(interface)) = (self.nodes.shift_remove(id), &group.interface) else {
            return IndexMap::new();
        };
        let mut inner = group.clone();
        inner.rename_all(|own| self.free_id(&format!("{prefix}{own}")));
        let Interface { inputs, outputs, .. } = inner.interface.take().unwrap_or_else(|| interface.clone());
        let places = Arc::make_mut(&mut self.places);
        places.absorb(&inner.places);
        for (name, input) in &instance.inputs {
            for Socket { node, port } in inputs.get(name).into_iter().flatten() {
                inner.nodes.get_mut(node).into_iter().for_each(|node| node.set(port.clone(), Some(input.clone())));
                let written = places.find(Spot::InputValue(id.to_owned(), name.clone()));
                written
                    .into_iter()
                    .for_each(|place| places.record(Spot::InputValue(node.clone(), port.clone()), place));
            }
        }
        if !group.embedded.files.is_empty() {
            Arc::make_mut(&mut self.embedded).files.extend(group.embedded.files.clone());
        }
        self.nodes.extend(inner.nodes);
        let wires: IndexMap<String, Wire> =
            outputs.into_iter().map(|(name, socket)| (name, Wire::new(&socket.node, Some(&socket.port)))).collect();
        self.replace_wires_from(id, |output| {
            output.map_or(wires.values().next(), |name| wires.get(name)).cloned().map(Input::Wire)
        });
        if self.output.as_deref() == Some(id) {
            self.output = wires.values().next().map(|wire| wire.node.clone());
        }
        wires
    }

    /// Gives each input that is wired from the node `id` what `replace` returns for the output's name.
    pub fn replace_wires_from(&mut self, id: &str, replace: impl Fn(Option<&str>) -> Option<Input>) {
        for node in self.nodes.values_mut() {
            node.inputs.retain(|_, input| match input {
                Input::Wire(wire) if wire.node == id => {
                    replace(wire.output.as_deref()).map(|new| *input = new).is_some()
                }
                _ => true,
            });
        }
    }

    /// `rename` must give no two nodes the same id.
    pub fn rename_all(&mut self, rename: impl Fn(&str) -> String) {
        self.nodes = std::mem::take(&mut self.nodes).into_iter().map(|(id, node)| (rename(&id), node)).collect();
        self.layout = std::mem::take(&mut self.layout).into_iter().map(|(id, at)| (rename(&id), at)).collect();
        let sources = self.nodes.values_mut().flat_map(|node| node.wires_mut()).map(|wire| &mut wire.node);
        let sockets = self.interface.iter_mut().flat_map(Interface::sockets_mut).map(|socket| &mut socket.node);
        sources.chain(sockets).chain(&mut self.output).for_each(|id| *id = rename(id));
        self.places = Arc::new(self.places.renamed(rename));
    }
}
