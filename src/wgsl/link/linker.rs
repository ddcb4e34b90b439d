//! Links files and generated code into one WGSL text, renaming declarations whose names collide.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::directives::as_f32;
use super::linked_text::{LinkedText, Origin};
use super::module::{Module, TranslationUnit};
use super::names::{NameAllocator, is_built_in};
use crate::cache::hash_of;
use crate::source::Span;
use crate::wgsl::syntax::lexer::TokenKind;
use crate::wgsl::syntax::{Kind, Node, Patch};

/// Maps each name that a module declares to its name in the linked text.
type Renaming = HashMap<String, String>;

/// The names that a node's code has in the linked text.
#[derive(Clone)]
pub struct LinkedFunction {
    pub name: String,
    /// The `var<private>`s of its files that it may change, apart from `surface`.
    pub state: Vec<String>,
}

#[derive(Default)]
pub struct Linker {
    pub names: NameAllocator,
    text: String,
    origins: Vec<(usize, Origin)>,
    /// The modules written so far, keyed by their [`module_hashes`].
    written: HashMap<u64, Renaming>,
}

impl Linker {
    /// Adds the files of `unit` that are not yet linked, substituting the type `any` for `Any`. The unit's root declares
    /// `function`.
    pub fn add(&mut self, unit: &TranslationUnit, function: &str, any: &str) -> LinkedFunction {
        let modules: Vec<&Arc<Module>> = unit.modules().collect();
        let hashes = module_hashes(&modules, any);
        let mut unwritten = Vec::new();
        for (index, &hash) in hashes.iter().enumerate() {
            if !self.written.contains_key(&hash) {
                let renaming = self.allocate_names(modules[index], unit);
                self.written.insert(hash, renaming);
                unwritten.push(index);
            }
        }
        let renamings: Vec<Renaming> = hashes.iter().map(|hash| self.written[hash].clone()).collect();
        let root = modules.len() - 1;
        let widens_f16 = modules.iter().any(|module| module.directives.enables_f16);
        for index in unwritten {
            let module = modules[index];
            let linked_name = |name: &str| Some(renamings[declaring_module(&modules, index, name)?][name].as_str());
            let getters = unit.getter_calls(module).filter_map(|(field, getter)| {
                Some(Patch::replace(field.bytes(), format!("{}()", linked_name(&getter)?)))
            });
            let references = module.tree.all(Kind::Reference).filter(|reference| reference.local().is_none());
            let declared = module.tree.declarations().filter_map(|global| global.child(Kind::Name));
            let renamed = references.chain(declared).filter_map(|node| {
                let name = match node.word() {
                    "Any" if module.tree.global("Any").is_none() => any,
                    // Inside a node called `mix`, a call to `mix` means the WGSL built-in, since WGSL has no recursion.
                    word if word == function && is_built_in(word) && node.kind() == Kind::Reference => word,
                    word => linked_name(word)?,
                };
                (name != node.word()).then(|| Patch::replace(node.word_bytes(), name))
            });
            self.write_module(module, widens_f16, getters.chain(renamed).collect());
        }
        let is_state = |name: &&str| *name != "surface" && modules.iter().any(|module| module.may_write(name));
        let state = modules.iter().zip(&renamings).flat_map(|(module, renaming)| {
            module.private_variables().filter(is_state).map(|name| renaming[name].clone())
        });
        LinkedFunction { name: renamings[root].get(function).cloned().unwrap_or_default(), state: state.collect() }
    }

    fn allocate_names(&mut self, module: &Module, unit: &TranslationUnit) -> Renaming {
        let file = Path::new(&module.source.name).file_stem().unwrap_or_default().to_string_lossy();
        let mut renaming = Renaming::new();
        for name in module.tree.declarations().map(Node::name) {
            renaming.entry(name.to_owned()).or_insert_with(|| {
                if self.names.reserve(name) {
                    return name.to_owned();
                }
                let preferred = if name == file { format!("{name}_node") } else { format!("{file}_{name}") };
                loop {
                    // Skip any name that the unit already uses, since a local variable of that name would shadow it.
                    let linked = self.names.unique(&preferred);
                    if unit.modules().flat_map(|module| module.tree.all(Kind::Name)).all(|name| name.text() != linked) {
                        break linked;
                    }
                }
            });
        }
        renaming
    }

    /// Writes a module with `patches`, and without its directives.
    fn write_module(&mut self, module: &Module, widens_f16: bool, mut patches: Vec<Patch>) {
        let text = &module.source.text;
        let lines = module.tree.extras.iter().filter(|token| token.kind == TokenKind::Directive);
        patches.extend(lines.map(|token| &token.bytes).chain(&module.directives.bytes).map(|bytes| {
            let end = text.len() - text[bytes.end..].trim_start().len();
            Patch::replace(bytes.start..end, "")
        }));
        // Nothing ever sets an `override`, so it keeps its default. As a constant it also reaches every export.
        let overrides = module.tree.declarations().filter(|global| global.word() == "override");
        patches.extend(overrides.map(|global| Patch::replace(global.bytes().start..global.word_bytes().end, "const")));
        let tokens = module.tree.tokens.iter().filter(|_| widens_f16);
        patches.extend(
            tokens.filter_map(|token| Some(Patch::replace(token.bytes.clone(), as_f32(&text[token.bytes.clone()])?))),
        );
        patches.sort_by_key(|patch| patch.bytes.start);
        patches.push(Patch::replace(text.trim_end().len()..text.len(), "\n\n"));

        let mut copied = 0;
        for Patch { bytes, text: patch } in patches {
            // One that lies within the last, such as a name in an override's `@id`, has gone with it.
            if bytes.end <= copied && !bytes.is_empty() {
                continue;
            }
            self.push(&text[copied..bytes.start.max(copied)], Origin::Copied(module.source.clone(), copied));
            copied = bytes.end;
            self.push(&patch, Origin::Replaced(module.source.at(bytes)));
        }
    }

    /// Adds generated code that belongs to no node.
    pub fn write(&mut self, text: &str) {
        self.push(text, Origin::Generated);
    }

    /// Adds code that was generated for the node `id`. `span` is the node's location in the graph file.
    pub fn write_for_node(&mut self, id: &str, span: Option<Span>, text: &str) {
        self.push(text, Origin::Node(id.to_owned(), span));
    }

    fn push(&mut self, text: &str, origin: Origin) {
        self.origins.push((self.text.len(), origin));
        self.text.push_str(text);
    }

    pub fn finish(self) -> Arc<LinkedText> {
        Arc::new(LinkedText::new(format!("{}\n", self.text.trim_end()), self.origins))
    }
}

/// The index of the module whose declaration `word` refers to in `modules[used_in]`. That module is searched first,
/// then the earlier ones from nearest to furthest, then the later ones.
fn declaring_module(modules: &[&Arc<Module>], used_in: usize, word: &str) -> Option<usize> {
    (0..=used_in).rev().chain(used_in + 1..modules.len()).find(|&index| modules[index].tree.global(word).is_some())
}

/// A hash of each module and of the declarations that it refers to. Modules with equal hashes are linked only once. So
/// units share an included file, unless it uses a declaration of the file that includes it.
fn module_hashes(modules: &[&Arc<Module>], any: &str) -> Vec<u64> {
    let unit_hash = hash_of((modules.last().map(|root| &root.source.name), any));
    let mut hashes: Vec<u64> = Vec::new();
    for (index, module) in modules.iter().enumerate() {
        let dependency_hashes = module.free_names.iter().filter_map(|word| {
            let declared_in = declaring_module(modules, index, word)?;
            Some(if word == "Any" { hash_of(any) } else { hashes.get(declared_in).copied().unwrap_or(unit_hash) })
        });
        hashes.push(hash_of((&module.source.name, module.source.text.len(), dependency_hashes.collect::<Vec<_>>())));
    }
    hashes
}
