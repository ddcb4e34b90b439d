//! Gathers the files that one file includes and imports.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::folder::ShaderFolder;
use crate::diagnostic::Diagnostic;
use crate::library::built_in::{BUILT_IN, is_unedited};
use crate::library::file_names::bundled_path;
use crate::wgsl::wesl::FEATURES;
use crate::wgsl::{Imports, MODEL_SURFACE, Module, PRELUDE, ShaderFiles, TranslationUnit, Tree, include_directive};

const MAX_INCLUDE_DEPTH: usize = 64;

/// The files of a unit, while they are gathered.
struct Gathered {
    modules: Vec<Arc<Module>>,
    included: HashSet<PathBuf>,
}

impl ShaderFolder {
    /// The file at `path`, with the prelude and all that it includes and imports.
    pub fn unit(&mut self, path: &Path) -> Result<TranslationUnit, Diagnostic> {
        let mut unit = self.gather(path, Imports::default())?;
        // A shared graph embeds only what is used.
        if bundled_path(&unit.root.source.name).is_none() {
            Imports::check_all(&unit.root, self)?;
        }
        // An imported file may include one that has imports of its own.
        let mut resolved = 0;
        loop {
            let importers: Vec<_> = unit.whole_modules().filter(|module| module.uses_imports()).cloned().collect();
            if importers.len() <= resolved {
                break;
            }
            resolved = importers.len();
            let imports = Imports::resolve(importers.iter(), self)?;
            unit = self.gather(path, imports)?;
        }
        if unit.modules().any(|module| !module.removed.is_empty())
            && let Some(features) = self.module(Path::new(FEATURES))?
            && unit.modules().all(|module| module.path != features.path)
        {
            Arc::make_mut(&mut unit.imports).add(&features);
            unit.includes.push(features);
        }
        unit.check_imported_names()?;
        Ok(unit)
    }

    /// The files are in this order: the prelude, those that only `imports` need, and those that the root includes.
    fn gather(&mut self, path: &Path, mut imports: Imports) -> Result<TranslationUnit, Diagnostic> {
        let prelude = self.required(Path::new(PRELUDE))?;
        let root = self.required(path)?;
        let mut all = Gathered { modules: Vec::new(), included: HashSet::from([PRELUDE.into(), path.to_owned()]) };
        self.add_includes(&prelude, 0, false, &mut all)?;
        all.modules.push(prelude);
        let prelude_count = all.modules.len();
        let mut of_root = Gathered { modules: Vec::new(), included: all.included.clone() };
        self.add_includes(&root, 0, false, &mut of_root)?;
        let is_only_imported = |module: &&Arc<Module>| !of_root.included.contains(&module.path);
        for module in imports.used.values().map(|(module, _)| module).filter(is_only_imported) {
            self.add_includes(module, 0, true, &mut all)?;
            if is_built_in_library(module) && all.included.insert(module.path.clone()) {
                all.modules.push(module.clone());
            }
        }
        imports.used.retain(|path, _| !all.included.contains(path) && !of_root.included.contains(path));
        all.modules.extend(imports.used.values().map(|(module, _)| module.clone()));
        all.modules.extend(of_root.modules.into_iter().filter(|module| all.included.insert(module.path.clone())));

        let mut unit = TranslationUnit { includes: all.modules, root, imports: Arc::new(imports) };
        let has_getters = |module: &Arc<Module>| unit.getter_calls(module).next().is_some();
        if unit.modules().any(has_getters) && all.included.insert(MODEL_SURFACE.into()) {
            let place = if unit.imports.used.is_empty() { unit.includes.len() } else { prelude_count };
            unit.includes.insert(place, self.required(Path::new(MODEL_SURFACE))?);
        }
        Ok(unit)
    }

    /// Appends the transitive includes of `module` that are not yet there.
    fn add_includes(
        &mut self,
        module: &Module,
        depth: usize,
        is_imported: bool,
        all: &mut Gathered,
    ) -> Result<(), Diagnostic> {
        for (path, line) in &module.includes {
            if !all.included.insert(path.clone()) {
                continue;
            }
            let span = module.source.at(line.clone());
            if depth >= MAX_INCLUDE_DEPTH {
                return Err(Diagnostic::error(format!("includes nest deeper than {MAX_INCLUDE_DEPTH} files")).at(span));
            } else if is_imported && !path.components().all(|part| matches!(part, Component::Normal(_))) {
                return Err(
                    Diagnostic::error("imported code cannot include a file outside the shaders folder").at(span)
                );
            }
            let included = match self.shadowed_built_in(path).filter(|_| is_unedited(&module.source)) {
                Some(built_in) => built_in,
                None => {
                    self.required(path).map_err(|error| self.with_path_hint(error.or_at(span), &module.path, path))?
                }
            };
            self.add_includes(&included, depth + 1, is_imported, all)?;
            all.modules.push(included);
        }
        Ok(())
    }

    /// Adds the right `#include` to an error about `included`, if that is missing and `lib/` has a file of its name.
    fn with_path_hint(&mut self, mut error: Diagnostic, includer: &Path, included: &Path) -> Diagnostic {
        let lib_path = Path::new("lib").join(included.file_name().unwrap_or_default());
        if lib_path != included && BUILT_IN.contains(&lib_path) && self.source(included).is_err() {
            error.message += &format!("; for the built-in file, write {}", include_directive(includer, &lib_path));
        }
        error
    }

    fn required(&mut self, path: &Path) -> Result<Arc<Module>, Diagnostic> {
        self.module(path)?.ok_or_else(|| self.missing(path))
    }
}

/// Whether it is a file of the built-in `lib/`, or a copy of one. Importing from such a file includes it, since nodes
/// and passes must share its types and variables.
fn is_built_in_library(module: &Module) -> bool {
    let built_in = BUILT_IN.get_file(&module.path).filter(|_| module.path.starts_with("lib"));
    built_in.and_then(|file| file.contents_utf8()).is_some_and(|text| module.has_most_names_of(&Tree::of(text)))
}
