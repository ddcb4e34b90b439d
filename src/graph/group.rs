//! What makes a graph a group: which of its inputs and outputs show on the one node that stands for it.

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::{Map, Value as Json, json};

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(try_from = "Written")]
pub struct Interface {
    pub doc: String,
    pub category: Option<String>,
    /// Each with the inner inputs that it feeds. The first gives its type, range and default.
    pub inputs: IndexMap<String, Vec<PortRef>>,
    pub outputs: IndexMap<String, PortRef>,
}

/// An input or output of an inner node, written `ID.NAME`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct PortRef {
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

impl TryFrom<String> for PortRef {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.rsplit_once('.')
            .map(|(node, port)| Self::new(node, port))
            .ok_or(format!("{text:?} must be ID.NAME, such as rim.power"))
    }
}

impl PortRef {
    pub fn new(node: &str, port: &str) -> Self {
        Self { node: node.to_owned(), port: port.to_owned() }
    }

    pub(super) fn to_json(&self) -> Json {
        json!(format!("{}.{}", self.node, self.port))
    }
}

impl Interface {
    pub fn sockets_mut(&mut self) -> impl Iterator<Item = &mut PortRef> {
        self.inputs.values_mut().flatten().chain(self.outputs.values_mut())
    }

    /// The name under which an inner input shows on the outside.
    pub fn input_name(&self, socket: &PortRef) -> Option<&String> {
        self.inputs.iter().find(|(_, sockets)| sockets.contains(socket)).map(|(name, _)| name)
    }

    /// Shows an inner input or output on the outside, under the first free name like its own.
    pub fn expose(&mut self, socket: PortRef, is_output: bool) -> String {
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

    pub fn hide_inputs(&mut self, is_hidden: impl Fn(&PortRef) -> bool) {
        for sockets in self.inputs.values_mut() {
            sockets.retain(|socket| !is_hidden(socket));
        }
        self.inputs.retain(|_, sockets| !sockets.is_empty());
    }
}
