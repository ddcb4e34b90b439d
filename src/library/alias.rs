//! The words by which a node type can be found: `@alias lerp, invert=one_minus`, and its choices and outputs.

use super::doc_comment::DocComment;
use super::{Port, Type};
use crate::diagnostic::{Diagnostic, Severity};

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
        let choices = inputs.iter().filter(|port| port.ty == Type::Choice).flat_map(|port| {
            port.choices.iter().map(|choice| Self::Choice { input: port.name.clone(), choice: choice.clone() })
        });
        let outputs = outputs.iter().filter(|_| outputs.len() > 1).map(|port| Self::Output(port.name.clone()));
        choices.chain(outputs).collect()
    }
}

/// The aliases in a node's comment. One for a feature that it lacks is left out, with a warning.
pub fn read(comment: &DocComment, inputs: &[Port], outputs: &[Port], warnings: &mut Vec<Diagnostic>) -> Vec<Alias> {
    let features = AliasTarget::all(inputs, outputs);
    let mut aliases = Vec::new();
    for tag in comment.tags("@alias") {
        for entry in tag.value.split(',').filter(|entry| !entry.trim().is_empty()) {
            let (word, name) = entry.split_once('=').map_or((entry, None), |(word, name)| (word, Some(name.trim())));
            match (name, features.iter().find(|feature| Some(feature.name()) == name)) {
                (Some(name), None) => {
                    warnings.push(
                        tag.error(format!("names {name:?}, which is no choice or output"))
                            .with_severity(Severity::Warning),
                    );
                }
                (_, feature) => aliases.push(Alias { word: word.trim().to_owned(), feature: feature.cloned() }),
            }
        }
    }
    aliases
}
