//! Links files and generated code into one WGSL text, renaming declarations whose names collide.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::directives::as_f32;
use super::module::{Module, TranslationUnit};
use super::names::{NameAllocator, is_built_in};
use super::patch::Patch;
use super::shader::{Shader, SourceMap, TextOrigin};
use super::{Type, hash_of};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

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
    map: SourceMap,
    /// The modules written so far, keyed by their [`module_hashes`].
    written: HashMap<u64, Renaming>,
    allows_non_uniform_derivatives: bool,
}

impl Linker {
    /// Adds the files of `unit` that are not yet linked, substituting the type `any` for `Any`. The unit's root declares
    /// `function`.
    pub fn add(&mut self, unit: &TranslationUnit, function: &str, any: Type) -> LinkedFunction {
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
            self.allows_non_uniform_derivatives |= module.directives.allows_non_uniform_derivatives;
            let getter_calls = unit.getter_calls(module).into_iter().filter_map(|(token, getter)| {
                let linked = &renamings[declaring_module(&modules, index, &getter)?][&getter];
                Some(Patch::replace(
                    module.tokens[token].bytes.start..module.tokens[token + 2].bytes.end,
                    format!("{linked}()"),
                ))
            });
            self.write_module(module, widens_f16, getter_calls.collect(), |token| {
                let word = module.text(token);
                let declared_in = declaring_module(&modules, index, word)?;
                if word == "Any" && declared_in != index {
                    return Some(any.wgsl());
                }
                // Inside a node called `mix`, a call to `mix` means the WGSL built-in, since WGSL has no recursion.
                let refers_to_built_in = word == function && is_built_in(word) && !module.declarations.contains(&token);
                (!refers_to_built_in).then(|| renamings[declared_in][word].as_str())
            });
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
        for name in module.declarations.iter().map(|&token| module.text(token)) {
            renaming.entry(name.to_owned()).or_insert_with(|| {
                if self.names.reserve(name) {
                    return name.to_owned();
                }
                let preferred = if name == file { format!("{name}_node") } else { format!("{file}_{name}") };
                loop {
                    // Skip any name that the unit already uses, since a local variable of that name would shadow it.
                    let linked = self.names.unique(&preferred);
                    if !unit.modules().any(|module| module.identifiers.contains(&linked)) {
                        break linked;
                    }
                }
            });
        }
        renaming
    }

    /// Writes a module with `patches` and without its directives, replacing each identifier token with its `linked_name`.
    fn write_module<'a>(
        &mut self,
        module: &Module,
        widens_f16: bool,
        mut patches: Vec<Patch>,
        linked_name: impl Fn(usize) -> Option<&'a str>,
    ) {
        let text = &module.source.text;
        let renamed = module
            .identifier_tokens
            .iter()
            .filter_map(|&token| Some(Patch::replace(module.tokens[token].bytes.clone(), linked_name(token)?)));
        patches.extend(renamed.filter(|patch| text[patch.bytes.clone()] != patch.text));
        let includes = module.includes.iter().map(|include| &include.bytes);
        patches.extend(includes.chain(&module.directives.bytes).chain(&module.import_path).map(|bytes| {
            let end = text.len() - text[bytes.end..].trim_start().len();
            Patch::replace(bytes.start..end, "")
        }));
        patches.extend(overrides_as_constants(module));
        let tokens = module.tokens.iter().filter(|_| widens_f16);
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
            self.push(&text[copied..bytes.start.max(copied)], TextOrigin::Copied(module.source.clone(), copied));
            copied = bytes.end;
            self.push(&patch, TextOrigin::Replaced(module.source.at(bytes)));
        }
    }

    /// Adds generated code that belongs to no node.
    pub fn write(&mut self, text: &str) {
        self.push(text, TextOrigin::Generated);
    }

    /// Adds code that was generated for the node `id`. `span` is the node's location in the graph file.
    pub fn write_for_node(&mut self, id: &str, span: Option<Span>, text: &str) {
        self.push(text, TextOrigin::Node(id.to_owned(), span));
    }

    fn push(&mut self, text: &str, origin: TextOrigin) {
        self.map.push(self.text.len(), origin);
        self.text.push_str(text);
    }

    pub fn finish(mut self) -> Result<Shader, Diagnostic> {
        self.text.truncate(self.text.trim_end().len());
        self.text.push('\n');
        if self.allows_non_uniform_derivatives {
            let directive = "diagnostic(off, derivative_uniformity);\n\n";
            self.text.insert_str(0, directive);
            self.map.shift(directive.len());
        }
        Shader::validate(self.text, self.map)
    }
}

/// Nothing ever sets an `override`, so it keeps its default. As a constant it also reaches every export.
fn overrides_as_constants(module: &Module) -> impl Iterator<Item = Patch> {
    let keywords = module.declarations.iter().map(|name| name - 1).filter(|&token| module.text(token) == "override");
    keywords.map(|keyword| {
        Patch::replace(
            module.tokens[module.attributes_start(keyword)].bytes.start..module.tokens[keyword].bytes.end,
            "const",
        )
    })
}

/// The index of the module whose declaration `word` refers to in `modules[used_in]`. That module is searched first,
/// then the earlier ones from nearest to furthest, then the later ones.
fn declaring_module(modules: &[&Arc<Module>], used_in: usize, word: &str) -> Option<usize> {
    let declares = |module: &Module| module.declarations.iter().any(|&token| module.text(token) == word);
    (0..=used_in).rev().chain(used_in + 1..modules.len()).find(|&index| declares(modules[index]))
}

/// A hash of each module and of the declarations that it refers to. Modules with equal hashes are linked only once. So
/// units share an included file, unless it uses a declaration of the file that includes it.
fn module_hashes(modules: &[&Arc<Module>], any: Type) -> Vec<u64> {
    let unit_hash = hash_of((modules.last().map(|root| &root.source.name), any));
    let mut hashes: Vec<u64> = Vec::new();
    for (index, module) in modules.iter().enumerate() {
        let dependency_hashes = module.identifiers.iter().filter_map(|word| {
            let declared_in = declaring_module(modules, index, word).filter(|&declared_in| declared_in != index)?;
            Some(if word == "Any" { hash_of(any) } else { hashes.get(declared_in).copied().unwrap_or(unit_hash) })
        });
        hashes.push(hash_of((&module.source.name, dependency_hashes.collect::<Vec<_>>())));
    }
    hashes
}
