//! Reads a library from a `shaders/` folder, keeping the last good version of whatever is broken.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::folder::Folder;
use super::group::GroupReader;
use super::{Entry, GROUP_SUFFIX, Library, NodeType, folder, hash_of, node_name, portable, reflect};
use crate::diagnostic::Diagnostic;
use crate::graph::Embedded;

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
            if let Some(name) = node_name(&path) {
                files.entry(name).or_insert_with(|| vec![path.clone()]);
            }
        }

        let natives = self.kinds().filter(|kind| kind.source().is_none());
        let entries =
            natives.map(|kind| (kind.name.clone(), Entry { kind: Some(kind.clone()), ..Entry::default() })).collect();
        let mut library = Self { entries, embedded: folder.embedded.clone(), ..Self::default() };
        let mut groups = BTreeMap::new();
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
        Self { pass_revision: hash_of(&passes), passes, dependencies: folder.dependencies, ..library }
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
                revision: hash_of(&unit),
            }),
        }
    }
}
