//! The node types and pass shaders that a graph can use: the built-in ones and the user's files.

mod built_in;
pub mod color;
pub mod edits;
mod file_names;
mod files;
mod nodes;
mod numbers;
mod ports;
mod reflect;
#[cfg(test)]
mod tests;
pub mod upgrade;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use built_in::{BUILT_IN, bundled_source, is_unedited, shipped_shaders};
pub use file_names::{BUILT_IN_PREFIX, GROUP_SUFFIX, bundled_path, is_shader_file, node_name};
pub use files::{GENERATED_FUNCTION_STUBS, UnsavedTexts};
pub use nodes::{AliasTarget, Bypass, GridChannels, Group, NodeCode, NodeType, PostCode, Scale, Stage, StateCode};
pub use numbers::{json_number, json_rounded};
pub use ports::{
    BrushStroke, BrushTool, Ease, Editor, FileKind, InputAccess, Keyframes, Port, PortDefault, Settings, Type, Value,
};
pub use reflect::{DISTANCE_BINDING, MAX_IMAGES};

use self::upgrade::ShippedFiles;
use crate::cache::hash_of;
use crate::diagnostic::Diagnostic;
use crate::graph::Embedded;
use crate::source::{Source, is_same_text, slash_path};
use crate::wgsl::{Module, TranslationUnit};

/// A snapshot of the node types and pass shaders of one `shaders/` folder.
#[derive(Clone, Debug, Default)]
pub struct Library {
    entries: BTreeMap<String, LibraryEntry>,
    passes: BTreeMap<String, Result<TranslationUnit, Diagnostic>>,
    pass_revision: u64,
    dependencies: BTreeSet<PathBuf>,
    /// The folder that it was read from.
    shaders: Option<PathBuf>,
    unsaved: Arc<UnsavedTexts>,
    pub embedded: Arc<Embedded>,
    /// The built-in node types, before any user file overrides them.
    built_in: Arc<BTreeMap<String, Arc<NodeType>>>,
    shipped: Arc<ShippedFiles>,
    /// The edited copies that are ignored, each with its warning.
    incompatible: BTreeMap<PathBuf, Diagnostic>,
    edited_files: Vec<String>,
}

/// The result of loading one node type.
#[derive(Clone, Debug, Default)]
pub struct LibraryEntry {
    /// If its file has an error, this is the last version that loaded.
    pub node_type: Option<Arc<NodeType>>,
    pub problem: Option<Diagnostic>,
    /// A hash that changes whenever the node type's code does.
    pub revision: u64,
}

impl Library {
    pub fn entry(&self, name: &str) -> Option<&LibraryEntry> {
        self.entries.get(name)
    }

    pub fn node_type(&self, name: &str) -> Option<&Arc<NodeType>> {
        self.entry(name)?.node_type.as_ref()
    }

    /// The name of the file that defines a node type or, if the type has never loaded, of the file that has the error.
    pub fn file_of(&self, name: &str) -> Option<&str> {
        let LibraryEntry { node_type, problem, .. } = self.entry(name)?;
        match node_type {
            Some(node_type) => Some(node_type.source()?.name.as_str()),
            None => Some(problem.as_ref()?.span.as_ref()?.file()),
        }
    }

    /// The usable node types, sorted by name.
    pub fn node_types(&self) -> impl Iterator<Item = &Arc<NodeType>> {
        self.entries.values().filter_map(|entry| entry.node_type.as_ref())
    }

    fn node_units(&self) -> impl Iterator<Item = &TranslationUnit> {
        self.node_types().filter_map(|node_type| Some(&node_type.code.as_ref()?.unit))
    }

    /// The node types grouped by category. Categories are sorted by their earliest [`Stage`].
    pub fn by_category(&self) -> Vec<(&str, Vec<&NodeType>)> {
        let mut categories: BTreeMap<&str, Vec<&NodeType>> = BTreeMap::new();
        for node_type in self.node_types() {
            categories.entry(&node_type.category).or_default().push(node_type);
        }
        let mut categories: Vec<_> = categories.into_iter().collect();
        categories.sort_by_key(|(_, node_types)| node_types.iter().map(|node_type| node_type.stage).min());
        categories
    }

    /// The names of the loaded node files that are on disk, and not built in or embedded.
    pub fn user_files(&self) -> impl Iterator<Item = &str> {
        let names = self.node_types().filter_map(|node_type| Some(node_type.source()?.name.as_str()));
        names.filter(|name| bundled_path(name).is_none())
    }

    /// The node types in `names` and, recursively, those used inside any that are groups.
    pub fn node_types_used_by<'a>(&'a self, names: impl IntoIterator<Item = &'a str>) -> BTreeSet<&'a str> {
        let mut found = BTreeSet::new();
        let mut pending = Vec::from_iter(names);
        while let Some(name) = pending.pop() {
            let group = found.insert(name).then(|| self.node_type(name)?.group.as_ref()).flatten();
            pending
                .extend(group.iter().flat_map(|group| group.graph.nodes.values()).map(|node| node.type_name.as_str()));
        }
        found
    }

    /// The source files of these node types and of the passes, keyed by their paths in the `shaders/` folder.
    pub fn files_used_by<'a>(&'a self, names: impl IntoIterator<Item = &'a str>) -> BTreeMap<&'a Path, &'a Source> {
        let node_types: Vec<_> =
            self.node_types_used_by(names).into_iter().filter_map(|name| self.node_type(name)).collect();
        let units = node_types
            .iter()
            .filter_map(|node_type| Some(&node_type.code.as_ref()?.unit))
            .chain(self.passes.values().flatten());
        let groups = node_types
            .iter()
            .filter_map(|node_type| node_type.group.as_ref())
            .map(|group| (&*group.path, &*group.source));
        let modules = units
            .flat_map(TranslationUnit::modules)
            .filter(|module| !module.path.starts_with(built_in::INTERNAL_FOLDER));
        modules.map(|module| (&*module.path, &*module.source)).chain(groups).collect()
    }

    /// The source files of all node types and passes.
    pub fn files(&self) -> BTreeMap<&Path, &Source> {
        self.files_used_by(self.entries.keys().map(String::as_str))
    }

    /// Whether no file of `unit` is a copy that lacks the `@supports ABILITY` line of the built-in file.
    pub fn supports(&self, unit: &TranslationUnit, ability: &str) -> bool {
        let is_declared =
            |text| upgrade::supports_lines(text).any(|line| line.split([' ', ':']).nth(2) == Some(ability));
        let is_needed =
            |module: &Module| self.shipped.get(&slash_path(&module.path)).is_some_and(|file| is_declared(file.current));
        unit.modules().all(|module| !is_needed(module) || is_declared(&module.source.text))
    }

    /// Warnings about incompatible copies, and about files on disk that change what a graph embeds.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let mut warnings: Vec<Diagnostic> = self.incompatible.values().cloned().collect();
        if self.embedded.shaders.is_empty() {
            return warnings;
        }
        let files = self.files();
        for (path, text) in &self.embedded.shaders {
            let node_source = || self.node_type(&node_name(Path::new(path))?)?.source().map(|source| &**source);
            let Some(used) = files.get(Path::new(path)).copied().or_else(node_source) else { continue };
            let is_used =
                used.name == format!("{}{path}", file_names::EMBEDDED_PREFIX) || is_same_text(&used.text, text);
            let is_outdated = self.shipped.get(path).is_some_and(|shipped| shipped.is_outdated_copy(text));
            if !is_used && !is_outdated && !self.incompatible.contains_key(Path::new(path)) {
                let message = format!("{} is used in place of the graph's embedded {path}, which differs", used.name);
                warnings.push(Diagnostic::warning(message));
            }
        }
        let is_embedded = |module: &Module| module.source.name.starts_with(file_names::EMBEDDED_PREFIX);
        let used = self.node_units().filter(|unit| is_embedded(&unit.root)).flat_map(TranslationUnit::modules);
        let is_shared = |path: &String| self.embedded.shaders.contains_key(path) || self.shipped.get(path).is_some();
        let own = used.filter(|module| !is_shared(&slash_path(&module.path)));
        for name in BTreeSet::from_iter(own.map(|module| &module.source.name)) {
            warnings.push(Diagnostic::warning(format!(
                "the graph's embedded nodes use {name}, which was not shared with them"
            )));
        }
        warnings
    }

    /// The diagnostic for a graph that sets an input which `node_type` does not have.
    ///
    /// It is only a warning if the built-in type has that input, since the user's copy may be older than the input.
    pub fn unknown_input(&self, node_type: &NodeType, input: &str) -> Diagnostic {
        match node_type.source() {
            Some(copy)
                if self.built_in.get(&node_type.name).is_some_and(|built_in| built_in.input(input).is_some()) =>
            {
                Diagnostic::warning(format!(
                    "{} has no input {input:?}, so it has no effect; add it there, or remove that file to use the built-in {}",
                    copy.name, node_type.name
                ))
            }
            _ => Diagnostic::unknown(node_type.unknown_input_message(input)),
        }
    }

    /// The error of each node type whose file failed to load, with the type's name.
    pub fn problems(&self) -> impl Iterator<Item = (&str, &Diagnostic)> {
        self.entries.iter().filter_map(|(name, entry)| Some((name.as_str(), entry.problem.as_ref()?)))
    }

    /// The file `NAME.wgsl`: a pass of `passes/`, an internal pass, or a `lib/` file that generated code needs.
    pub fn pass(&self, name: &str) -> Result<&TranslationUnit, Diagnostic> {
        let pass = self.passes.get(name).ok_or_else(|| Diagnostic::error(format!("there is no pass {name:?}")))?;
        pass.as_ref().map_err(Clone::clone)
    }

    /// The declarations that are visible in every file.
    pub fn prelude(&self) -> Result<&TranslationUnit, Diagnostic> {
        self.pass("surface")
    }

    /// `lib/ground.wgsl`, whose `terrain_height` function samples a mask.
    pub fn ground(&self) -> Result<&TranslationUnit, Diagnostic> {
        self.pass("ground")
    }

    /// Changes whenever a pass shader does.
    pub fn pass_revision(&self) -> u64 {
        self.pass_revision
    }

    /// Changes whenever a file's content does.
    pub fn revision(&self) -> u64 {
        let nodes: Vec<_> = self.entries.iter().map(|(name, entry)| (name, entry.revision, &entry.problem)).collect();
        hash_of((nodes, self.pass_revision, &self.incompatible))
    }

    /// The files and folders whose change, creation or removal could change the library.
    pub fn dependencies(&self) -> &BTreeSet<PathBuf> {
        &self.dependencies
    }
}
