//! Allocates unique WGSL identifiers.

use std::collections::HashMap;

use naga::keywords::wgsl::{BUILTIN_IDENTIFIER_SET, RESERVED_SET};

/// The identifiers in use in one scope, each with the last numeric suffix that was tried for it.
#[derive(Clone, Debug, Default)]
pub struct NameAllocator(HashMap<String, usize>);

impl NameAllocator {
    /// Reserves exactly `name`. Returns false if it is already in use or is a WGSL built-in.
    pub fn reserve(&mut self, name: &str) -> bool {
        !is_built_in(name) && !self.0.contains_key(name) && self.0.insert(name.to_owned(), 1).is_none()
    }

    /// Reserves and returns a valid, unused identifier based on `label`, which may be any text.
    pub fn unique(&mut self, label: &str) -> String {
        let mut stem = ascii_words(label);
        if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
            stem.insert_str(0, "node_");
        }
        let mut name = stem.clone();
        while RESERVED_SET.contains(&name) || !self.reserve(&name) {
            let number = self.0.entry(stem.clone()).or_insert(1);
            *number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}

/// The runs of ASCII letters and digits in `label`, with underscores between.
pub fn ascii_words(label: &str) -> String {
    let words: Vec<&str> = label.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.join("_")
}

/// Whether WGSL itself declares a function or type of this name.
pub fn is_built_in(name: &str) -> bool {
    BUILTIN_IDENTIFIER_SET.contains(name)
}

#[cfg(test)]
mod tests {
    use super::NameAllocator;

    #[test]
    fn any_label_gives_a_unique_valid_identifier() {
        let mut names = NameAllocator::default();
        let identifiers =
            ["a b", "a-b", "a_b_2", "loop", "mix", "__x", "3d", "砂", "\"\n"].map(|label| names.unique(label));
        assert_eq!(identifiers, ["a_b", "a_b_2", "a_b_2_2", "loop_2", "mix_2", "x", "node_3d", "node_", "node__2"]);
    }
}
