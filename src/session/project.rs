//! Where a graph and its shaders come from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::presets::{Preset, presets};
use crate::diagnostic::{Diagnostic, suggest};
use crate::graph::{Embedded, Override};
use crate::library::{BUILT_IN_PREFIX, Group, bundled_source, node_name};
use crate::source::{Source, extension_of, folder_of, normalize_path, read_text, relative_path};

/// An untitled graph. It has a light, or the ground would be one colour whatever its shape.
const NEW_GRAPH: &str = include_str!("../../assets/new_graph.json");

#[derive(Clone, Debug)]
pub struct Project {
    origin: GraphSource,
    /// The folder that the user named, if any.
    pub(super) shaders: Option<PathBuf>,
    pub(super) overrides: Vec<Override>,
    /// Set for a group that is edited from within a graph: the files which that graph embeds.
    pub(super) parent_embedded: Option<Arc<Embedded>>,
    /// Set while an editor holds a text that is newer than the file.
    unsaved: Option<Arc<Source>>,
    /// Whether files are polled, for file systems that do not report changes.
    pub uses_polling: bool,
}

#[derive(Clone, Debug)]
enum GraphSource {
    Untitled,
    Preset(Preset),
    File(PathBuf),
}

impl Project {
    /// `graph` is a file or, if there is none of that name, a preset.
    pub fn locate(graph: &Path, shaders: Option<&Path>, overrides: &[Override]) -> Result<Self, Diagnostic> {
        let project = match Self::preset(&graph.to_string_lossy()) {
            _ if graph.is_file() => Self::at_file(graph.to_owned()),
            Ok(preset) => preset,
            Err(_) if graph.exists() => {
                let inside =
                    [graph.join("graphs"), graph.to_owned()].into_iter().flat_map(|folder| folder.read_dir()).flatten();
                let first =
                    inside.flatten().map(|entry| entry.path()).filter(|path| extension_of(path) == "json").min();
                let hint = first.map(|file| format!("; did you mean {}?", file.display())).unwrap_or_default();
                return Err(Diagnostic::file("read", graph, format!("it is not a file{hint}")));
            }
            Err(no_version) if presets().any(|(name, _)| graph.to_string_lossy().starts_with(&format!("{name}@"))) => {
                return Err(no_version);
            }
            Err(_) => {
                let hint = suggest(&graph.to_string_lossy(), presets().map(|(name, _)| name));
                return Err(Diagnostic::file("read", graph, format!("there is no such file or preset{hint}")));
            }
        };
        project.with(shaders, overrides)
    }

    /// `reference` is `NAME@N`, or `NAME` for the newest version.
    pub fn preset(reference: &str) -> Result<Self, Diagnostic> {
        Preset::find(reference).map(|preset| Self::at(GraphSource::Preset(preset)))
    }

    /// A scene with a light, and no file yet.
    pub fn untitled() -> Self {
        Self::at(GraphSource::Untitled)
    }

    /// The file need not exist.
    pub fn at_file(file: PathBuf) -> Self {
        Self::at(GraphSource::File(file))
    }

    /// One of this project's groups. A built-in or embedded one is saved as a copy among the user's files.
    pub fn of_group(&self, group: &Group, embedded: Arc<Embedded>) -> Self {
        let shaders = self.shaders();
        let origin = GraphSource::File(shaders.join(&group.path));
        Self { origin, shaders: Some(shaders), parent_embedded: Some(embedded), ..self.without_overrides() }
    }

    fn at(origin: GraphSource) -> Self {
        Self { origin, shaders: None, overrides: Vec::new(), parent_embedded: None, unsaved: None, uses_polling: false }
    }

    /// The project with the folder that `--shaders` names and the changes that `--set` makes.
    pub fn with(self, shaders: Option<&Path>, overrides: &[Override]) -> Result<Self, Diagnostic> {
        let shaders = shaders.map(Self::require_folder).transpose()?.map(Path::to_owned);
        Ok(Self { shaders, overrides: overrides.to_vec(), ..self })
    }

    /// `change` takes the place of any earlier one to the same input.
    pub fn with_override(&self, change: Override) -> Self {
        let others = self.overrides.iter().filter(|earlier| earlier.target() != change.target()).cloned();
        Self { overrides: others.chain([change.clone()]).collect(), ..self.clone() }
    }

    pub fn without_overrides(&self) -> Self {
        Self { overrides: Vec::new(), ..self.clone() }
    }

    /// As if its file held `source`.
    pub fn with_text(self, source: Arc<Source>) -> Self {
        Self { unsaved: Some(source), ..self }
    }

    pub fn polling(self, uses_polling: bool) -> Self {
        Self { uses_polling, ..self }
    }

    /// A `shaders/` folder that the user names must exist.
    pub fn require_folder(folder: &Path) -> Result<&Path, Diagnostic> {
        let missing = || Diagnostic::file("read shaders from", folder, "there is no such folder");
        folder.is_dir().then_some(folder).ok_or_else(missing)
    }

    /// The project after its graph was saved as `file`. It keeps the shaders that it was using.
    pub fn saved_as(&self, file: &Path) -> Self {
        let in_use = Some(self.shaders()).filter(|folder| folder.is_dir());
        Self { origin: GraphSource::File(file.to_owned()), shaders: in_use, ..self.without_overrides() }
    }

    /// Whether the user named a file or a folder, or a value that may be the path of one.
    pub fn names_files(&self) -> bool {
        self.file().is_some() || self.shaders.is_some() || !self.overrides.is_empty()
    }

    /// The folder that `--shaders` named.
    pub fn given_shaders(&self) -> Option<&Path> {
        self.shaders.as_deref()
    }

    pub fn file(&self) -> Option<&Path> {
        match &self.origin {
            GraphSource::File(path) => Some(path),
            GraphSource::Untitled | GraphSource::Preset(_) => None,
        }
    }

    /// What a variant in the same folder writes for `"extends"` to mean this graph, if anything can.
    pub fn reference(&self) -> Option<String> {
        match &self.origin {
            GraphSource::Untitled => None,
            GraphSource::Preset(preset) => Some(preset.reference()),
            GraphSource::File(path) => Some(relative_path(self.folder(), path)),
        }
    }

    /// The file's name without its extension, or the preset's.
    pub fn name(&self) -> String {
        match &self.origin {
            GraphSource::File(path) => {
                node_name(path).unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into_owned())
            }
            GraphSource::Untitled => "untitled".to_owned(),
            GraphSource::Preset(preset) if preset.is_newest => preset.name.clone(),
            GraphSource::Preset(preset) => preset.reference(),
        }
    }

    /// The folder of shaders in use, if reopening the graph's file would not find it.
    pub fn unfindable_shaders(&self) -> Option<&Path> {
        let found = Self::at(self.origin.clone()).shaders().canonicalize().ok();
        self.shaders.as_deref().filter(|used| self.parent_embedded.is_none() && used.canonicalize().ok() != found)
    }

    /// A warning if the folder that the user named seems to be the parent or a child of the intended one.
    pub fn check_shaders_folder(folder: &Path) -> Option<Diagnostic> {
        let is_shaders_folder =
            |folder: &PathBuf| ["nodes", "lib", "passes"].iter().any(|name| folder.join(name).is_dir());
        let candidates = [folder.to_owned(), folder.join("shaders"), folder_of(folder).to_owned()];
        let intended = candidates.into_iter().find(is_shaders_folder)?;
        if intended == folder || !folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
            return None;
        }
        let [folder, intended] = [folder, &intended].map(Path::display);
        let message = format!("{folder} has no nodes/, lib/ or passes/; did you mean --shaders {intended}?");
        Some(Diagnostic::warning(message))
    }

    /// What the paths in the graph are relative to.
    pub fn folder(&self) -> &Path {
        self.file().map_or(Path::new("."), folder_of)
    }

    /// The paths at which a `shaders/` folder is looked for, in order.
    pub fn shader_candidates(&self) -> Vec<PathBuf> {
        match (&self.shaders, self.file().map(folder_of)) {
            (Some(named), _) => vec![named.clone()],
            (None, Some(folder)) => ["shaders", "../shaders"].map(|path| normalize_path(&folder.join(path))).to_vec(),
            (None, None) => vec![PathBuf::from("shaders")],
        }
    }

    /// The `shaders/` folder, or where it would be.
    pub fn shaders(&self) -> PathBuf {
        let candidates = self.shader_candidates();
        candidates.iter().find(|folder| folder.is_dir()).unwrap_or(&candidates[0]).clone()
    }

    /// The graph's text, as it is now.
    pub fn source(&self) -> Result<Arc<Source>, Diagnostic> {
        match &self.origin {
            _ if let Some(unsaved) = &self.unsaved => Ok(unsaved.clone()),
            GraphSource::Untitled => Ok(Source::new("untitled", NEW_GRAPH)),
            GraphSource::Preset(preset) => {
                Ok(Source::new(format!("{BUILT_IN_PREFIX}{}.json", self.name()), preset.text))
            }
            GraphSource::File(path) => match read_text(path) {
                Ok(text) => Ok(Source::new(path.to_string_lossy(), text)),
                Err(error) => match self.bundled_group_source(path) {
                    Some(bundled) if !path.exists() => Ok(bundled),
                    _ => Err(Diagnostic::file("read", path, error)),
                },
            },
        }
    }

    /// The built-in or embedded text of the group at `path`.
    fn bundled_group_source(&self, path: &Path) -> Option<Arc<Source>> {
        bundled_source(path.strip_prefix(self.shaders.as_ref()?).ok()?, self.parent_embedded.as_ref()?)
    }
}
