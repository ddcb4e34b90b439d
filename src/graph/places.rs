//! Remembers where each part of a graph was written, for messages.

use std::collections::HashMap;

use crate::source::Place;

/// A part of a graph that a message can point at.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spot {
    Start,
    Output,
    Interface,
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

    /// Takes in the places of another graph's nodes.
    pub fn absorb(&mut self, other: &Self) {
        let of_nodes = other.0.iter().filter(|(spot, _)| !matches!(spot, Spot::Start | Spot::Output | Spot::Interface));
        self.0.extend(of_nodes.map(|(spot, place)| (spot.clone(), place.clone())));
    }

    pub fn renamed(&self, rename: impl Fn(&str) -> String) -> Self {
        let mut spots: Vec<(Spot, Place)> = self.0.clone().into_iter().collect();
        for (spot, _) in &mut spots {
            if let Spot::Node(id) | Spot::Kind(id) | Spot::InputName(id, _) | Spot::InputValue(id, _) = spot {
                *id = rename(id);
            }
        }
        Self(spots.into_iter().collect())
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
