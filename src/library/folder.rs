//! The `shaders/` folder: the user's files, laid over those that a graph embeds, laid over the built-in ones.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use include_dir::{Dir, include_dir};

use super::merge::merge;
use super::module::{Module, Unit};
use crate::diagnostic::Diagnostic;
use crate::graph::Embedded;
use crate::source::{ShippedFiles, Source, Span, folder_of, is_same_text, read_text, resolve_path};

pub static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/shaders");

/// What the name of a file begins with if it is embedded in the program.
pub const BUILT_IN_MARK: &str = "<built-in>/";

/// The same for a file that is embedded in a graph.
pub const EMBEDDED_MARK: &str = "<embedded>/";
/// How the name of a group's file ends.
pub const GROUP_SUFFIX: &str = ".group.json";

/// Declares `Surface`, `Color` and the like. Every file sees it without including it.
pub const PRELUDE: &str = "lib/surface.wgsl";
const MAX_INCLUDE_DEPTH: usize = 64;

/// Reads each file once. Paths are relative to the folder, and may lead out of it.
pub struct Folder {
    root: Option<PathBuf>,
    pub embedded: Arc<Embedded>,
    modules: HashMap<PathBuf, Arc<Module>>,
    /// The files and folders on disk that were looked at, whether or not they exist.
    pub dependencies: BTreeSet<PathBuf>,
    pub shipped: Arc<ShippedFiles>,
    /// The edited copies of built-in `lib/` and `passes/` files that have been read.
    pub edited: BTreeMap<PathBuf, Arc<Source>>,
    /// The built-in file is used at these paths, whatever the user has there.
    ignored: BTreeSet<PathBuf>,
}

/// The built-in shaders, with their earlier versions.
pub fn shipped_shaders() -> Arc<ShippedFiles> {
    static SHIPPED: LazyLock<Arc<ShippedFiles>> = LazyLock::new(|| Arc::new(ShippedFiles::new("shaders", &BUILT_IN)));
    SHIPPED.clone()
}

impl Folder {
    /// With no `root`, only the built-in files exist.
    pub fn new(root: Option<&Path>, embedded: Arc<Embedded>, shipped: Arc<ShippedFiles>) -> Self {
        Self {
            root: root.map(Path::to_owned),
            embedded,
            modules: HashMap::new(),
            dependencies: BTreeSet::new(),
            shipped,
            edited: BTreeMap::new(),
            ignored: BTreeSet::new(),
        }
    }

    /// The same folder, to be read again over other built-in files or with some copies ignored.
    pub fn variation(&self, shipped: Arc<ShippedFiles>, ignored: BTreeSet<PathBuf>) -> Self {
        Self { ignored, ..Self::new(self.root.as_deref(), self.embedded.clone(), shipped) }
    }

    /// The built-in files in `folder`.
    pub fn built_in_files(&self, folder: &str) -> Vec<PathBuf> {
        self.shipped.iter().map(|(path, _)| PathBuf::from(path)).filter(|path| path.starts_with(folder)).collect()
    }

    /// The user's node files in and below `folder`, sorted.
    pub fn user_files(&mut self, folder: &str) -> BTreeSet<PathBuf> {
        let mut files = BTreeSet::new();
        let mut visited = HashSet::new();
        let mut pending = vec![PathBuf::from(folder)];
        while let Some(folder) = pending.pop() {
            let Some(on_disk) = self.consult(&folder) else { break };
            // A link may lead back to a folder above it.
            if !on_disk.canonicalize().is_ok_and(|real| visited.insert(real)) {
                continue;
            }
            for entry in on_disk.read_dir().into_iter().flatten().flatten() {
                let path = folder.join(entry.file_name());
                if entry.file_name().as_encoded_bytes().starts_with(b".") {
                    continue;
                } else if entry.path().is_dir() {
                    pending.push(path);
                } else if node_name(&path).is_some() {
                    files.insert(path);
                }
            }
        }
        files
    }

    /// The file at `path`, after the prelude and all that it includes.
    pub fn unit(&mut self, path: &Path) -> Result<Unit, Diagnostic> {
        let mut includes = Vec::new();
        let mut seen = HashSet::from([PathBuf::from(PRELUDE), path.to_owned()]);
        let prelude = self.gather(Path::new(PRELUDE), None, 0, &mut seen, &mut includes)?;
        includes.push(prelude);
        let root = self.gather(path, None, 0, &mut seen, &mut includes)?;
        Ok(Unit { includes, root })
    }

    /// Reads a file, and adds to `includes` those of its includes that are not yet `seen`.
    fn gather(
        &mut self,
        path: &Path,
        asked_at: Option<Span>,
        depth: usize,
        seen: &mut HashSet<PathBuf>,
        includes: &mut Vec<Arc<Module>>,
    ) -> Result<Arc<Module>, Diagnostic> {
        if depth > MAX_INCLUDE_DEPTH {
            return Err(Diagnostic::error(format!("includes nest deeper than {MAX_INCLUDE_DEPTH} files")).at(asked_at));
        }
        let module = self.module(path, asked_at)?;
        for include in &module.includes {
            let own = path;
            let path = resolve_path(folder_of(path), &include.path);
            if seen.insert(path.clone()) {
                let asked_at = module.source.at(include.bytes.clone());
                let meant = Path::new("lib").join(path.file_name().unwrap_or_default());

                let included =
                    self.gather(&path, Some(asked_at), depth + 1, seen, includes).map_err(|mut problem| {
                        if meant != path && BUILT_IN.contains(&meant) && self.source(&path).is_err() {
                            problem.message += &format!("; for the built-in file, write {}", include_line(own, &meant));
                        }
                        problem
                    })?;
                includes.push(included);
            }
        }
        Ok(module)
    }

    fn module(&mut self, path: &Path, asked_at: Option<Span>) -> Result<Arc<Module>, Diagnostic> {
        if let Some(module) = self.modules.get(path) {
            return Ok(module.clone());
        }
        let module = Arc::new(Module::parse(self.source(path).map_err(|problem| problem.at(asked_at))?, path)?);
        self.modules.insert(path.to_owned(), module.clone());
        Ok(module)
    }

    /// The text to compile for `path`. A copy of a built-in file from an earlier release is brought up to date.
    pub fn source(&mut self, path: &Path) -> Result<Arc<Source>, Diagnostic> {
        let key = portable(path);
        let copy = self.users_source(path)?.filter(|_| !self.ignored.contains(path));
        match (copy, self.shipped.get(&key)) {
            (Some(copy), None) => Ok(copy),
            (Some(copy), Some(shipped)) if !shipped.is_outdated_copy(&copy.text) => {
                // A node's function is the user's as a whole: its parameters are what their graphs set.
                if path.starts_with("nodes") || is_same_text(&copy.text, shipped.current) {
                    return Ok(copy);
                }
                self.edited.insert(path.to_owned(), copy.clone());
                Ok(merge(&copy.text, shipped).map_or(copy.clone(), |merged| Source::new(&copy.name, merged)))
            }
            (_, Some(shipped)) => Ok(Source::new(format!("{BUILT_IN_MARK}{key}"), shipped.current)),
            (None, None) => {
                let shown = self.root.as_ref().map_or(path.to_owned(), |root| root.join(path));
                Err(Diagnostic::file("read", &shown, "there is no such file"))
            }
        }
    }

    /// The file on disk, or else the one that the graph embeds.
    fn users_source(&mut self, path: &Path) -> Result<Option<Arc<Source>>, Diagnostic> {
        if let Some(on_disk) = self.consult(path) {
            match read_text(&on_disk) {
                Ok(text) => return Ok(Some(Source::new(on_disk.to_string_lossy(), text))),
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) => return Err(Diagnostic::file("read", &on_disk, error)),
            }
        }
        let key = portable(path);
        Ok(self.embedded.shaders.get(&key).map(|text| Source::new(format!("{EMBEDDED_MARK}{key}"), text)))
    }

    fn consult(&mut self, path: &Path) -> Option<PathBuf> {
        let on_disk = self.root.as_ref()?.join(path);
        self.dependencies.insert(on_disk.clone());
        Some(on_disk)
    }
}

/// The file that is used where the user has none at `path`.
pub fn bundled_source(path: &Path, embedded: &Embedded) -> Option<Arc<Source>> {
    let key = portable(path);
    let shipped = shipped_shaders();
    let built_in = shipped.get(&key);
    match embedded.shaders.get(&key) {
        Some(text) if !built_in.is_some_and(|file| file.is_outdated_copy(text)) => {
            Some(Source::new(format!("{EMBEDDED_MARK}{key}"), text))
        }
        _ => Some(Source::new(format!("{BUILT_IN_MARK}{key}"), built_in?.current)),
    }
}

/// A path as it is written on any system.
pub fn portable(path: &Path) -> String {
    path.to_string_lossy().replace('\\', "/")
}

/// The path within a `shaders/` folder, if a file of this name is not on disk but built in or embedded.
pub fn bundled_path(name: &str) -> Option<&str> {
    name.strip_prefix(BUILT_IN_MARK).or(name.strip_prefix(EMBEDDED_MARK))
}

/// The node type that a file of this name defines, if it is a node file or a group.
pub fn node_name(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy();
    name.strip_suffix(".wgsl").or(name.strip_suffix(GROUP_SUFFIX)).map(str::to_owned)
}

/// How the file `from` includes `file`. Both are paths from the `shaders/` folder.
pub fn include_line(from: &Path, file: &Path) -> String {
    format!("#include \"{}{}\"", "../".repeat(from.components().count() - 1), portable(file))
}
