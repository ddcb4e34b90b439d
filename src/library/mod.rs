//! The node types and pass shaders that a graph can use: the built-in ones and the user's files.

pub mod color;
mod explain;
mod folder;
mod group;
mod hint;
pub mod lexer;
mod linker;
mod module;
mod names;
mod node_type;
mod paths;
mod port;
mod reflect;
mod settings;
mod shader;
#[cfg(test)]
mod tests;
mod types;

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use folder::{BUILT_IN, BUILT_IN_MARK, GROUP_SUFFIX, fallback, lent_path, node_name, portable};
pub use group::Group;
pub use linker::Linker;
pub use module::Unit;
pub use names::Names;
pub use node_type::{NodeType, Stage};
pub use port::{Fallback, Port, Value, json_number};
pub use settings::Settings;
pub use shader::Shader;
pub use types::Type;

use crate::diagnostic::Diagnostic;
use crate::graph::Embedded;
use crate::source::Source;
use folder::Folder;
use group::GroupReader;

/// Everything that was read from one `shaders/` folder at one moment.
#[derive(Clone, Debug, Default)]
pub struct Library {
    entries: BTreeMap<String, Entry>,
    passes: BTreeMap<String, Result<Unit, Diagnostic>>,
    pass_revision: u64,
    consulted: BTreeSet<PathBuf>,
    pub embedded: Arc<Embedded>,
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
    /// The built-in nodes and passes, along with `natives`: the node types written in Rust.
    pub fn built_in(natives: impl IntoIterator<Item = NodeType>) -> Self {
        let entry = |kind: NodeType| (kind.name.clone(), Entry { kind: Some(Arc::new(kind)), ..Entry::default() });
        Self { entries: natives.into_iter().map(entry).collect(), ..Self::default() }
            .read(Folder::new(None, Arc::default()))
    }

    /// The library as it is now with the files in `shaders`, which need not exist.
    /// Only the nodes that differ from this library's are validated again.
    pub fn reload(&self, shaders: &Path) -> Self {
        self.reload_with(shaders, self.embedded.clone())
    }

    /// The same, with the files that a graph embeds in place of any that were embedded before.
    pub fn reload_with(&self, shaders: &Path, embedded: Arc<Embedded>) -> Self {
        self.read(Folder::new(Some(shaders), embedded))
    }

    fn read(&self, mut folder: Folder) -> Self {
        let mut files: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
        for path in folder.user_files("nodes") {
            files.entry(node_name(&path).unwrap_or_default()).or_default().push(path);
        }
        let embedded = folder.embedded.shaders.keys().map(PathBuf::from).filter(|path| path.starts_with("nodes"));
        for path in embedded.chain(Folder::built_in_files("nodes").map(PathBuf::from)) {
            node_name(&path).into_iter().for_each(|name| _ = files.entry(name).or_insert_with(|| vec![path.clone()]));
        }

        let natives = self.kinds().filter(|kind| kind.source().is_none());
        let entries =
            natives.map(|kind| (kind.name.clone(), Entry { kind: Some(kind.clone()), ..Entry::default() })).collect();
        let (mut library, mut groups) =
            (Self { entries, embedded: folder.embedded.clone(), ..Self::default() }, BTreeMap::new());
        for (name, paths) in files {
            if paths.len() == 1 && !library.entries.contains_key(&name) && portable(&paths[0]).ends_with(GROUP_SUFFIX) {
                groups.insert(name, paths[0].clone());
                continue;
            }
            let last = self.entries.get(&name).cloned().unwrap_or_default();
            let entry = last.refresh(&name, &paths, &mut folder);
            library.entries.insert(name, entry.unwrap_or_else(|problem| Entry { problem: Some(problem), ..last }));
        }
        GroupReader { library: &mut library, last: self, folder: &mut folder, waiting: groups, trail: Vec::new() }
            .read_all();
        let shared = Folder::built_in_files("passes").chain([folder::PRELUDE, "lib/ground.wgsl"].map(Path::new));
        let passes: BTreeMap<_, _> =
            shared.map(|path| (node_name(path).unwrap_or_default(), folder.unit(path))).collect();
        Self { pass_revision: digest(&passes), passes, consulted: folder.consulted, ..library }
    }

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
        own.unwrap_or_else(|| Some(problem.as_ref()?.place.as_ref()?.file()))
    }

    /// The node types that can be used, by name.
    pub fn kinds(&self) -> impl Iterator<Item = &Arc<NodeType>> {
        self.entries.values().filter_map(|entry| entry.kind.as_ref())
    }

    /// The node types under their categories, in the order that data flows through them.
    pub fn by_category(&self) -> Vec<(&str, Vec<&NodeType>)> {
        let mut categories: BTreeMap<&str, Vec<&NodeType>> = BTreeMap::new();
        self.kinds().for_each(|kind| categories.entry(&kind.category).or_default().push(kind));
        let mut categories: Vec<_> = categories.into_iter().collect();
        categories.sort_by_key(|(_, kinds)| kinds.iter().map(|kind| kind.stage).min());
        categories
    }

    /// The names of the node files in use that are the user's own.
    pub fn user_files(&self) -> impl Iterator<Item = &str> {
        let names = self.kinds().filter_map(|kind| Some(kind.source()?.name.as_str()));
        names.filter(|name| lent_path(name).is_none())
    }

    /// These node types, and all that the groups among them hold.
    pub fn kinds_behind<'a>(&'a self, names: impl IntoIterator<Item = &'a str>) -> BTreeSet<&'a str> {
        let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(names));
        while let Some(name) = pending.pop() {
            let group = found.insert(name).then(|| self.kind(name)?.group.as_ref()).flatten();
            pending.extend(group.iter().flat_map(|group| group.graph.nodes.values()).map(|node| node.kind.as_str()));
        }
        found
    }

    /// The files behind these node types and the passes, each with its path in the `shaders/` folder.
    pub fn files_behind<'a>(&'a self, names: impl IntoIterator<Item = &'a str>) -> BTreeMap<&'a Path, &'a Source> {
        let kinds: Vec<_> = self.kinds_behind(names).into_iter().filter_map(|name| self.kind(name)).collect();
        let units =
            kinds.iter().filter_map(|kind| Some(&kind.code.as_ref()?.unit)).chain(self.passes.values().flatten());
        let groups = kinds.iter().filter_map(|kind| kind.group.as_ref()).map(|group| (&*group.path, &*group.source));
        units.flat_map(Unit::modules).map(|module| (&*module.path, &*module.source)).chain(groups).collect()
    }

    /// A warning for each embedded file that a different one of the user's takes the place of.
    pub fn shadowed(&self) -> Vec<Diagnostic> {
        if self.embedded.shaders.is_empty() {
            return Vec::new();
        }
        let files = self.files_behind(self.entries.keys().map(String::as_str));
        let warn = |(path, text): (&String, &String)| {
            let node = || self.kind(&node_name(Path::new(path))?)?.source().map(|source| &**source);
            let used = files.get(Path::new(path)).copied().or_else(node).filter(|used| used.text != *text)?;
            Some(Diagnostic::warning(format!(
                "{} is used in place of the graph's embedded {path}, which differs",
                used.name
            )))
        };
        self.embedded.shaders.iter().filter_map(warn).collect()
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
        digest((nodes, self.pass_revision))
    }

    /// The files and folders whose change, creation or removal could change the library.
    pub fn consulted(&self) -> &BTreeSet<PathBuf> {
        &self.consulted
    }
}

impl Entry {
    /// The entry that the user's files of this name, or else the built-in one, now give.
    fn refresh(&self, name: &str, paths: &[PathBuf], folder: &mut Folder) -> Result<Self, Diagnostic> {
        let is_native = self.kind.as_ref().is_some_and(|kind| kind.source().is_none());
        let clash = paths.get(1).map(|twin| format!("{} defines {name:?} too; rename one of them", twin.display()));
        if let Some(cause) = clash
            .or(is_native.then(|| format!("{name:?} is a built-in node that no file can replace; rename the file")))
        {
            return Err(Diagnostic::error(cause).at(folder.source(&paths[0])?.at(0..0)));
        }
        let unit = folder.unit(&paths[0])?;
        match self.kind.as_ref().and_then(|kind| kind.code.as_ref()) {
            Some(code) if code.unit == unit => Ok(Self { problem: None, ..self.clone() }),
            _ => Ok(Self {
                kind: Some(Arc::new(reflect::node_type(name, &unit)?)),
                problem: None,
                revision: digest(&unit),
            }),
        }
    }
}

/// A number that stands for `content` in caches, within one run.
pub fn digest(content: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    hasher.finish()
}
