//! Reads a library from a `shaders/` folder, keeping the last good version of whatever is broken.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::folder::{ShaderFolder, UserFiles};
use super::group_reader::GroupReader;
use crate::cache::hash_of;
use crate::diagnostic::Diagnostic;
use crate::graph::Embedded;
use crate::library::built_in::{INTERNAL_FOLDER, internal_files};
use crate::library::reflect::reflect_node_type;
use crate::library::upgrade::{Copies, ShippedFiles, is_reserved_node_name};
use crate::library::{GROUP_SUFFIX, Library, LibraryEntry, NodeType, node_name};
use crate::source::slash_path;
use crate::wgsl::{MODEL_SURFACE, PRELUDE, TranslationUnit};

impl Library {
    /// The library of the `shipped` files and of `natives`, the node types written in Rust.
    pub fn built_in(shipped: Arc<ShippedFiles>, natives: impl IntoIterator<Item = NodeType>) -> Self {
        let natives = natives.into_iter().map(|node_type| (node_type.name.clone(), Arc::new(node_type))).collect();
        let empty = Self { built_in: Arc::new(natives), shipped: shipped.clone(), ..Self::default() };
        let library = empty.read(&mut ShaderFolder::new(UserFiles::default(), Copies::new(shipped, [].into())));
        let built_in = library.node_types().map(|node_type| (node_type.name.clone(), node_type.clone())).collect();
        Self { built_in: Arc::new(built_in), ..library }
    }

    /// Loads a new library from the folder `shaders`, which need not exist. Only the nodes that differ from this
    /// library's are validated again.
    pub fn reload(&self, shaders: &Path) -> Self {
        self.reload_with(shaders, self.embedded.clone())
    }

    /// Like [`Self::reload`], with other embedded files.
    pub fn reload_with(&self, shaders: &Path, embedded: Arc<Embedded>) -> Self {
        let user = UserFiles {
            root: Some(shaders.to_owned()),
            embedded,
            unsaved: self.unsaved.clone(),
            ..UserFiles::default()
        };
        let ignoring = |ignored| ShaderFolder::new(user.clone(), Copies::new(self.shipped.clone(), ignored));
        let mut folder = ignoring([].into());
        let library = self.read(&mut folder);
        let broken_nodes = library.problems().map(|(name, error)| (format!("nodes/{name}.wgsl").into(), Some(error)));
        let passes = folder.built_in_files("passes").into_iter().map(|path| (path, None));
        let incompatible = folder.incompatible_copies(&passes.chain(broken_nodes).collect::<Vec<_>>());
        let library = if incompatible.is_empty() {
            library
        } else {
            self.read(&mut ignoring(incompatible.keys().cloned().collect()))
        };
        Self { incompatible, dependencies: &library.dependencies | &folder.user.dependencies, ..library }
    }

    fn read(&self, folder: &mut ShaderFolder) -> Self {
        let natives = self.built_in.values().filter(|node_type| node_type.source().is_none());
        let entry = |node_type: &Arc<NodeType>| {
            (node_type.name.clone(), LibraryEntry { node_type: Some(node_type.clone()), ..LibraryEntry::default() })
        };
        let mut library = Self {
            entries: natives.map(entry).collect(),
            shaders: folder.user.root.clone(),
            unsaved: folder.user.unsaved.clone(),
            embedded: folder.user.embedded.clone(),
            built_in: self.built_in.clone(),
            shipped: self.shipped.clone(),
            edited_files: self.edited_files.clone(),
            ..Self::default()
        };
        let mut groups = BTreeMap::new();
        for (name, paths) in node_files(folder) {
            if paths.len() == 1 && !is_reserved_node_name(&name) && slash_path(&paths[0]).ends_with(GROUP_SUFFIX) {
                groups.insert(name, paths[0].clone());
                continue;
            }
            let previous = self.entries.get(&name).cloned().unwrap_or_default();
            let entry = previous.reload(&name, &paths, folder);
            library
                .entries
                .insert(name, entry.unwrap_or_else(|problem| LibraryEntry { problem: Some(problem), ..previous }));
        }
        GroupReader { library: &mut library, previous: self, folder, pending: groups, stack: Vec::new() }.read_all();
        let shared = folder
            .built_in_files("passes")
            .into_iter()
            .chain(internal_files().map(|(path, _)| path))
            .chain([PRELUDE, "lib/ground.wgsl", "lib/slope.wgsl", MODEL_SURFACE].map(PathBuf::from));
        let passes: BTreeMap<_, _> =
            shared.map(|path| (node_name(&path).unwrap_or_default(), folder.unit(&path))).collect();
        Self { pass_revision: hash_of(&passes), passes, dependencies: folder.user.dependencies.clone(), ..library }
    }
}

/// The files that define each node type: the user's, or else an embedded one, or else the built-in one.
fn node_files(folder: &mut ShaderFolder) -> BTreeMap<String, Vec<PathBuf>> {
    let mut files: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
    for path in folder.user_files("nodes") {
        files.entry(node_name(&path).unwrap_or_default()).or_default().push(path);
    }
    let embedded = folder.user.embedded.shaders.keys().map(PathBuf::from).filter(|path| path.starts_with("nodes"));
    for path in embedded.chain(folder.built_in_files("nodes")) {
        if let Some(name) = node_name(&path) {
            files.entry(name).or_insert_with(|| vec![path.clone()]);
        }
    }
    files
}

impl LibraryEntry {
    /// Loads the node type `name` from the files at `paths`, reusing this entry if the code has not changed.
    fn reload(&self, name: &str, paths: &[PathBuf], folder: &mut ShaderFolder) -> Result<Self, Diagnostic> {
        let mut error = |cause: String| Err(Diagnostic::error(cause).at(folder.source(&paths[0])?.at(0..0)));
        if let Some(other) = paths.get(1) {
            return error(format!("{} defines {name:?} too; rename one of them", other.display()));
        } else if is_reserved_node_name(name) {
            return error(format!("{name:?} is a built-in node that no file can replace; rename the file"));
        }
        let unit = folder.unit(&paths[0])?;
        match self.node_type.as_ref().and_then(|node_type| node_type.code.as_ref()) {
            Some(code) if code.unit == unit => Ok(Self { problem: None, ..self.clone() }),
            _ => Ok(Self {
                node_type: Some(Arc::new(reflect(name, &unit, folder)?)),
                problem: None,
                revision: hash_of(&unit),
            }),
        }
    }
}

pub(super) fn reflect(name: &str, unit: &TranslationUnit, folder: &mut ShaderFolder) -> Result<NodeType, Diagnostic> {
    reflect_node_type(name, unit, &folder.unit(&Path::new(INTERNAL_FOLDER).join("table.wgsl"))?.root)
}
