//! Finds the strings of a JSON text that may be half written, each with the keys that lead to it.

use std::ops::Range;

/// Deeper strings are left out: completion needs none, and each would copy all the keys above it.
const MAX_DEPTH: usize = 8;

pub struct JsonString<'a> {
    /// The keys from the root down. Those of a value end with its own key. Lists add none.
    pub keys: Vec<&'a str>,
    pub is_key: bool,
    /// Without the quotes.
    pub bytes: Range<usize>,
}

/// A string that is not closed ends with its line.
pub fn json_strings(text: &str) -> Vec<JsonString<'_>> {
    // For each bracket that is open, whether it is an object's, and the key whose value is being read.
    let mut open: Vec<(bool, Option<&str>)> = Vec::new();
    let mut strings = Vec::new();
    let mut at = 0;
    while let Some(character) = text[at..].chars().next() {
        let rest = &text[at..];
        let until = |end: &str| rest.find(end).map_or(rest.len(), |length| length + end.len());
        let mut length = character.len_utf8();
        match character {
            '/' if rest.starts_with("//") => length = until("\n"),
            '/' if rest.starts_with("/*") => length = until("*/"),
            '{' | '[' => open.push((character == '{', None)),
            '}' | ']' => _ = open.pop(),
            ',' => _ = open.last_mut().map(|(_, key)| key.take()),
            '"' => {
                let mut is_escaped = false;
                let mut parts = rest[1..].split(|c| {
                    let ends = matches!(c, '\n' | '\r') || c == '"' && !is_escaped;
                    is_escaped = c == '\\' && !is_escaped;
                    ends
                });
                let content = parts.next().unwrap_or_default();
                length = (content.len() + 2).min(rest.len());
                // The comma before a key may still be missing.
                let follows_colon = text[..at].trim_end().ends_with(':');
                let is_key = open.last().is_some_and(|(is_object, _)| *is_object) && !follows_colon;
                let owners = &open[..open.len() - usize::from(is_key)];
                if owners.len() <= MAX_DEPTH {
                    let keys = owners.iter().filter_map(|(_, key)| *key).collect();
                    strings.push(JsonString { keys, is_key, bytes: at + 1..at + 1 + content.len() });
                }
                if let Some((_, key)) = open.last_mut().filter(|_| is_key) {
                    *key = Some(content);
                }
            }
            _ => {}
        }
        at += length;
    }
    strings
}
