//! Working with several looks: telling them apart, blending them, exploring near one, matching a picture.

mod blend;
mod diff;
mod fit;
mod impression;
mod knobs;
mod sweep;
#[cfg(test)]
mod tests;

pub use blend::{blend, is_wired_alike};
pub use diff::differences;
pub use fit::{Fit, fit};
pub use impression::Target;
pub use knobs::{Knob, nearby};
pub use sweep::{Axis, sweep};

use crate::graph::{Input, Node};
use crate::library::{Fallback, Port};

/// What an input holds, with its default if it is left out and has one.
fn held(node: &Node, port: &Port) -> Option<Input> {
    let default = || if let Fallback::Value(json) = &port.default { Some(Input::Value(json.clone())) } else { None };
    node.inputs.get(&port.name).cloned().or_else(default)
}
