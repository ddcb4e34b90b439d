//! The files that are open in the editor, and the projects that they belong to.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

use super::positions::Lines;
use super::uris::{path_of, uri_of};
use crate::compile::built_in_library;
use crate::library::{GROUP_SUFFIX, Library, UnsavedTexts, is_shader_file, node_name};
use crate::session::{Document, Project};
use crate::source::{Source, absolute_path, folder_of, with_line_feeds};
use crate::wgsl::wesl::PACKAGES;
use crate::wgsl::{Kind, Tree};

pub struct OpenFile {
    pub uri: String,
    pub path: PathBuf,
    pub version: i64,
    pub source: Arc<Source>,
    pub role: Role,
}

pub enum Role {
    /// A shader file, with its `shaders/` folder and its path inside that folder.
    Shader { shaders: PathBuf, inside: PathBuf },
    /// A graph, with the last version of it that could be read.
    Graph(Option<Box<Document>>),
    /// Editors send every JSON file, and most are no graphs.
    Other,
}

pub struct Workspace {
    /// By path. The one that the user worked on last is first.
    pub files: IndexMap<PathBuf, OpenFile>,
    /// The graph and the folder that the command line names.
    graph: Option<PathBuf>,
    shaders: Option<PathBuf>,
    /// By `shaders/` folder.
    libraries: HashMap<PathBuf, Library>,
}

impl OpenFile {
    pub fn text(&self) -> &str {
        &self.source.text
    }

    pub fn lines(&self) -> Lines<'_> {
        Lines::of(self.text())
    }

    /// Outside a project, a file counts as a node if it has the function that a node would.
    pub fn is_node(&self) -> bool {
        let Role::Shader { inside, .. } = &self.role else { return false };
        let has_function = |name: String| Tree::of(self.text()).find(Kind::Function, &name).is_some();
        inside.starts_with("nodes")
            || shaders_folder_of(&self.path).is_none() && node_name(inside).is_some_and(has_function)
    }
}

impl Workspace {
    pub fn new(project: Option<Project>, shaders: Option<&Path>) -> Self {
        let graph = project.as_ref().and_then(Project::file).map(absolute_path);
        let shaders =
            project.as_ref().map(Project::shaders).or(shaders.map(Path::to_owned)).map(|it| absolute_path(&it));
        let library = project.map(|project| Library::clone(&Document::open(project).plan().library));
        Self { files: IndexMap::new(), graph, libraries: shaders.clone().zip(library).into_iter().collect(), shaders }
    }

    /// Opens a file or changes its text.
    pub fn set_text(&mut self, uri: &str, version: i64, text: String) {
        let path = path_of(uri);
        // A byte-order mark becomes a space, so that the columns stay the editor's.
        let text = with_line_feeds(text.strip_prefix('\u{FEFF}').map(|rest| format!(" {rest}")).unwrap_or(text));
        let role = match self.files.shift_remove(&path).map(|file| file.role) {
            None | Some(Role::Other) => self.role_of(&path, &text),
            Some(known) => known,
        };
        let source = Source::new(path.to_string_lossy(), text);
        self.files.shift_insert(0, path.clone(), OpenFile { uri: uri.to_owned(), path, version, source, role });
    }

    fn role_of(&self, path: &Path, text: &str) -> Role {
        let name = path.to_string_lossy();
        let has_key = |key: &str| text.contains(&format!("\"{key}\""));
        let is_named_graph =
            self.graph.as_deref() == Some(path) || name.ends_with(GROUP_SUFFIX) || folder_of(path).ends_with("graphs");
        if is_shader_file(&name) || path.extension().is_none() && !text.trim_start().starts_with('{') {
            let named = self.shaders.clone().filter(|shaders| path.starts_with(shaders));
            // A file outside any project is treated as one in `nodes/` is, so `../lib` holds the built-in files.
            let shaders =
                named.or_else(|| shaders_folder_of(path)).unwrap_or_else(|| folder_of(folder_of(path)).to_owned());
            Role::Shader { inside: path.strip_prefix(&shaders).unwrap_or(path).to_owned(), shaders }
        } else if name.ends_with(".json")
            && (is_named_graph
                || has_key("version")
                    && (has_key("nodes") || has_key("extends"))
                    && !has_key("dependencies")
                    && !has_key("$defs"))
        {
            Role::Graph(None)
        } else {
            Role::Other
        }
    }

    /// The library of a folder, with the texts that are open.
    pub fn library(&mut self, shaders: &Path) -> &Library {
        self.load_library(shaders);
        &self.libraries[shaders]
    }

    /// An open shader file, with its library and its path in that.
    pub fn shader(&mut self, path: &Path) -> Option<(&OpenFile, &Library, &Path)> {
        let Role::Shader { shaders, .. } = &self.files.get(path)?.role else { return None };
        self.load_library(&shaders.clone());
        let file = &self.files[path];
        let Role::Shader { shaders, inside } = &file.role else { return None };
        Some((file, &self.libraries[shaders], inside))
    }

    fn load_library(&mut self, shaders: &Path) {
        let unsaved: UnsavedTexts = self
            .files
            .values()
            .filter_map(|file| match &file.role {
                Role::Shader { shaders: own, inside } if own == shaders => {
                    Some((inside.clone(), file.text().to_owned()))
                }
                _ => None,
            })
            .collect();
        let library = self.libraries.entry(shaders.to_owned()).or_insert_with(|| built_in_library().reload(shaders));
        library.set_unsaved(shaders, unsaved);
    }

    /// Reads every folder again, for the names that other files offer and the nodes that include them.
    pub fn reload_libraries(&mut self) {
        for (shaders, library) in &mut self.libraries {
            *library = library.reload(shaders);
        }
    }

    /// The project of an open graph, with its text.
    pub fn project_of(&self, file: &OpenFile) -> Project {
        let is_group = file.path.to_string_lossy().ends_with(GROUP_SUFFIX);
        let named = self.shaders.clone().filter(|_| self.graph.as_ref().is_none_or(|graph| *graph == file.path));
        let shaders = named.or_else(|| shaders_folder_of(&file.path).filter(|_| is_group));
        let project = Project::at_file(file.path.clone()).with_text(file.source.clone());
        project.clone().with(shaders.as_deref(), &[]).unwrap_or(project)
    }

    /// An open file keeps the spelling that the editor gave it.
    pub fn uri_of(&self, path: &Path) -> String {
        self.files.get(path).map_or_else(|| uri_of(path), |file| file.uri.clone())
    }
}

/// The folder above `file` that is called `shaders`, or else the one that holds its `nodes/`, `lib/` or `passes/`.
fn shaders_folder_of(file: &Path) -> Option<PathBuf> {
    let folders = || file.ancestors().skip(1);
    // A package may have folders of any name.
    let of_package =
        folders().find(|folder| folder.ends_with(Path::new("shaders").join(PACKAGES))).and_then(Path::parent);
    let by_content = || {
        folders().take(2).find(|folder| ["nodes", "lib", "passes"].iter().any(|name| folder.ends_with(name)))?.parent()
    };
    of_package.or_else(|| folders().find(|folder| folder.ends_with("shaders"))).or_else(by_content).map(Path::to_owned)
}
