//! Merges changes from later releases into a user's edited copy of a `lib/` or `passes/` file, one top-level
//! declaration at a time.
//!
//! The file on disk is never changed. Only the text that is compiled is.

use std::ops::Range;
use std::path::Path;

use super::lexer::TokenKind;
use super::module::Module;
use crate::source::{ShippedFile, Source};

/// A function, struct, constant, alias or variable, with its attributes.
struct Declaration<'a> {
    name: &'a str,
    /// Excludes comments and whitespace, so changing those does not count as an edit.
    tokens: Vec<&'a str>,
    token_bytes: Vec<Range<usize>>,
    bytes: Range<usize>,
}

impl Declaration<'_> {
    fn is_entry_point(&self) -> bool {
        self.tokens.windows(2).any(|pair| matches!(pair, ["@", "vertex" | "fragment"]))
    }

    /// The bytes of each attribute before a function's body.
    fn signature_attributes(&self) -> Vec<Range<usize>> {
        let body = self.tokens.iter().position(|token| *token == "{").unwrap_or_default();
        let attribute = |start: usize| {
            let has_arguments = self.tokens[start + 2..].starts_with(&["("]);
            let closing = (start..body).find(|&index| has_arguments && self.tokens[index] == ")");
            self.token_bytes[start].start..self.token_bytes[closing.unwrap_or(start + 1)].end
        };
        (0..body).filter(|&index| self.tokens[index] == "@").map(attribute).collect()
    }
}

/// The copy with the changes of later releases, or `None` if there are none or it cannot be parsed.
///
/// An unedited declaration is replaced by its current version, and a newly released one is added. Declarations that the
/// user edited or added keep their line numbers, so that errors point at the right line of their file.
/// An edited entry point that the built-in file now calls as a plain function loses its attributes.
pub fn merge(copy: &str, shipped: &ShippedFile) -> Option<String> {
    let earlier_modules: Vec<Module> = shipped.earlier_versions().filter_map(parse).collect();
    if earlier_modules.is_empty() {
        return None;
    }
    let earlier: Vec<Vec<Declaration>> = earlier_modules.iter().map(declarations).collect();
    let copy_module = parse(copy)?;
    let in_copy = declarations(&copy_module);
    let current_module = parse(shipped.current)?;

    let mut removed = Vec::new();
    let mut blanked = Vec::new();
    let mut added = String::new();
    for current in declarations(&current_module) {
        let is_added = match in_copy.iter().find(|copied| copied.name == current.name) {
            Some(copied) => {
                let is_outdated =
                    copied.tokens != current.tokens && earlier.iter().flatten().any(|old| old.tokens == copied.tokens);
                removed.extend(is_outdated.then(|| copied.bytes.clone()));
                if !is_outdated && copied.is_entry_point() && !current.is_entry_point() {
                    blanked.extend(copied.signature_attributes());
                }
                is_outdated
            }
            // If every release had it, the user has removed it or moved it to another file.
            None => earlier.iter().any(|version| version.iter().all(|old| old.name != current.name)),
        };
        if is_added {
            added += &format!("\n{}\n", &shipped.current[current.bytes]);
        }
    }
    if added.is_empty() && blanked.is_empty() {
        return None;
    }

    let mut merged = copy.to_owned();
    for bytes in blanked {
        let spaces: String = copy[bytes.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
        merged.replace_range(bytes, &spaces);
    }
    removed.sort_by_key(|bytes| std::cmp::Reverse(bytes.start));
    for bytes in removed {
        merged.replace_range(bytes.clone(), &"\n".repeat(copy[bytes].matches('\n').count()));
    }
    for include in &current_module.includes {
        if copy_module.includes.iter().all(|copied| copied.path != include.path) {
            merged += &format!("\n#include \"{}\"", include.path);
        }
    }
    Some(merged + "\n" + &added)
}

fn parse(text: &str) -> Option<Module> {
    Module::parse(Source::new("", text), Path::new("")).ok()
}

fn declarations(module: &Module) -> Vec<Declaration<'_>> {
    let mut found = Vec::new();
    let mut first = 0;
    let mut depth = 0_usize;
    for (index, token) in module.tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Punctuation('{') => depth += 1,
            TokenKind::Punctuation('}') => depth -= 1,
            _ => {}
        }
        if depth == 0 && matches!(token.kind, TokenKind::Punctuation('}' | ';')) {
            if let Some(&name) = module.declarations.iter().find(|name| (first..index).contains(name)) {
                found.push(Declaration {
                    name: module.text(name),
                    tokens: (first..=index).map(|token| module.text(token)).collect(),
                    token_bytes: module.tokens[first..=index].iter().map(|token| token.bytes.clone()).collect(),
                    bytes: module.tokens[first].bytes.start..token.bytes.end,
                });
            }
            first = index + 1;
        }
    }
    found
}
