//! The `shaders/` folder: the user's files, laid over those that a graph embeds, laid over the built-in ones.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use include_dir::{Dir, include_dir};

use super::module::{Module, Unit};
use crate::diagnostic::Diagnostic;
use crate::graph::Embedded;
use crate::source::{Source, Span, folder_of, read_text, resolve_path};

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
}

impl Folder {
    /// With no `root`, only the built-in files exist.
    pub fn new(root: Option<&Path>, embedded: Arc<Embedded>) -> Self {
        Self { root: root.map(Path::to_owned), embedded, modules: HashMap::new(), dependencies: BTreeSet::new() }
    }

    /// The built-in files in `folder`.
    pub fn built_in_files(folder: &str) -> impl Iterator<Item = &'static Path> {
        BUILT_IN.get_dir(folder).into_iter().flat_map(Dir::files).map(include_dir::File::path)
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

    pub fn source(&mut self, path: &Path) -> Result<Arc<Source>, Diagnostic> {
        let on_disk = self.consult(path);
        let text = on_disk.as_deref().map_or(Err(io::Error::from(ErrorKind::NotFound)), read_text);
        let shown = on_disk.as_deref().unwrap_or(path);
        match (text, bundled_source(path, &self.embedded)) {
            (Ok(text), _) => Ok(Source::new(shown.to_string_lossy(), text)),
            (Err(error), Some(source)) if error.kind() == ErrorKind::NotFound => Ok(source),
            (Err(error), _) => Err(Diagnostic::file("read", shown, error)),
        }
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
    let built_in = || Some(Source::new(format!("{BUILT_IN_MARK}{key}"), BUILT_IN.get_file(path)?.contents_utf8()?));
    embedded.shaders.get(&key).map(|text| Source::new(format!("{EMBEDDED_MARK}{key}"), text)).or_else(built_in)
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
