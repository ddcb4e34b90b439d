//! A group's interface: the inner inputs and outputs that are exposed as ports of the group node.

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::{Map, Value as Json, json};

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(try_from = "InterfaceJson")]
pub struct Interface {
    pub doc: String,
    pub category: Option<String>,
    /// Each exposed input, with the inner inputs that it sets. The first of them gives its type, range and default.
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
struct InterfaceJson {
    doc: String,
    category: Option<String>,
    inputs: Map<String, Json>,
    outputs: Map<String, Json>,
}

impl TryFrom<InterfaceJson> for Interface {
    type Error = serde_json::Error;

    fn try_from(InterfaceJson { doc, category, inputs, outputs }: InterfaceJson) -> Result<Self, Self::Error> {
        fn deserialize_values<T: serde::de::DeserializeOwned>(
            entries: Map<String, Json>,
        ) -> serde_json::Result<IndexMap<String, T>> {
            entries.into_iter().map(|(name, json)| Ok((name, serde_json::from_value(json)?))).collect()
        }
        Ok(Self { doc, category, inputs: deserialize_values(inputs)?, outputs: deserialize_values(outputs)? })
    }
}

impl TryFrom<String> for PortRef {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let (node, port) = text.rsplit_once('.').ok_or(format!("{text:?} must be ID.NAME, such as rim.power"))?;
        Ok(Self::new(node, port))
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
    pub fn ports_mut(&mut self) -> impl Iterator<Item = &mut PortRef> {
        self.inputs.values_mut().flatten().chain(self.outputs.values_mut())
    }

    /// The name under which an inner input is exposed, if it is.
    pub fn input_name(&self, port_ref: &PortRef) -> Option<&String> {
        self.inputs.iter().find(|(_, port_refs)| port_refs.contains(port_ref)).map(|(name, _)| name)
    }

    /// Exposes an inner input or output under an unused name based on the port's name, and returns that name.
    pub fn expose(&mut self, port_ref: PortRef, is_output: bool) -> String {
        let is_unused =
            |name: &String| if is_output { !self.outputs.contains_key(name) } else { !self.inputs.contains_key(name) };
        let qualified = format!("{}_{}", port_ref.node, port_ref.port).replace('.', "_");
        let numbered = (2..).map(|number| format!("{qualified}_{number}"));
        // Many nodes have a port called `color` or `strength`, so such names always get the node's id as a prefix.
        let unqualified = Some(port_ref.port.clone())
            .filter(|name| !matches!(name.as_str(), "a" | "b" | "color" | "strength" | "power" | "scale" | "value"));
        let name =
            unqualified.into_iter().chain([qualified.clone()]).chain(numbered).find(is_unused).unwrap_or_default();
        if is_output {
            self.outputs.insert(name.clone(), port_ref);
        } else {
            self.inputs.insert(name.clone(), vec![port_ref]);
        }
        name
    }

    pub fn hide_inputs(&mut self, is_hidden: impl Fn(&PortRef) -> bool) {
        for port_refs in self.inputs.values_mut() {
            port_refs.retain(|port_ref| !is_hidden(port_ref));
        }
        self.inputs.retain(|_, port_refs| !port_refs.is_empty());
    }
}
