//! The changes to a node file that both the source panel and the language server offer.

mod literals;
mod new_input;
#[cfg(test)]
mod tests;

pub use literals::{ColorLiteral, NumberLiteral};
pub use new_input::NewInput;

use crate::source::{line_end, line_ending, line_start};
use crate::wgsl::Patch;

/// Adds an `#include` line after the last one, or else at the top.
pub fn add_include(text: &str, directive: &str) -> Patch {
    let newline = line_ending(text);
    match text.rfind("#include").filter(|&at| line_start(text, at) == at) {
        Some(last) => Patch::insert(text[..line_end(text, last)].trim_end().len(), format!("{newline}{directive}")),
        None => Patch::insert(0, format!("{directive}{newline}{newline}")),
    }
}
