//! The source location of each part of a graph, for diagnostics.

use std::collections::HashMap;

use crate::source::Span;

/// A part of a graph that a diagnostic can point at. The strings are a node id and an input name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum GraphPart {
    /// The file's opening brace.
    Start,
    Output,
    Interface,
    Node(String),
    /// The value of a node's `"type"`.
    NodeType(String),
    InputName(String, String),
    InputValue(String, String),
}

#[derive(Clone, Debug, Default)]
pub struct SpanMap(HashMap<GraphPart, Span>);

impl SpanMap {
    pub fn record(&mut self, part: GraphPart, span: Span) {
        self.0.insert(part, span);
    }

    /// Copies the spans of another graph's nodes into this map.
    pub fn extend_with_nodes(&mut self, other: &Self) {
        let is_global = |part: &GraphPart| matches!(part, GraphPart::Start | GraphPart::Output | GraphPart::Interface);
        self.0.extend(other.0.clone().into_iter().filter(|(part, _)| !is_global(part)));
    }

    pub fn renamed(&self, rename: impl Fn(&str) -> String) -> Self {
        let mut parts: Vec<(GraphPart, Span)> = self.0.clone().into_iter().collect();
        for (part, _) in &mut parts {
            if let GraphPart::Node(id)
            | GraphPart::NodeType(id)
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

/// Always equal, so that comparing two graphs ignores where they were read from.
impl PartialEq for SpanMap {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
