//! `--set ID.INPUT=VALUE`: a change to a graph, given on the command line.

use std::str::FromStr;
use std::sync::Arc;

use serde_json::Value as Json;

use super::{Graph, GraphPart, Input};
use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// A parsed `ID.INPUT=VALUE`.
#[derive(Clone, Debug)]
pub struct Override {
    source: Arc<Source>,
    id: String,
    input: String,
    value: Json,
}

impl FromStr for Override {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('=').and_then(|(target, value)| Some((target.rsplit_once('.')?, value)));
        let ((id, input), value) = parts.ok_or("expected ID.INPUT=VALUE, such as rim.power=3")?;
        Ok(Self {
            source: Source::new("--set", text),
            id: id.to_owned(),
            input: input.to_owned(),
            value: serde_json::from_str(value).unwrap_or_else(|_| value.into()),
        })
    }
}

impl Override {
    /// The id of the node, and the name of its input.
    pub fn target(&self) -> [&str; 2] {
        [&self.id, &self.input]
    }

    pub fn apply(&self, graph: &mut Graph) -> Result<(), Diagnostic> {
        let Self { source, id, input, value } = self;
        let equals_offset = id.len() + 1 + input.len();
        let name_span = source.at(id.len() + 1..equals_offset);
        let value_span = source.at(equals_offset + 1..source.text.len());
        let new_input = Input::from_json(value.clone(), |id| graph.nodes.contains_key(id));
        let Some(node) = graph.nodes.get_mut(id) else {
            let message = format!("there is no node {id:?}{}", graph.suggest(id));
            return Err(Diagnostic::error(message).at(source.at(0..id.len())));
        };
        if input == "bypass" {
            let not_a_bool = || Diagnostic::error("\"bypass\" must be true or false").at(value_span).on_node(id);
            node.bypass = value.as_bool().ok_or_else(not_a_bool)?;
            return Ok(());
        }
        node.set(input.clone(), Some(new_input));
        let spans = Arc::make_mut(&mut graph.spans);
        spans.record(GraphPart::InputName(id.clone(), input.clone()), name_span);
        spans.record(GraphPart::InputValue(id.clone(), input.clone()), value_span);
        Ok(())
    }
}
