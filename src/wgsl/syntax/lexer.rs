//! Splits WGSL into tokens, for the parser and for highlighting.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Number,
    /// One character, or `::`.
    Punctuation,
    Comment,
    /// A `/*` that is never closed.
    UnclosedComment,
    /// From `#` to the end of the line.
    Directive,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub bytes: Range<usize>,
}

impl Token {
    /// Whether it is neither a comment nor a directive.
    pub fn is_code(&self) -> bool {
        matches!(self.kind, TokenKind::Word | TokenKind::Number | TokenKind::Punctuation)
    }
}

pub fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let rest = text[end..].trim_start();
        let start = text.len() - rest.len();
        let until = |stop: fn(char) -> bool| rest.find(stop).unwrap_or(rest.len());
        let (kind, length) = match rest.chars().next()? {
            '/' if rest.starts_with("//") => (TokenKind::Comment, until(is_line_break)),
            '/' if rest.starts_with("/*") => block_comment(rest),
            ':' if rest.starts_with("::") => (TokenKind::Punctuation, 2),
            '#' => (TokenKind::Directive, until(is_line_break)),
            _ if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) => {
                (TokenKind::Number, number_length(rest))
            }
            first if is_identifier_char(first) => (TokenKind::Word, until(|c| !is_identifier_char(c))),
            other => (TokenKind::Punctuation, other.len_utf8()),
        };
        end = start + length;
        Some(Token { kind, bytes: start..end })
    })
}

#[rustfmt::skip]
pub fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "alias" | "break" | "case" | "const" | "const_assert" | "continue" | "continuing" | "default" | "discard" | "else"
            | "false" | "fn" | "for" | "if" | "import" | "let" | "loop" | "override" | "return" | "struct" | "switch" | "true" | "var"
            | "while"
    )
}

fn number_length(text: &str) -> usize {
    let exponent = if text.starts_with("0x") || text.starts_with("0X") { ['p', 'P'] } else { ['e', 'E'] };
    let is_part = |&(at, c): &(usize, char)| {
        is_identifier_char(c) || c == '.' || matches!(c, '+' | '-') && text[..at].ends_with(exponent)
    };
    text.char_indices().find(|place| !is_part(place)).map_or(text.len(), |(at, _)| at)
}

fn is_line_break(c: char) -> bool {
    matches!(c, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_identifier_char(c: char) -> bool {
    c == '_' || c.is_ascii_alphanumeric() || !(c.is_ascii() || c.is_whitespace())
}

/// WGSL's block comments nest.
fn block_comment(text: &str) -> (TokenKind, usize) {
    let mut depth = 1_usize;
    let mut at = 2;
    while depth > 0 {
        match text.as_bytes()[at..] {
            [] => return (TokenKind::UnclosedComment, at),
            [b'/', b'*', ..] => {
                depth += 1;
                at += 2;
            }
            [b'*', b'/', ..] => {
                depth -= 1;
                at += 2;
            }
            _ => at += 1,
        }
    }
    (TokenKind::Comment, at)
}
