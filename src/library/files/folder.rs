//! Looks up shader files and resolves includes. A user's file overrides an embedded one, which overrides a built-in
//! one.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use crate::diagnostic::Diagnostic;
use crate::graph::Embedded;
use crate::library::built_in::{BUILT_IN, internal_files, is_unedited};
use crate::library::file_names::{BUILT_IN_PREFIX, EMBEDDED_PREFIX, node_name};
use crate::library::upgrade::{Copies, incompatible_copies};
use crate::source::{Source, Span, read_text, slash_path};
use crate::wgsl::{Linker, MODEL_SURFACE, Module, PRELUDE, Shader, TranslationUnit, include_directive};

const MAX_INCLUDE_DEPTH: usize = 64;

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
    modules: HashMap<PathBuf, Arc<Module>>,
}

/// The files that override built-in ones: those on disk, and else those that the graph embeds.
#[derive(Clone, Default)]
pub struct UserFiles {
    /// `None` if there is no folder on disk.
    pub root: Option<PathBuf>,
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
            let unit = folder.unit(root);
            *copies = folder.copies;
            let mut linker = Linker::default();
            linker.add(&unit?, &root.file_stem().unwrap_or_default().to_string_lossy(), "vec3f");
            linker.write(if root.starts_with("passes") { GENERATED_FUNCTION_STUBS } else { "" });
            Shader::validate(linker.finish()).map(drop)
        })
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
        let mut files = BTreeSet::new();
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

    /// The file at `path`, with the prelude and all its transitive includes.
    pub fn unit(&mut self, path: &Path) -> Result<TranslationUnit, Diagnostic> {
        let mut includes = Vec::new();
        let mut seen = HashSet::from([PathBuf::from(PRELUDE), path.to_owned()]);
        let prelude = self.module(Path::new(PRELUDE), None)?;
        self.load_includes(&prelude, 0, &mut seen, &mut includes)?;
        includes.push(prelude);
        let root = self.module(path, None)?;
        self.load_includes(&root, 0, &mut seen, &mut includes)?;
        let mut unit = TranslationUnit { includes, root };
        if unit.modules().any(|module| unit.getter_calls(module).next().is_some()) && seen.insert(MODEL_SURFACE.into())
        {
            unit.includes.push(self.module(Path::new(MODEL_SURFACE), None)?);
        }
        Ok(unit)
    }

    /// Appends to `includes` the transitive includes of `module` that are not yet in `seen`.
    fn load_includes(
        &mut self,
        module: &Module,
        depth: usize,
        seen: &mut HashSet<PathBuf>,
        includes: &mut Vec<Arc<Module>>,
    ) -> Result<(), Diagnostic> {
        for (path, line) in &module.includes {
            if !seen.insert(path.clone()) {
                continue;
            }
            let span = module.source.at(line.clone());
            if depth >= MAX_INCLUDE_DEPTH {
                return Err(Diagnostic::error(format!("includes nest deeper than {MAX_INCLUDE_DEPTH} files")).at(span));
            }
            let shadowed = self.copies.shadowed_built_in(path, &mut |path| self.user.read(path));
            let included = match shadowed.filter(|_| is_unedited(&module.source)) {
                Some(built_in) => built_in,
                None => {
                    self.module(path, Some(span)).map_err(|error| self.with_path_hint(error, &module.path, path))?
                }
            };
            self.load_includes(&included, depth + 1, seen, includes)?;
            includes.push(included);
        }
        Ok(())
    }

    /// Adds the right `#include` to an error about `included`, if that is missing and `lib/` has a file of its name.
    fn with_path_hint(&mut self, mut error: Diagnostic, includer: &Path, included: &Path) -> Diagnostic {
        let lib_path = Path::new("lib").join(included.file_name().unwrap_or_default());
        if lib_path != included && BUILT_IN.contains(&lib_path) && self.source(included).is_err() {
            error.message += &format!("; for the built-in file, write {}", include_directive(includer, &lib_path));
        }
        error
    }

    fn module(&mut self, path: &Path, include_span: Option<Span>) -> Result<Arc<Module>, Diagnostic> {
        if let Some(module) = self.modules.get(path) {
            return Ok(module.clone());
        }
        let module = parse(self.source(path).map_err(|error| error.at(include_span))?, path)?;
        self.modules.insert(path.to_owned(), module.clone());
        Ok(module)
    }

    /// The text to compile for `path`.
    pub fn source(&mut self, path: &Path) -> Result<Arc<Source>, Diagnostic> {
        if let Some((_, text)) = internal_files().find(|(internal, _)| internal == path) {
            return Ok(Source::new(format!("{BUILT_IN_PREFIX}{}", slash_path(path)), text));
        }
        self.copies.source(path, &mut |path| self.user.read(path))?.ok_or_else(|| {
            let full_path = self.user.root.as_ref().map_or(path.to_owned(), |root| root.join(path));
            Diagnostic::file("read", &full_path, "there is no such file")
        })
    }
}

impl UserFiles {
    fn read(&mut self, path: &Path) -> Result<Option<Arc<Source>>, Diagnostic> {
        if let Some(on_disk) = self.tracked_path(path) {
            match read_text(&on_disk) {
                Ok(text) => return Ok(Some(Source::new(on_disk.to_string_lossy(), text))),
                Err(error) if error.kind() == ErrorKind::NotFound => {}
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

/// A built-in file is parsed only once, however often libraries are loaded.
fn parse(source: Arc<Source>, path: &Path) -> Result<Arc<Module>, Diagnostic> {
    static BUILT_IN_MODULES: LazyLock<Mutex<HashMap<String, Arc<Module>>>> = LazyLock::new(Mutex::default);
    let parsed = || BUILT_IN_MODULES.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(module) = parsed().get(&source.name).filter(|module| module.source == source) {
        return Ok(module.clone());
    }
    let module = Arc::new(Module::parse(source, path)?);
    if module.source.name.starts_with(BUILT_IN_PREFIX) {
        parsed().insert(module.source.name.clone(), module.clone());
    }
    Ok(module)
}
