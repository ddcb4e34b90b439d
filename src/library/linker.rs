//! Joins files and generated code into one WGSL text, renaming whatever would clash.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::module::{Module, Unit};
use super::names::{Names, is_built_in};
use super::shader::{Origin, Shader, SourceMap};
use super::{Type, hash_of};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// What each declaration of a module is called in the linked text.
type Renaming = HashMap<String, String>;

#[derive(Default)]
pub struct Linker {
    pub names: Names,
    text: String,
    map: SourceMap,
    /// The modules written so far, by [`identities`].
    written: HashMap<u64, Renaming>,
}

impl Linker {
    /// Adds the files of `unit` that are not yet here, with `any` in place of `Any`.
    /// Returns the linked name of `function`, which the unit's root declares.
    pub fn add(&mut self, unit: &Unit, function: &str, any: Type) -> String {
        let modules: Vec<&Arc<Module>> = unit.modules().collect();
        let identities = identities(&modules, any);
        let mut unwritten = Vec::new();
        for (index, &identity) in identities.iter().enumerate() {
            if !self.written.contains_key(&identity) {
                let renaming = self.rename(modules[index], unit);
                self.written.insert(identity, renaming);
                unwritten.push(index);
            }
        }
        let renamings: Vec<Renaming> = identities.iter().map(|identity| self.written[identity].clone()).collect();
        let root = modules.len() - 1;
        for index in unwritten {
            let module = modules[index];
            self.copy(module, |token| {
                let word = module.text(token);
                let owner = owner(&modules, index, word)?;
                if word == "Any" && owner != index {
                    return Some(any.wgsl());
                }
                // A node called `mix` still reaches WGSL's `mix`, since it could never call itself.
                let means_built_in = word == function && is_built_in(word) && !module.declarations.contains(&token);
                (!means_built_in).then(|| renamings[owner][word].as_str())
            });
        }
        renamings[root].get(function).cloned().unwrap_or_default()
    }

    fn rename(&mut self, module: &Module, unit: &Unit) -> Renaming {
        let file = Path::new(&module.source.name).file_stem().unwrap_or_default().to_string_lossy();
        let mut renaming = Renaming::new();
        for name in module.declarations.iter().map(|&token| module.text(token)) {
            renaming.entry(name.to_owned()).or_insert_with(|| {
                if self.names.claim(name) {
                    return name.to_owned();
                }
                let wish = if name == file { format!("{name}_node") } else { format!("{file}_{name}") };
                loop {
                    // A local variable of the same name would hide it.
                    let linked = self.names.fresh(&wish);
                    if !unit.modules().any(|module| module.vocabulary.contains(&linked)) {
                        break linked;
                    }
                }
            });
        }
        renaming
    }

    /// Writes a module without its `#include` lines, with each mention spelt as `spell` says.
    fn copy<'a>(&mut self, module: &Module, spell: impl Fn(usize) -> Option<&'a str>) {
        let text = &module.source.text;
        let renamed =
            module.mentions.iter().filter_map(|&token| Some((module.tokens[token].bytes.clone(), spell(token)?)));
        let mut patches: Vec<(Range<usize>, &str)> =
            renamed.filter(|(bytes, name)| text[bytes.clone()] != **name).collect();
        patches.extend(module.includes.iter().map(|include| {
            let end = text.len() - text[include.bytes.end..].trim_start().len();
            (include.bytes.start..end, "")
        }));
        patches.sort_by_key(|(bytes, _)| bytes.start);
        patches.push((text.trim_end().len()..text.len(), "\n\n"));

        let mut copied = 0;
        for (bytes, patch) in patches {
            self.push(&text[copied..bytes.start.max(copied)], Origin::Copied(module.source.clone(), copied));
            copied = bytes.end;
            self.push(patch, Origin::Replaced(module.source.at(bytes)));
        }
    }

    /// Adds generated code that belongs to no node.
    pub fn write(&mut self, text: &str) {
        self.push(text, Origin::Generated);
    }

    /// Adds code that was generated for the node `id`, which is written at `span`.
    pub fn write_for(&mut self, id: &str, span: Option<Span>, text: &str) {
        self.push(text, Origin::Node(id.to_owned(), span));
    }

    fn push(&mut self, text: &str, origin: Origin) {
        self.map.push(self.text.len(), origin);
        self.text.push_str(text);
    }

    pub fn finish(mut self) -> Result<Shader, Diagnostic> {
        self.text.truncate(self.text.trim_end().len());
        self.text.push('\n');
        Shader::validate(self.text, self.map)
    }
}

/// Which of a unit's modules gives `word` its meaning in the module `user`: that one, else the
/// nearest before it, else one after it.
fn owner(modules: &[&Arc<Module>], user: usize, word: &str) -> Option<usize> {
    let declares = |module: &Module| module.declarations.iter().any(|&token| module.text(token) == word);
    (0..=user).rev().chain(user + 1..modules.len()).find(|&index| declares(modules[index]))
}

/// A number for each module that is equal between units only if its code means the same in both.
/// So an include is written once, unless it leans on a declaration of the file that includes it.
fn identities(modules: &[&Arc<Module>], any: Type) -> Vec<u64> {
    let private = hash_of((modules.last().map(|root| &root.source.name), any));
    let mut identities: Vec<u64> = Vec::new();
    for (index, module) in modules.iter().enumerate() {
        let leanings = module.vocabulary.iter().filter_map(|word| {
            let owner = owner(modules, index, word).filter(|&owner| owner != index)?;
            Some(if word == "Any" { hash_of(any) } else { identities.get(owner).copied().unwrap_or(private) })
        });
        identities.push(hash_of((&module.source.name, leanings.collect::<Vec<_>>())));
    }
    identities
}
