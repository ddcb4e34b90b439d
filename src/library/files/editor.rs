//! What an editor asks about one file, without the whole library being read again.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::folder::{ShaderFolder, UnsavedTexts, UserFiles};
use super::reload::reflect;
use crate::diagnostic::Diagnostic;
use crate::library::upgrade::Copies;
use crate::library::{Library, node_name};
use crate::wgsl::symbols::Scope;
use crate::wgsl::wesl::FEATURES;
use crate::wgsl::{Module, ShaderFiles, TranslationUnit};

/// The files as they are now or, where one is broken, as it last loaded.
struct LenientFiles<'a> {
    folder: ShaderFolder,
    last_good: BTreeMap<&'a Path, &'a Arc<Module>>,
}

impl Library {
    /// Uses `unsaved` in place of the files of `shaders`, in this library and in each that is reloaded from it.
    pub fn set_unsaved(&mut self, shaders: &Path, unsaved: UnsavedTexts) {
        (self.shaders, self.unsaved) = (Some(shaders.to_owned()), Arc::new(unsaved));
    }

    /// The names that `text` can use, as the file at `path`.
    pub fn scope<'a>(&'a self, text: &str, path: &'a Path) -> Scope<'a> {
        let modules = self.node_units().chain(self.passes.values().flatten()).flat_map(TranslationUnit::modules);
        let last_good = modules.map(|module| (&*module.path, module)).collect();
        let included =
            self.node_units().flat_map(|unit| unit.includes.iter().filter(|module| !unit.is_imported(module)));
        Scope::new(text, path, Box::new(LenientFiles { folder: self.folder(), last_good }), included.map(Arc::as_ref))
    }

    /// The problems of the shader file at `path`, and the paths on disk that they depend on.
    pub fn check_file(&self, path: &Path, is_node: bool) -> (Vec<Diagnostic>, BTreeSet<PathBuf>) {
        let mut folder = self.folder();
        let mut check_node = |path: &Path| {
            let unit = folder.unit(path)?;
            let node_type = reflect(&node_name(path).unwrap_or_default(), &unit, &mut folder)?;
            Ok(node_type.code.map(|code| code.warnings).unwrap_or_default())
        };
        let outcome =
            if is_node { check_node(path) } else { self.check_library_file(path, &mut folder).map(|()| Vec::new()) };
        (outcome.unwrap_or_else(|error| vec![error]), folder.user.dependencies)
    }

    fn check_library_file(&self, path: &Path, folder: &mut ShaderFolder) -> Result<(), Diagnostic> {
        if path == Path::new(FEATURES) {
            return folder.features().map(drop);
        }
        // An included file may use the names of the file that includes it.
        folder.validate(path).or_else(|error| {
            let includes_it =
                |unit: &&TranslationUnit| unit.includes.iter().any(|it| it.path == path && !unit.is_imported(it));
            let passes = self.passes.values().flatten().filter(|unit| unit.root.path.starts_with("passes"));
            let includer =
                self.node_units().chain(passes).find(includes_it).filter(|_| error.message.contains("no definition"));
            includer.map_or(Err(error), |unit| folder.validate(&unit.root.path))
        })
    }

    fn folder(&self) -> ShaderFolder {
        let (root, unsaved, embedded) = (self.shaders.clone(), self.unsaved.clone(), self.embedded.clone());
        let copies = Copies::new(self.shipped.clone(), self.incompatible.keys().cloned().collect());
        ShaderFolder::new(UserFiles { root, unsaved, embedded, ..UserFiles::default() }, copies)
    }
}

impl ShaderFiles for LenientFiles<'_> {
    fn module(&mut self, path: &Path) -> Result<Option<Arc<Module>>, Diagnostic> {
        self.folder
            .module(path)
            .or_else(|error| self.last_good.get(path).map(|&module| Some(module.clone())).ok_or(error))
    }

    fn module_names(&mut self, folder: &Path) -> Vec<String> {
        self.folder.module_names(folder)
    }
}
