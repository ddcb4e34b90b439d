//! Names, comments and numbers from a graph, as source code in any language can hold them.

use crate::wgsl::ascii_words;

/// ASCII letters, digits and single underscores, starting with a letter.
pub fn identifier(label: &str) -> String {
    let joined = ascii_words(label);
    match joined.chars().next() {
        Some(first) if first.is_ascii_alphabetic() => joined,
        Some(_) => format!("n{joined}"),
        None => "unnamed".to_owned(),
    }
}

/// Text that stays within a comment of either kind, in any of the languages.
pub fn comment(text: &str) -> String {
    // A backslash would continue a line, and rustc refuses the marks that change the direction of text.
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\\' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.replace(is_unsafe, " ").replace("*/", "* /").replace("/*", "/ *")
}

/// Float literals, with commas between.
pub fn floats(numbers: impl IntoIterator<Item = f32>) -> String {
    numbers.into_iter().map(|number| format!("{number:?}")).collect::<Vec<_>>().join(", ")
}
