//! The `enable`, `requires` and `diagnostic` directives at the top of a file.
//!
//! In linked text they would follow another file's declarations, which WGSL forbids. So they are taken out, and the
//! linker acts on what they said.

use std::ops::Range;
use std::sync::Arc;

use super::lexer::Token;
use crate::diagnostic::Diagnostic;
use crate::source::Source;

#[derive(Debug, Default)]
pub struct Directives {
    pub bytes: Vec<Range<usize>>,
    pub enables_f16: bool,
    /// Whether derivatives may be taken within a branch. Only browsers ask.
    pub allows_non_uniform_derivatives: bool,
}

impl Directives {
    /// Checks the directives that `tokens` start with, and removes them.
    pub fn take(source: &Arc<Source>, tokens: &mut Vec<Token>) -> Result<Self, Diagnostic> {
        let text = |token: &Token| &source.text[token.bytes.clone()];
        let mut directives = Self::default();
        let mut taken = 0;
        for statement in tokens.split_inclusive(|token| text(token) == ";") {
            if !matches!(text(&statement[0]), "enable" | "requires" | "diagnostic") {
                break;
            }
            let bytes = statement[0].bytes.start..statement[statement.len() - 1].bytes.end;
            let words: Vec<&str> = statement.iter().map(text).collect();
            if words.contains(&"{") || words.contains(&"=") {
                return Err(Diagnostic::error("this directive lacks its ;").at(source.at(statement[0].bytes.clone())));
            }
            if let Err(error) = naga::front::wgsl::parse_str(&source.text[bytes.clone()]) {
                return Err(Diagnostic::error(error.message()).at(source.at(bytes)));
            }
            directives.enables_f16 |= words.contains(&"f16");
            directives.allows_non_uniform_derivatives |=
                words.contains(&"derivative_uniformity") && !words.contains(&"error");
            directives.bytes.push(bytes);
            taken += statement.len();
        }
        tokens.drain(..taken);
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
