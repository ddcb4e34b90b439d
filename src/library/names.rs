//! Hands out WGSL identifiers that clash with nothing.

use std::collections::HashMap;

use naga::keywords::wgsl::{BUILTIN_IDENTIFIER_SET, RESERVED_SET};

/// The identifiers in use in one scope, each with the last number that was added to it.
#[derive(Clone, Debug, Default)]
pub struct Names(HashMap<String, usize>);

impl Names {
    /// Takes `name` as it is, unless it is in use or is one of WGSL's own.
    pub fn claim(&mut self, name: &str) -> bool {
        !is_built_in(name) && !self.0.contains_key(name) && self.0.insert(name.to_owned(), 1).is_none()
    }

    /// Takes the free identifier that is most like `wish`, which may be any text.
    pub fn fresh(&mut self, wish: &str) -> String {
        let words: Vec<&str> =
            wish.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let mut stem = words.join("_");
        if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
            stem.insert_str(0, "node_");
        }
        let mut name = stem.clone();
        while RESERVED_SET.contains(&name) || !self.claim(&name) {
            let number = self.0.entry(stem.clone()).or_insert(1);
            *number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}

/// Whether WGSL itself declares a function or type of this name.
pub fn is_built_in(name: &str) -> bool {
    BUILTIN_IDENTIFIER_SET.contains(name)
}

#[cfg(test)]
mod tests {
    use super::Names;

    #[test]
    fn any_wish_gives_a_new_legal_name() {
        let mut names = Names::default();
        let given = ["a b", "a-b", "a_b_2", "loop", "mix", "__x", "3d", "砂", "\"\n"].map(|wish| names.fresh(wish));
        assert_eq!(given, ["a_b", "a_b_2", "a_b_2_2", "loop_2", "mix_2", "x", "node_3d", "node_", "node__2"]);
    }
}
