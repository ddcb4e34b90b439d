//! Names, comments and numbers from a graph, as source code in any language can hold them.

use indexmap::IndexSet;

use crate::wgsl::{Tree, ascii_words};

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

/// The comments of `tree` that name a licence or a copyright, as `//` lines. A translation has none of its comments.
pub fn licence_notices(tree: &Tree) -> String {
    let is_notice =
        |block: &&str| ["copyright", "licence", "license", "©"].iter().any(|word| block.to_lowercase().contains(word));
    let notices: IndexSet<&str> = tree.comment_blocks().map(|block| &tree.text()[block]).filter(is_notice).collect();
    let lines = notices.into_iter().flat_map(str::lines).map(|line| line.trim().trim_matches(['/', '*']).trim());
    lines.filter(|line| !line.is_empty()).map(|line| format!("// {}\n", comment(line))).collect()
}

/// Float literals, with commas between.
pub fn floats(numbers: impl IntoIterator<Item = f32>) -> String {
    numbers.into_iter().map(|number| format!("{number:?}")).collect::<Vec<_>>().join(", ")
}
