//! Links files and generated code into one WGSL text, renaming declarations whose names collide.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::directives::as_f32;
use super::linked_text::{LinkedText, Origin};
use super::module::{Module, PRELUDE};
use super::names::{NameAllocator, is_built_in};
use super::unit::TranslationUnit;
use crate::cache::hash_of;
use crate::source::Span;
use crate::wgsl::syntax::{Kind, Node, Patch};
use crate::wgsl::wesl::ItemPath;

/// Maps each name of a module that has been written to its name in the linked text.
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
    /// Adds the code of `unit` that is not yet linked, substituting the type `any` for `Any`. The unit's root declares
    /// `function`.
    pub fn add(&mut self, unit: &TranslationUnit, function: &str, any: &str) -> LinkedFunction {
        let modules: Vec<&Arc<Module>> = unit.modules().collect();
        let hashes = module_hashes(unit, any);
        let new_names: Vec<_> =
            modules.iter().zip(&hashes).map(|(module, &hash)| self.allocate_names(module, hash, unit)).collect();
        let renamings: Vec<Renaming> = hashes.iter().map(|hash| self.written[hash].clone()).collect();
        let widens_f16 = modules.iter().any(|module| module.directives.enables_f16);
        for (index, names) in new_names.iter().enumerate() {
            let Some(names) = names else { continue };
            let module = modules[index];
            let linked_name = |name: &str| {
                let (declared_in, declaration) = unit.resolve(index, name)?;
                renamings[declared_in].get(declaration.name()).map(String::as_str)
            };
            let getters = unit.getter_calls(module).filter_map(|(field, getter)| {
                Some(Patch::replace(field.bytes(), format!("{}()", linked_name(&getter)?)))
            });
            let references = module.tree.all(Kind::Reference).filter(|reference| reference.local().is_none());
            let declared = module.tree.declarations().filter_map(|global| global.child(Kind::Name));
            let renamed = references.chain(declared).filter_map(|node| {
                let name = match node.word() {
                    "Any" if module.tree.global("Any").is_none() => any,
                    // Inside a node called `mix`, a call to `mix` means the WGSL built-in, since WGSL has no recursion.
                    word if word == function
                        && is_built_in(word)
                        && node.kind() == Kind::Reference
                        && !unit.is_imported(module) =>
                    {
                        word
                    }
                    word => linked_name(word)?,
                };
                (name != node.word()).then(|| Patch::replace(node.word_bytes(), name))
            });
            let mut patches: Vec<Patch> = getters.chain(renamed).chain(as_plain_wgsl(module, widens_f16)).collect();
            patches.sort_by_key(|patch| (patch.bytes.start, Reverse(patch.bytes.end)));
            if !unit.is_imported(module) {
                self.write_code(module, 0..module.source.text.len(), &patches);
                continue;
            }
            // The comments above a library's first declaration hold its licence.
            let code_start = module.code_named(|_| true).next().map_or(0, |first| first.bytes().start);
            let opening = module.tree.comment_blocks().take_while(|block| block.end <= code_start);
            for block in opening.filter(|_| names.contains("")) {
                self.write_code(module, block, &[]);
            }
            for code in module.code_named(|name| names.contains(name)) {
                self.write_code(module, code.bytes(), &patches);
            }
        }
        let state = modules.iter().zip(&renamings).flat_map(|(module, renaming)| {
            let is_state = |name: &&str| {
                unit.is_imported(module) || *name != "surface" && modules.iter().any(|module| module.may_write(name))
            };
            module.private_variables().filter(is_state).filter_map(|name| renaming.get(name).cloned())
        });
        let name = renamings[modules.len() - 1].get(function).cloned().unwrap_or_default();
        LinkedFunction { name, state: state.collect() }
    }

    /// Names the code of `module` that `unit` needs. Returns the names that are new, unless nothing is to be written.
    fn allocate_names(&mut self, module: &Module, hash: u64, unit: &TranslationUnit) -> Option<HashSet<String>> {
        let used = unit.imports.used.get(&module.path).map(|(_, names)| names);
        if used.is_none() && self.written.contains_key(&hash) {
            return None;
        }
        let renaming = self.written.entry(hash).or_default();
        let package = ItemPath::of_file(&module.path).package;
        let file = Path::new(&module.source.name).file_stem();
        let prefix = package.file_name().or(file).unwrap_or_default().to_string_lossy();
        let mut new_names = HashSet::new();
        if used.is_some_and(|names| names.contains("")) && renaming.insert(String::new(), String::new()).is_none() {
            new_names.insert(String::new());
        }
        for name in unit.linked_code(module).map(Node::name).filter(|name| !name.is_empty()) {
            renaming.entry(name.to_owned()).or_insert_with(|| {
                new_names.insert(name.to_owned());
                // An imported name always changes, so that it is visible only where it is imported.
                if used.is_none() && self.names.reserve(name) {
                    return name.to_owned();
                }
                let preferred = if name == prefix { format!("{name}_node") } else { format!("{prefix}_{name}") };
                loop {
                    // Skip any name that the unit already uses, since a local variable of that name would shadow it.
                    let linked = self.names.unique(&preferred);
                    if unit.modules().flat_map(|module| module.tree.all(Kind::Name)).all(|name| name.text() != linked) {
                        break linked;
                    }
                }
            });
        }
        (used.is_none() || !new_names.is_empty()).then_some(new_names)
    }

    /// Writes a part of a module with those of the sorted `patches` that start in it.
    fn write_code(&mut self, module: &Module, Range { start, end }: Range<usize>, patches: &[Patch]) {
        let text = module.tree.text();
        let end = text[..end].trim_end().len().max(start);
        let mut copied = start;
        for Patch { bytes, text: patch } in patches {
            // A patch within the previous one, such as a name in an override's `@id`, is skipped.
            if (copied..end).contains(&bytes.start) {
                self.push(&text[copied..bytes.start], Origin::Copied(module.source.clone(), copied));
                self.push(patch, Origin::Replaced(module.source.at(bytes.clone())));
                copied = bytes.end;
            }
        }
        self.push(&text[copied..end.max(copied)], Origin::Copied(module.source.clone(), copied));
        self.push("\n\n", Origin::Replaced(module.source.at(end..end)));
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

/// Removes directives and all that only WESL has, and replaces what not every GPU or export can run.
fn as_plain_wgsl(module: &Module, widens_f16: bool) -> Vec<Patch> {
    let (tree, text) = (&module.tree, module.tree.text());
    let visibilities = tree.all(Kind::Attribute).filter(|attribute| matches!(attribute.text(), "public" | "private"));
    let wesl = tree.all(Kind::Import).chain(visibilities).map(Node::bytes);
    let removed =
        tree.directive_lines().chain(wesl).chain(module.directives.bytes.iter().chain(&module.removed).cloned());
    let mut patches: Vec<Patch> = removed
        .map(|bytes| Patch::replace(bytes.start..text.len() - text[bytes.end..].trim_start().len(), ""))
        .collect();
    // Nothing ever sets an `override`, so it keeps its default. As a constant it also reaches every export.
    let overrides = tree.declarations().filter(|global| global.word() == "override");
    patches.extend(overrides.map(|global| Patch::replace(global.bytes().start..global.word_bytes().end, "const")));
    let tokens = tree.tokens.iter().filter(|_| widens_f16);
    patches.extend(
        tokens.filter_map(|token| Some(Patch::replace(token.bytes.clone(), as_f32(&text[token.bytes.clone()])?))),
    );
    patches
}

/// A hash of each module and of the declarations that it refers to. Modules with equal hashes are linked only once. So
/// units share an included file, unless it uses a declaration of the file that includes it. They share their imported
/// files if those use only each other and the prelude.
fn module_hashes(unit: &TranslationUnit, any: &str) -> Vec<u64> {
    let modules: Vec<&Arc<Module>> = unit.modules().collect();
    let unit_hash = hash_of((&unit.root.source.name, any));
    let dependencies = |index: usize| {
        modules[index].free_names.iter().filter_map(move |word| Some((word, unit.resolve(index, word)?.0)))
    };
    let is_shared = |(word, index): (&String, usize)| {
        word != "Any" && (unit.is_imported(modules[index]) || modules[index].path == Path::new(PRELUDE))
    };
    let imported = (0..modules.len()).filter(|&index| unit.is_imported(modules[index]));
    let imports_hash = if imported.flat_map(dependencies).all(is_shared) { 0 } else { unit_hash };
    let mut hashes: Vec<u64> = Vec::new();
    for (index, module) in modules.iter().enumerate() {
        let file = (&module.source.name, module.source.text.len());
        let dependency_hashes = dependencies(index).map(|(word, declared_in)| {
            if word == "Any" { hash_of(any) } else { hashes.get(declared_in).copied().unwrap_or(unit_hash) }
        });
        hashes.push(match unit.is_imported(module) {
            true => hash_of((file, "imported", imports_hash)),
            false => hash_of((file, dependency_hashes.collect::<Vec<_>>())),
        });
    }
    hashes
}
