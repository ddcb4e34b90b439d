//! Looks up shader files. A user's file overrides an embedded one, which overrides a built-in one.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use crate::diagnostic::Diagnostic;
use crate::graph::Embedded;
use crate::library::built_in::internal_files;
use crate::library::file_names::{BUILT_IN_PREFIX, EMBEDDED_PREFIX, is_shader_file, node_name};
use crate::library::upgrade::{Copies, incompatible_copies};
use crate::source::{Source, read_text, slash_path};
use crate::wgsl::wesl::{FEATURES, Features};
use crate::wgsl::{Linker, Module, Shader, ShaderFiles};

/// Stubs of the functions that the compiler generates for passes to call, so that a pass can be validated without a
/// graph.
pub const GENERATED_FUNCTION_STUBS: &str = "
fn shade(point: Surface) -> vec3f { return vec3f(0.0); }
fn shade_sky(point: Surface) -> vec3f { return vec3f(0.0); }
fn ground_lift(point: Surface) -> f32 { return 0.0; }
const DUNELAB_LIFT_SHADOWS = false;
fn dunelab_lift_may_shade(at: vec2f, reach: f32) -> bool { return false; }
fn node_value(point: Surface, socket: u32) -> vec4f { return vec4f(0.0); }
fn apply_node(point: Surface, pixel: vec3f) -> vec3f { return pixel; }
fn prepass_first(point: Surface) -> vec3f { return vec3f(0.0); }
fn prepass_down(point: Surface, finer: texture_2d<f32>) -> vec3f { return vec3f(0.0); }
fn prepass_up(point: Surface, finer: texture_2d<f32>, coarser: texture_2d<f32>, level: u32) -> vec3f { return vec3f(0.0); }
fn added_height(point: Surface) -> f32 { return 0.0; }
fn incoming_height(point: vec2i) -> f32 { return 0.0; }
";

/// A `shaders/` folder, with a cache of parsed files. Paths are relative to the folder, and may point outside it.
pub struct ShaderFolder {
    pub user: UserFiles,
    copies: Copies,
    /// `None` for a file that is missing.
    modules: HashMap<PathBuf, Option<Arc<Module>>>,
}

/// The texts of the files that are open in an editor, by their paths in the `shaders/` folder.
pub type UnsavedTexts = BTreeMap<PathBuf, String>;

/// The files that override built-in ones: those in an editor or on disk, and else those that the graph embeds.
#[derive(Clone, Default)]
pub struct UserFiles {
    /// `None` if there is no folder on disk.
    pub root: Option<PathBuf>,
    pub unsaved: Arc<UnsavedTexts>,
    pub embedded: Arc<Embedded>,
    /// The paths on disk that were accessed, whether or not they exist.
    pub dependencies: BTreeSet<PathBuf>,
}

impl ShaderFolder {
    pub fn new(user: UserFiles, copies: Copies) -> Self {
        Self { user, copies, modules: HashMap::new() }
    }

    /// The copies that must be ignored, each with a warning. Each of `roots` has its error, if one is known.
    pub fn incompatible_copies(&mut self, roots: &[(PathBuf, Option<&Diagnostic>)]) -> BTreeMap<PathBuf, Diagnostic> {
        let user = self.user.clone();
        incompatible_copies(&self.copies, &mut |path| self.user.read(path), roots, |copies, root| {
            let mut folder = Self::new(user.clone(), copies.clone());
            let result = folder.validate(root);
            *copies = folder.copies;
            result
        })
    }

    /// Links and validates a file by itself.
    pub fn validate(&mut self, path: &Path) -> Result<(), Diagnostic> {
        let mut linker = Linker::default();
        linker.add(&self.unit(path)?, &path.file_stem().unwrap_or_default().to_string_lossy(), "vec3f");
        linker.write(if path.starts_with("passes") { GENERATED_FUNCTION_STUBS } else { "" });
        Shader::validate(linker.finish()).map(drop)
    }

    /// The built-in files in `folder`.
    pub fn built_in_files(&self, folder: &str) -> Vec<PathBuf> {
        self.copies
            .shipped
            .iter()
            .map(|(path, _)| PathBuf::from(path))
            .filter(|path| path.starts_with(folder))
            .collect()
    }

    /// The user's node files in and below `folder`, sorted.
    pub fn user_files(&mut self, folder: &str) -> BTreeSet<PathBuf> {
        let mut files: BTreeSet<_> =
            self.user.unsaved.keys().filter(|path| path.starts_with(folder)).cloned().collect();
        let mut visited = HashSet::new();
        let mut pending = vec![PathBuf::from(folder)];
        while let Some(folder) = pending.pop() {
            let Some(on_disk) = self.user.tracked_path(&folder) else { break };
            // A symlink may point at an ancestor, so visit each real folder only once.
            if !on_disk.canonicalize().is_ok_and(|canonical| visited.insert(canonical)) {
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

    /// The project's feature flags.
    pub fn features(&mut self) -> Result<Features, Diagnostic> {
        self.module(Path::new(FEATURES))?.map_or(Ok(Features::default()), |file| Features::read(&file.tree))
    }

    /// The text to compile for `path`.
    pub fn source(&mut self, path: &Path) -> Result<Arc<Source>, Diagnostic> {
        self.find_source(path)?.ok_or_else(|| self.missing(path))
    }

    fn find_source(&mut self, path: &Path) -> Result<Option<Arc<Source>>, Diagnostic> {
        if let Some((_, text)) = internal_files().find(|(internal, _)| internal == path) {
            return Ok(Some(Source::new(format!("{BUILT_IN_PREFIX}{}", slash_path(path)), text)));
        }
        self.copies.source(path, &mut |path| self.user.read(path))
    }

    pub(super) fn missing(&self, path: &Path) -> Diagnostic {
        let full_path = self.user.root.as_ref().map_or(path.to_owned(), |root| root.join(path));
        Diagnostic::file("read", &full_path, "there is no such file")
    }

    /// See [`Copies::shadowed_built_in`].
    pub(super) fn shadowed_built_in(&mut self, path: &Path) -> Option<Arc<Module>> {
        self.copies.shadowed_built_in(path, &mut |path| self.user.read(path))
    }
}

impl UserFiles {
    fn read(&mut self, path: &Path) -> Result<Option<Arc<Source>>, Diagnostic> {
        if let Some(on_disk) = self.tracked_path(path) {
            match self.unsaved.get(path).cloned().map_or_else(|| read_text(&on_disk), Ok) {
                Ok(text) => return Ok(Some(Source::new(on_disk.to_string_lossy(), text))),
                Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
                Err(error) => return Err(Diagnostic::file("read", &on_disk, error)),
            }
        }
        let key = slash_path(path);
        Ok(self.embedded.shaders.get(&key).map(|text| Source::new(format!("{EMBEDDED_PREFIX}{key}"), text)))
    }

    /// The location of `path` on disk, which is also recorded as a dependency.
    fn tracked_path(&mut self, path: &Path) -> Option<PathBuf> {
        let on_disk = self.root.as_ref()?.join(path);
        self.dependencies.insert(on_disk.clone());
        Some(on_disk)
    }
}

impl ShaderFiles for ShaderFolder {
    /// A built-in file is parsed only once, however often libraries are loaded.
    fn module(&mut self, path: &Path) -> Result<Option<Arc<Module>>, Diagnostic> {
        static BUILT_IN_MODULES: LazyLock<Mutex<HashMap<String, Arc<Module>>>> = LazyLock::new(Mutex::default);
        let parsed = || BUILT_IN_MODULES.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(module) = self.modules.get(path) {
            return Ok(module.clone());
        }
        let Some(source) = self.find_source(path)? else {
            self.modules.insert(path.to_owned(), None);
            return Ok(None);
        };
        let known = parsed().get(&source.name).filter(|module| module.source == source).cloned();
        let module = match known {
            Some(module) => module,
            None if path == Path::new(FEATURES) => Arc::new(Module::parse(source, path)?),
            None => Arc::new(Module::parse_with(source, path, || self.features())?),
        };
        if module.source.name.starts_with(BUILT_IN_PREFIX) {
            parsed().insert(module.source.name.clone(), module.clone());
        }
        self.modules.insert(path.to_owned(), Some(module.clone()));
        Ok(Some(module))
    }

    fn module_names(&mut self, folder: &Path) -> Vec<String> {
        let entries =
            self.user.tracked_path(folder).into_iter().flat_map(|on_disk| on_disk.read_dir()).flatten().flatten();
        let on_disk = entries.map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path().is_dir()));
        let bundled = self
            .user
            .embedded
            .shaders
            .keys()
            .map(String::as_str)
            .chain(self.copies.shipped.iter().map(|(path, _)| path));
        let in_memory =
            bundled.map(Path::new).chain(self.user.unsaved.keys().map(PathBuf::as_path)).filter_map(|path| {
                let mut parts = path.strip_prefix(folder).ok()?.iter();
                Some((parts.next()?.to_string_lossy().into_owned(), parts.next().is_some()))
            });
        let names = on_disk.chain(in_memory).filter_map(|(name, is_folder)| match is_folder {
            true => Some(name),
            false => node_name(Path::new(&name)).filter(|_| is_shader_file(&name)),
        });
        let names: BTreeSet<String> = names.filter(|name| !name.contains(['.', '-', ' '])).collect();
        names.into_iter().collect()
    }
}
