//! Remembers where each part of a graph was written, for messages.

use std::collections::HashMap;

use crate::source::Place;

/// A part of a graph that a message can point at.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spot {
    Start,
    Output,
    Node(String),
    Kind(String),
    InputName(String, String),
    InputValue(String, String),
}

#[derive(Clone, Debug, Default)]
pub struct Places(HashMap<Spot, Place>);

impl Places {
    pub fn record(&mut self, spot: Spot, place: Place) {
        self.0.insert(spot, place);
    }

    pub fn find(&self, spot: Spot) -> Option<Place> {
        self.0.get(&spot).cloned()
    }
}

/// Two graphs with the same content are the same graph, wherever they were read from.
impl PartialEq for Places {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
