//! The node types and pass shaders that a graph can use: the built-in ones and the user's files.

pub mod color;
mod explain;
mod folder;
mod group;
mod group_reader;
mod hint;
mod incompatible;
pub mod lexer;
mod linker;
mod merge;
mod module;
mod names;
mod node_type;
mod numbers;
mod paths;
mod port;
mod reflect;
mod reload;
mod settings;
mod shader;
#[cfg(test)]
mod tests;
mod types;
mod value;

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use folder::{
    BUILT_IN, BUILT_IN_MARK, GROUP_SUFFIX, bundled_path, bundled_source, node_name, portable, shipped_shaders,
};
pub use group::Group;
pub use linker::Linker;
pub use module::Unit;
pub use names::Names;
pub use node_type::{NodeType, Stage};
pub use numbers::{json_number, json_rounded};
pub use port::{Port, PortDefault};
pub use settings::Settings;
pub use shader::Shader;
pub use types::Type;
pub use value::Value;

use crate::diagnostic::Diagnostic;
use crate::graph::Embedded;
use crate::source::{ShippedFiles, Source, is_same_text};

/// Everything that was read from one `shaders/` folder at one moment.
#[derive(Clone, Debug, Default)]
pub struct Library {
    entries: BTreeMap<String, Entry>,
    passes: BTreeMap<String, Result<Unit, Diagnostic>>,
    pass_revision: u64,
    dependencies: BTreeSet<PathBuf>,
    pub embedded: Arc<Embedded>,
    /// The node types as they are without any of the user's files.
    built_in: Arc<BTreeMap<String, Arc<NodeType>>>,
    shipped: Arc<ShippedFiles>,
    /// The edited copies that no longer work and are ignored, each with its warning.
    incompatible: BTreeMap<PathBuf, Diagnostic>,
}

/// A node type's name, and what is known under it.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    /// While its file is broken, the last version that worked.
    pub kind: Option<Arc<NodeType>>,
    pub problem: Option<Diagnostic>,
    /// Changes whenever the code of `kind` does.
    pub revision: u64,
}

impl Library {
    pub fn entry(&self, name: &str) -> Option<&Entry> {
        self.entries.get(name)
    }

    pub fn kind(&self, name: &str) -> Option<&Arc<NodeType>> {
        self.entry(name)?.kind.as_ref()
    }

    /// The name of the file that defines a node type or, if that never worked, of the one at fault.
    pub fn file_of(&self, name: &str) -> Option<&str> {
        let Entry { kind, problem, .. } = self.entry(name)?;
        let own = kind.as_ref().map(|kind| Some(kind.source()?.name.as_str()));
        own.unwrap_or_else(|| Some(problem.as_ref()?.span.as_ref()?.file()))
    }

    /// The node types that can be used, by name.
    pub fn kinds(&self) -> impl Iterator<Item = &Arc<NodeType>> {
        self.entries.values().filter_map(|entry| entry.kind.as_ref())
    }

    /// The node types under their categories, in the order that data flows through them.
    pub fn by_category(&self) -> Vec<(&str, Vec<&NodeType>)> {
        let mut categories: BTreeMap<&str, Vec<&NodeType>> = BTreeMap::new();
        for kind in self.kinds() {
            categories.entry(&kind.category).or_default().push(kind);
        }
        let mut categories: Vec<_> = categories.into_iter().collect();
        categories.sort_by_key(|(_, kinds)| kinds.iter().map(|kind| kind.stage).min());
        categories
    }

    /// The names of the node files in use that are the user's own.
    pub fn user_files(&self) -> impl Iterator<Item = &str> {
        let names = self.kinds().filter_map(|kind| Some(kind.source()?.name.as_str()));
        names.filter(|name| bundled_path(name).is_none())
    }

    /// These node types, and all that the groups among them hold.
    pub fn kinds_used_by<'a>(&'a self, names: impl IntoIterator<Item = &'a str>) -> BTreeSet<&'a str> {
        let mut found = BTreeSet::new();
        let mut pending = Vec::from_iter(names);
        while let Some(name) = pending.pop() {
            let group = found.insert(name).then(|| self.kind(name)?.group.as_ref()).flatten();
            pending.extend(group.iter().flat_map(|group| group.graph.nodes.values()).map(|node| node.kind.as_str()));
        }
        found
    }

    /// The files behind these node types and the passes, each with its path in the `shaders/` folder.
    pub fn files_used_by<'a>(&'a self, names: impl IntoIterator<Item = &'a str>) -> BTreeMap<&'a Path, &'a Source> {
        let kinds: Vec<_> = self.kinds_used_by(names).into_iter().filter_map(|name| self.kind(name)).collect();
        let units =
            kinds.iter().filter_map(|kind| Some(&kind.code.as_ref()?.unit)).chain(self.passes.values().flatten());
        let groups = kinds.iter().filter_map(|kind| kind.group.as_ref()).map(|group| (&*group.path, &*group.source));
        units.flat_map(Unit::modules).map(|module| (&*module.path, &*module.source)).chain(groups).collect()
    }

    /// The same for every node type.
    pub fn files(&self) -> BTreeMap<&Path, &Source> {
        self.files_used_by(self.entries.keys().map(String::as_str))
    }

    /// Warnings about files that are not used: incompatible copies, and embedded files that the user's own replace.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let mut warnings: Vec<Diagnostic> = self.incompatible.values().cloned().collect();
        if self.embedded.shaders.is_empty() {
            return warnings;
        }
        let files = self.files();
        for (path, text) in &self.embedded.shaders {
            let node = || self.kind(&node_name(Path::new(path))?)?.source().map(|source| &**source);
            let Some(used) = files.get(Path::new(path)).copied().or_else(node) else { continue };
            let is_used = used.name == format!("{}{path}", folder::EMBEDDED_MARK) || is_same_text(&used.text, text);
            let is_outdated = self.shipped.get(path).is_some_and(|shipped| shipped.is_outdated_copy(text));
            if !is_used && !is_outdated && !self.incompatible.contains_key(Path::new(path)) {
                let message = format!("{} is used in place of the graph's embedded {path}, which differs", used.name);
                warnings.push(Diagnostic::warning(message));
            }
        }
        warnings
    }

    /// The problem with a graph that sets an input which `kind` lacks.
    ///
    /// It is only a warning if the built-in type has that input, since the user's copy may be older than the input.
    pub fn unknown_input(&self, kind: &NodeType, input: &str) -> Diagnostic {
        match kind.source() {
            Some(copy) if self.built_in.get(&kind.name).is_some_and(|built_in| built_in.input(input).is_some()) => {
                Diagnostic::warning(format!(
                    "{} has no input {input:?}, so it has no effect; add it there, or remove that file to use the built-in {}",
                    copy.name, kind.name
                ))
            }
            _ => Diagnostic::unknown(kind.no_input(input)),
        }
    }

    /// The broken node files, each with its node type's name.
    pub fn problems(&self) -> impl Iterator<Item = (&str, &Diagnostic)> {
        self.entries.iter().filter_map(|(name, entry)| Some((name.as_str(), entry.problem.as_ref()?)))
    }

    /// The file `passes/NAME.wgsl`.
    pub fn pass(&self, name: &str) -> Result<&Unit, Diagnostic> {
        let pass = self.passes.get(name).ok_or_else(|| Diagnostic::error(format!("there is no pass {name:?}")))?;
        pass.as_ref().map_err(Clone::clone)
    }

    /// The declarations that every file sees.
    pub fn prelude(&self) -> Result<&Unit, Diagnostic> {
        self.pass("surface")
    }

    /// The file whose `terrain_height` reads a mask.
    pub fn ground(&self) -> Result<&Unit, Diagnostic> {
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

/// A number that stands for `content` in caches, within one run.
pub fn hash_of(content: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    hasher.finish()
}
