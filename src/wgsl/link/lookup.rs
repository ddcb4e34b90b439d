//! Finds the declaration that an import names, reading only the files on the way to it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::module::Module;
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::source::slash_path;
use crate::wgsl::syntax::Node;
use crate::wgsl::wesl::{CONSTANTS, Import, ItemPath, PACKAGES};

/// The files of a `shaders/` folder. Paths are relative to it.
pub trait ShaderFiles {
    /// `None` if there is no such file.
    fn module(&mut self, path: &Path) -> Result<Option<Arc<Module>>, Diagnostic>;
    /// The names of the folders and the shader files in `folder`, without extensions, sorted.
    fn module_names(&mut self, folder: &Path) -> Vec<String>;
}

/// A declaration that an import names.
pub struct Item {
    pub module: Arc<Module>,
    pub name: String,
    /// The modules whose `public import`s led to it.
    pub via: Vec<Arc<Module>>,
}

/// The module at `path`, if it has a file.
pub fn find_module(files: &mut dyn ShaderFiles, path: &ItemPath) -> Result<Option<Arc<Module>>, Diagnostic> {
    path.files().iter().find_map(|file| files.module(file).transpose()).transpose()
}

/// The declaration at `path`. An error has no span, unless its cause is in a file on the way.
pub fn find_item(files: &mut dyn ShaderFiles, path: &ItemPath) -> Result<Item, Diagnostic> {
    let (path, via) = without_reexports(files, path.clone())?;
    let (name, parent) = match path.segments.last() {
        Some(name) => (name.clone(), path.prefix(path.segments.len() - 1)),
        None => return Err(missing_package(files, &path.package).unwrap_or_else(|| module_as_item(&path))),
    };
    let module = find_module(files, &parent)?;
    if let Some(module) = &module
        && let Some(declaration) = module.tree.global(&name)
    {
        if declaration.has_attribute("private") {
            return Err(Diagnostic::error(format!("{name} is private to {}", slash_path(&module.path))));
        }
        return Ok(Item { module: module.clone(), name, via });
    }
    if files.module_names(&parent.folder()).contains(&name) {
        return Err(module_as_item(&path));
    }
    let Some(module) = module else { return Err(missing_module(files, &path)) };
    let names: Vec<&str> = module.tree.declarations().map(Node::name).collect();
    let hint = did_you_mean(&name, &names).unwrap_or_default();
    Err(Diagnostic::error(format!("{} declares no {name}{hint}", slash_path(&module.path))))
}

/// Whether `path` is a file or a folder of modules.
pub fn is_module(files: &mut dyn ShaderFiles, path: &ItemPath) -> bool {
    without_reexports(files, path.clone()).is_ok_and(|(path, _)| {
        !files.module_names(&path.folder()).is_empty() || !matches!(find_module(files, &path), Ok(None))
    })
}

/// Follows each `public import` that `path` goes through. Also returns the modules that hold those.
fn without_reexports(
    files: &mut dyn ShaderFiles,
    mut path: ItemPath,
) -> Result<(ItemPath, Vec<Arc<Module>>), Diagnostic> {
    let mut followed: Vec<(Arc<Module>, usize)> = Vec::new();
    loop {
        // Only the innermost file on the path counts. If that is broken, the item is missing from it.
        let mut lengths = (0..path.segments.len()).rev();
        let innermost =
            lengths.find_map(|length| Some((length, find_module(files, &path.prefix(length)).transpose()?)));
        let Some((length, Ok(module))) = innermost else { break };
        let is_named = |import: &Import| import.is_public && import.name == path.segments[length];
        let Some(index) = module.imports.iter().position(is_named) else { break };
        let import = &module.imports[index];
        let error = |cause| Diagnostic::error(cause).at(module.source.at(import.bytes.clone()));
        if followed.iter().any(|(earlier, at)| earlier.path == module.path && *at == index) {
            return Err(error(format!("this import of {} is circular: it leads back to itself", import.name)));
        }
        let mut target = ItemPath::of_import(&import.path, &module.path).map_err(error)?;
        target.segments.extend(path.segments.drain(length + 1..));
        path = target;
        followed.push((module, index));
    }
    Ok((path, followed.into_iter().map(|(module, _)| module).collect()))
}

fn module_as_item(path: &ItemPath) -> Diagnostic {
    let name = path.folder().file_name().unwrap_or_default().to_string_lossy().into_owned();
    Diagnostic::error(format!("{name} is a module; name one of its items, as in {name}::NAME"))
}

fn missing_package(files: &mut dyn ShaderFiles, folder: &Path) -> Option<Diagnostic> {
    let (name, names) = (folder.file_name()?.to_string_lossy(), files.module_names(Path::new(PACKAGES)));
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let hint = match did_you_mean(&name, &names) {
        _ if names.contains(&&*name) => return None,
        Some(hint) => hint,
        None if files.module_names(Path::new("")).iter().any(|own| *own == name) => {
            format!("; did you mean package::{name}?")
        }
        None => format!("; put its files in shaders/{}", slash_path(folder)),
    };
    Some(Diagnostic::error(format!("there is no package {name}{hint}")))
}

/// Names the first segment of `path` that has neither a file nor a folder.
fn missing_module(files: &mut dyn ShaderFiles, path: &ItemPath) -> Diagnostic {
    if let Some(error) = missing_package(files, &path.package) {
        return error;
    } else if path.package == PathBuf::new()
        && let [module, name] = &path.segments[..]
        && module == CONSTANTS
    {
        return Diagnostic::error(format!("this needs the constant {name}; declare it in shaders/{CONSTANTS}.wesl"));
    }
    let mut folder = path.package.clone();
    for segment in &path.segments {
        let names = files.module_names(&folder);
        folder.push(segment);
        if !names.contains(segment) {
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            let hint = did_you_mean(segment, &names).unwrap_or_default();
            return Diagnostic::error(format!("there is no file {}.wesl or .wgsl{hint}", slash_path(&folder)));
        }
    }
    module_as_item(path)
}
