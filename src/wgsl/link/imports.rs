//! Follows the references of some files through their imports, to find the declarations that must be linked.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;

use super::lookup::{ShaderFiles, find_item, is_module};
use super::module::Module;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::wgsl::syntax::{Kind, Node};
use crate::wgsl::wesl::{Import, ItemPath};

/// A file's path, and a name in it. The empty name stands for the file's `const_assert`s.
type Name = (PathBuf, String);

/// What the imports of one translation unit lead to.
#[derive(Clone, Debug, Default)]
pub struct Imports {
    /// Each file that an import leads to or through, with the names of its declarations that are used.
    pub used: IndexMap<PathBuf, (Arc<Module>, BTreeSet<String>)>,
    /// The declaration that each imported name or path means in a file.
    pub targets: HashMap<Name, Name>,
}

/// One declaration's use of another.
struct Use {
    module: Arc<Module>,
    name: String,
    /// The import or the path that it goes through, unless both are in one file.
    import: Option<Span>,
}

impl Imports {
    /// Follows the references of all that `modules` declare.
    pub fn resolve<'a>(
        modules: impl Iterator<Item = &'a Arc<Module>>,
        files: &mut dyn ShaderFiles,
    ) -> Result<Self, Diagnostic> {
        let mut imports = Self::default();
        let mut finished = HashSet::new();
        for module in modules {
            for name in module.tree.root().children().map(Node::name) {
                imports.follow(
                    Use { module: module.clone(), name: name.to_owned(), import: None },
                    &mut finished,
                    files,
                )?;
            }
        }
        // A file's assertions are linked once anything else of it is.
        while let Some((module, _)) = imports.used.values().find(|(_, names)| !names.is_empty() && !names.contains(""))
        {
            imports.follow(Use { module: module.clone(), name: String::new(), import: None }, &mut finished, files)?;
        }
        Ok(imports)
    }

    /// Fails if `module` imports something that does not exist, even if nothing uses it.
    pub fn check_all(module: &Module, files: &mut dyn ShaderFiles) -> Result<(), Diagnostic> {
        module.imports.iter().try_for_each(|import| check_import(import, module, files))
    }

    /// A depth-first search from `start`. Files may import each other, but a declaration cannot need itself.
    fn follow(
        &mut self,
        start: Use,
        finished: &mut HashSet<Name>,
        files: &mut dyn ShaderFiles,
    ) -> Result<(), Diagnostic> {
        // The declarations that lead to `next`, each with the uses that are still to be followed.
        let mut chain: IndexMap<Name, (Option<Span>, Vec<Use>)> = IndexMap::new();
        let mut next = Some(start);
        loop {
            match next {
                None => finished.extend(chain.pop().map(|(name, _)| name)),
                Some(Use { module, name, import }) => {
                    let key = (module.path.clone(), name);
                    if let Some(first) = chain.get_index_of(&key) {
                        let within = chain[first + 1..].values().find_map(|(import, _)| import.clone());
                        // naga reports a cycle within one file.
                        if let Some(span) = import.or(within) {
                            let names: Vec<&str> =
                                chain[first..].keys().chain([&key]).map(|(_, name)| name.as_str()).collect();
                            let message =
                                format!("this import is circular, and WGSL has no recursion: {}", names.join(" -> "));
                            return Err(Diagnostic::error(message).at(span));
                        }
                    } else if !finished.contains(&key) {
                        let uses = self.uses_of(&module, &key.1, files)?;
                        chain.insert(key, (import, uses));
                    }
                }
            }
            let Some((_, (_, uses))) = chain.last_mut() else { return Ok(()) };
            next = uses.pop();
        }
    }

    /// Marks the declaration `name` as used, and resolves its references.
    fn uses_of(
        &mut self,
        module: &Arc<Module>,
        name: &str,
        files: &mut dyn ShaderFiles,
    ) -> Result<Vec<Use>, Diagnostic> {
        self.add(module).insert(name.to_owned());
        let mut uses = Vec::new();
        let references = module.code_named(|own| own == name).flat_map(|code| code.all(Kind::Reference));
        for reference in references.filter(|reference| reference.local().is_none()) {
            let (word, segments) = (reference.word(), reference.segments());
            let import = module.imports.iter().find(|import| import.name == segments[0]);
            if module.tree.global(word).is_some() {
                uses.push(Use { module: module.clone(), name: word.to_owned(), import: None });
            } else if import.is_some() || word.contains("::") {
                let path = ItemPath::of_reference(&segments, &module.imports, &module.path).map_err(Diagnostic::error);
                let item = path.and_then(|path| find_item(files, &path)).or_else(|error| {
                    import.map(|import| check_import(import, module, files)).transpose()?;
                    Err(error.or_at(module.source.at(reference.word_bytes())))
                })?;
                let span = module.source.at(import.map_or(reference.word_bytes(), |import| import.bytes.clone()));
                for passed in &item.via {
                    self.add(passed);
                }
                self.targets
                    .insert((module.path.clone(), word.to_owned()), (item.module.path.clone(), item.name.clone()));
                uses.push(Use { module: item.module, name: item.name, import: Some(span) });
            }
        }
        uses.reverse();
        Ok(uses)
    }

    /// Notes that the unit depends on `module`. Returns the names that it uses of it.
    pub fn add(&mut self, module: &Arc<Module>) -> &mut BTreeSet<String> {
        &mut self.used.entry(module.path.clone()).or_insert_with(|| (module.clone(), BTreeSet::new())).1
    }
}

fn check_import(import: &Import, module: &Module, files: &mut dyn ShaderFiles) -> Result<(), Diagnostic> {
    let locate = |error: Diagnostic| error.or_at(module.source.at(import.bytes.clone()));
    let path = ItemPath::of_import(&import.path, &module.path).map_err(Diagnostic::error).map_err(locate)?;
    match find_item(files, &path) {
        Err(error) if !is_module(files, &path) => Err(locate(error)),
        _ => Ok(()),
    }
}
