//! The words by which a node type can be found: `@alias lerp, invert=one_minus`, and its choices and outputs.

use crate::library::ports::{Editor, Port};

/// Another word for a node type, or for one of its features.
#[derive(Clone, Debug, PartialEq)]
pub struct Alias {
    pub word: String,
    pub feature: Option<AliasTarget>,
}

/// One of the things that a node type can do.
#[derive(Clone, Debug, PartialEq)]
pub enum AliasTarget {
    Choice { input: String, choice: String },
    Output(String),
}

impl AliasTarget {
    pub fn name(&self) -> &str {
        match self {
            Self::Choice { choice: name, .. } | Self::Output(name) => name,
        }
    }

    /// The choices and, if there are several, the outputs.
    pub fn all(inputs: &[Port], outputs: &[Port]) -> Vec<Self> {
        let choices = inputs.iter().filter(|port| port.editor == Editor::Choice).flat_map(|port| {
            port.choices.iter().map(|choice| Self::Choice { input: port.name.clone(), choice: choice.clone() })
        });
        let outputs = outputs.iter().filter(|_| outputs.len() > 1).map(|port| Self::Output(port.name.clone()));
        choices.chain(outputs).collect()
    }
}
