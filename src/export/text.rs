//! Makes text from a graph harmless in the files that are written from it.

/// ASCII letters, digits and single underscores, starting with a letter.
pub fn identifier(label: &str) -> String {
    let words: Vec<&str> = label.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let joined = words.join("_");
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
