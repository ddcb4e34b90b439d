//! A file with all that it includes and imports, and what each name means in each of those files.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::imports::Imports;
use super::module::Module;
use super::names::is_built_in;
use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::wgsl::syntax::{Kind, Node};

/// Included files are linked whole, and see each other's names. Of an imported file, only what is used is linked.
#[derive(Clone, Debug)]
pub struct TranslationUnit {
    /// Each is listed after the files that it includes. The imported files are among them.
    pub includes: Vec<Arc<Module>>,
    pub root: Arc<Module>,
    /// [`Imports::used`] leaves out the files that are also included.
    pub imports: Arc<Imports>,
}

impl TranslationUnit {
    pub fn modules(&self) -> impl DoubleEndedIterator<Item = &Arc<Module>> {
        self.includes.iter().chain([&self.root])
    }

    pub fn whole_modules(&self) -> impl DoubleEndedIterator<Item = &Arc<Module>> {
        self.modules().filter(|module| !self.is_imported(module))
    }

    pub fn is_imported(&self, module: &Module) -> bool {
        self.imports.used.contains_key(&module.path)
    }

    /// The top-level code of `module` that is linked.
    pub fn linked_code<'a>(&'a self, module: &'a Module) -> impl Iterator<Item = Node<'a>> {
        let used = self.imports.used.get(&module.path);
        module.code_named(move |name| used.is_none_or(|(_, names)| names.contains(name)))
    }

    /// The declaration of this name and kind in the root or an included file, and its module.
    pub fn find(&self, kind: Kind, name: &str) -> Option<(&Module, Node<'_>)> {
        self.whole_modules().rev().find_map(|module| Some((&**module, module.tree.find(kind, name)?)))
    }

    /// The declaration that `word` means in the module at `used_in`, with the index of its module.
    ///
    /// That module and its imports are searched first, then the included files before it from nearest to furthest,
    /// then the later ones. An imported file sees no later one, and no included file can replace WGSL's names for it.
    pub fn resolve(&self, used_in: usize, word: &str) -> Option<(usize, Node<'_>)> {
        let declared_in = |index: usize| Some((index, self.module(index).tree.global(word)?));
        let user = self.module(used_in);
        if let Some(own) = declared_in(used_in) {
            return Some(own);
        } else if !self.imports.targets.is_empty()
            && let Some((path, name)) = self.imports.targets.get(&(user.path.clone(), word.to_owned()))
        {
            let index = self.modules().position(|module| module.path == *path)?;
            return Some((index, self.module(index).tree.global(name)?));
        }
        let is_imported = self.is_imported(user);
        let later = (used_in + 1..=self.includes.len()).filter(|_| !is_imported);
        let mut found = (0..used_in).rev().chain(later).filter_map(declared_in);
        found.find(|(index, _)| !(self.is_imported(self.module(*index)) || is_imported && is_built_in(word)))
    }

    /// The declaration that a reference in one of its modules means, and that declaration's module.
    pub fn declaration_of(&self, reference: Node) -> Option<(&Module, Node<'_>)> {
        let used_in = self.modules().position(|module| std::ptr::eq(&module.tree, reference.tree()))?;
        self.resolve(used_in, reference.word()).map(|(index, declaration)| (self.module(index), declaration))
    }

    /// Fails if imported code uses a name that it cannot see, and that the linked text would have all the same.
    pub fn check_imported_names(&self) -> Result<(), Diagnostic> {
        for (index, module) in self.modules().enumerate().filter(|(_, module)| self.is_imported(module)) {
            let is_hidden = |name: &Node| {
                let is_unresolved = name.local().is_none() && self.resolve(index, name.word()).is_none();
                is_unresolved && !is_built_in(name.word()) && self.resolve(self.includes.len(), name.word()).is_some()
            };
            if let Some(name) = self.linked_code(module).flat_map(|code| code.all(Kind::Reference)).find(is_hidden) {
                return Err(name.error(format!("this file does not declare or import {}", name.word())));
            }
        }
        Ok(())
    }

    fn module(&self, index: usize) -> &Module {
        self.includes.get(index).unwrap_or(&self.root)
    }

    fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.modules().map(|module| &module.source)
    }
}

impl PartialEq for TranslationUnit {
    fn eq(&self, other: &Self) -> bool {
        self.sources().eq(other.sources())
    }
}

impl Hash for TranslationUnit {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for source in self.sources() {
            source.hash(state);
        }
    }
}
