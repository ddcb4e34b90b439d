//! The node types and pass shaders that a graph can use: the built-in ones and the user's files.

pub mod color;
mod explain;
mod folder;
mod hint;
pub mod lexer;
mod linker;
mod module;
mod names;
mod node_type;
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

pub use folder::{BUILT_IN, BUILT_IN_MARK};
pub use linker::Linker;
pub use module::Unit;
pub use names::Names;
pub use node_type::{NodeType, Stage};
pub use port::{Fallback, Port, Value, json_number};
pub use settings::Settings;
pub use shader::Shader;
pub use types::Type;

use crate::diagnostic::Diagnostic;
use folder::Folder;

/// Everything that was read from one `shaders/` folder at one moment.
#[derive(Clone, Debug, Default)]
pub struct Library {
    entries: BTreeMap<String, Entry>,
    passes: BTreeMap<String, Result<Unit, Diagnostic>>,
    pass_revision: u64,
    consulted: BTreeSet<PathBuf>,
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
        Self { entries: natives.into_iter().map(entry).collect(), ..Self::default() }.read(Folder::new(None))
    }

    /// The library as it is now with the files in `shaders`, which need not exist.
    /// Only the nodes that differ from this library's are validated again.
    pub fn reload(&self, shaders: &Path) -> Self {
        self.read(Folder::new(Some(shaders)))
    }

    fn read(&self, mut folder: Folder) -> Self {
        let name_of = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut files: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
        for path in folder.user_files("nodes") {
            files.entry(name_of(&path)).or_default().push(path);
        }
        for path in Folder::built_in_files("nodes") {
            files.entry(name_of(path)).or_insert_with(|| vec![path.to_owned()]);
        }

        let natives = self.kinds().filter(|kind| kind.code.is_none());
        let mut entries: BTreeMap<String, Entry> =
            natives.map(|kind| (kind.name.clone(), Entry { kind: Some(kind.clone()), ..Entry::default() })).collect();
        for (name, paths) in files {
            let last = self.entries.get(&name).cloned().unwrap_or_default();
            let entry = last.refresh(&name, &paths, &mut folder);
            entries.insert(name, entry.unwrap_or_else(|problem| Entry { problem: Some(problem), ..last }));
        }
        let shared = Folder::built_in_files("passes").chain([folder::PRELUDE, "lib/ground.wgsl"].map(Path::new));
        let passes: BTreeMap<_, _> = shared.map(|path| (name_of(path), folder.unit(path))).collect();
        Self { entries, pass_revision: digest(&passes), passes, consulted: folder.consulted }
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
        let own = kind.as_ref().map(|kind| Some(kind.code.as_ref()?.unit.root.source.name.as_str()));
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
        let names = self.kinds().filter_map(|kind| Some(kind.code.as_ref()?.unit.root.source.name.as_str()));
        names.filter(|name| !name.starts_with(BUILT_IN_MARK))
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
        let unit = folder.unit(&paths[0])?;
        let refuse = |cause: String| Err(Diagnostic::error(cause).at(unit.root.source.at(0..0)));
        match (self.kind.as_ref().map(|kind| &kind.code), paths.get(1)) {
            (_, Some(twin)) => refuse(format!("{} defines {name:?} too; rename one of them", twin.display())),
            (Some(None), _) => refuse(format!("{name:?} is a built-in node that no file can replace; rename the file")),
            (Some(Some(code)), _) if code.unit == unit => Ok(Self { problem: None, ..self.clone() }),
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
