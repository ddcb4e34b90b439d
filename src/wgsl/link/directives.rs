//! The `enable`, `requires` and `diagnostic` directives at the top of a file.
//!
//! In linked text they would follow another file's declarations, which WGSL forbids. So they are taken out, and the
//! linker acts on what they said.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::wgsl::syntax::{Kind, Tree};

#[derive(Debug, Default)]
pub struct Directives {
    pub bytes: Vec<Range<usize>>,
    pub enables_f16: bool,
}

impl Directives {
    /// Checks the directives that a file starts with.
    pub fn read(tree: &Tree) -> Result<Self, Diagnostic> {
        let mut directives = Self::default();
        let code = tree.root().children().filter(|node| node.kind() != Kind::Import);
        for directive in code.take_while(|node| node.kind() == Kind::Directive) {
            if !directive.text().ends_with(';') {
                return Err(Diagnostic::error("this directive lacks its ;").at(tree.source.at(directive.word_bytes())));
            }
            naga::front::wgsl::parse_str(directive.text()).map_err(|error| directive.error(error.message()))?;
            directives.enables_f16 |= directive.tokens().any(|word| word == "f16");
            directives.bytes.push(directive.bytes());
        }
        Ok(directives)
    }
}

/// The same type or literal with 32 bits, if `word` is one with 16. Many GPUs have no `f16`.
pub fn as_f32(word: &str) -> Option<String> {
    if word == "f16" {
        return Some("f32".to_owned());
    }
    let stem = word.strip_suffix('h')?;
    let is_type = matches!(stem.as_bytes(), [b'v', b'e', b'c', b'2'..=b'4'] | [b'm', b'a', b't', _, b'x', _]);
    (is_type || stem.starts_with(|c: char| c.is_ascii_digit())).then(|| format!("{stem}f"))
}
