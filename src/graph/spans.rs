//! Remembers where each part of a graph was written, for messages.

use std::collections::HashMap;

use crate::source::Span;

/// A part of a graph that a message can point at.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum GraphPart {
    Start,
    Output,
    Interface,
    Node(String),
    Kind(String),
    InputName(String, String),
    InputValue(String, String),
}

#[derive(Clone, Debug, Default)]
pub struct SpanMap(HashMap<GraphPart, Span>);

impl SpanMap {
    pub fn record(&mut self, part: GraphPart, span: Span) {
        self.0.insert(part, span);
    }

    /// Takes in the places of another graph's nodes.
    pub fn absorb(&mut self, other: &Self) {
        let of_nodes = other
            .0
            .iter()
            .filter(|(part, _)| !matches!(part, GraphPart::Start | GraphPart::Output | GraphPart::Interface));
        self.0.extend(of_nodes.map(|(part, span)| (part.clone(), span.clone())));
    }

    pub fn renamed(&self, rename: impl Fn(&str) -> String) -> Self {
        let mut parts: Vec<(GraphPart, Span)> = self.0.clone().into_iter().collect();
        for (part, _) in &mut parts {
            if let GraphPart::Node(id)
            | GraphPart::Kind(id)
            | GraphPart::InputName(id, _)
            | GraphPart::InputValue(id, _) = part
            {
                *id = rename(id);
            }
        }
        Self(parts.into_iter().collect())
    }

    pub fn find(&self, part: GraphPart) -> Option<Span> {
        self.0.get(&part).cloned()
    }
}

/// Two graphs with the same content are the same graph, wherever they were read from.
impl PartialEq for SpanMap {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
