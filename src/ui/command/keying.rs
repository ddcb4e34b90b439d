//! The edits that set and remove an input's keyframes.

use serde_json::Value as Json;

use crate::graph::{Edit, Input};
use crate::library::{Keyframes, Port, PortDefault};
use crate::session::Document;

/// One input of the open graph, at the timeline's time.
pub struct AnimatedInput<'a> {
    pub id: &'a str,
    pub port: &'a Port,
    /// The input's value or keyframes, from the graph or else the default.
    pub json: &'a Json,
    pub time: f32,
}

impl<'a> AnimatedInput<'a> {
    /// `None` if the input is wired, or has no value.
    pub fn find(document: &'a Document, id: &'a str, input: &str, time: f32) -> Option<Self> {
        let port = document.node_type_of(id)?.port(input)?;
        let json = unwired_value(port, document.graph().nodes.get(id)?.inputs.get(input))?;
        Some(Self { id, port, json, time })
    }

    /// `None` unless the input has keyframes that are well formed.
    pub fn keys(&self) -> Option<Keyframes<Json>> {
        Keyframes::parse(self.json)?.ok()
    }

    pub fn has_key_now(&self) -> bool {
        self.keys().is_some_and(|keys| keys.find(self.key_time()).is_some())
    }

    /// The input's value at `self.time`, without keyframes. Invalid keyframes are returned as they are.
    pub fn current(&self) -> Json {
        let (Some(keys), Ok(value)) = (self.keys(), self.port.read_at(self.json, self.time)) else {
            return self.json.clone();
        };
        keys.find(self.key_time())
            .map_or_else(|| self.port.write(value.ty, value.numbers()), |key| keys.list()[key].1.clone())
    }

    /// Sets a keyframe at `self.time` if the input has keyframes, and otherwise replaces its value.
    pub fn set(&self, value: Json) -> Edit {
        if self.keys().is_some() { self.set_key(value) } else { self.replace(value) }
    }

    pub fn set_key(&self, value: Json) -> Edit {
        let mut keys = self.keys().unwrap_or_else(|| Keyframes::new(self.key_time(), value.clone()));
        keys.set(self.key_time(), value);
        self.replace(keys.to_json())
    }

    /// Adds a key with the current value, or removes the one at this time.
    pub fn toggle_key(&self) -> Edit {
        match self.keys().and_then(|keys| Some((keys.find(self.key_time())?, keys))) {
            Some((index, keys)) => self.replace(keys.without(index)),
            None => self.set_key(self.current()),
        }
    }

    pub fn replace(&self, json: Json) -> Edit {
        Edit::set(self.id, &self.port.name, Some(Input::Value(json)))
    }

    /// The time of a key within a few milliseconds, or else the time in hundredths of a second.
    fn key_time(&self) -> f64 {
        let time = f64::from(self.time);
        let near = self.keys().and_then(|keys| keys.times().find(|key| (key - time).abs() < 0.005));
        near.unwrap_or((time * 100.0).round() / 100.0)
    }
}

/// The value that an input is `given`, or else its default. `None` if it is wired, or has neither.
pub fn unwired_value<'a>(port: &'a Port, given: Option<&'a Input>) -> Option<&'a Json> {
    match (given, &port.default) {
        (Some(Input::Value(json)), _) | (None, PortDefault::Value(json)) => Some(json),
        _ => None,
    }
}
