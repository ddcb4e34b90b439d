//! How a path such as `package::lib::noise::fbm` maps to the files of a `shaders/` folder.

use std::path::{Component, Path, PathBuf};

use super::import::Import;

/// The folder that holds a folder for each package.
pub const PACKAGES: &str = "packages";
/// The module through which a project gives values to packages. Its file is at the top of the `shaders/` folder.
pub const CONSTANTS: &str = "constants";
/// The extensions of a module's file, the preferred one first.
const EXTENSIONS: [&str; 2] = ["wesl", "wgsl"];

/// Names a module, or an item in one, from any file.
#[derive(Clone, Debug, PartialEq)]
pub struct ItemPath {
    /// The package's folder, relative to `shaders/`. It is empty for the project itself.
    pub package: PathBuf,
    pub segments: Vec<String>,
}

impl ItemPath {
    /// What the path of an `import` means in the file `from`. The error says why it means nothing.
    pub fn of_import(written: &[impl AsRef<str>], from: &Path) -> Result<Self, String> {
        let written: Vec<&str> = written.iter().map(AsRef::as_ref).collect();
        let mut path = Self::of_file(from);
        let parents = written.iter().take_while(|segment| **segment == "super").count();
        match written.first().copied().unwrap_or_default() {
            "package" => path.segments.clear(),
            "super" => {
                let is_inside = from.components().all(|part| matches!(part, Component::Normal(_)));
                let length = path.segments.len().checked_sub(parents).filter(|_| is_inside);
                path.segments
                    .truncate(length.ok_or("`super` cannot lead out of its package, or of the shaders folder")?);
            }
            CONSTANTS => path = Self { package: PathBuf::new(), segments: vec![CONSTANTS.to_owned()] },
            name => path = Self { package: Path::new(PACKAGES).join(name), segments: Vec::new() },
        }
        for &segment in written.iter().skip(parents.max(1)) {
            if segment == "super" {
                return Err("`super` can only begin a path".to_owned());
            }
            path.segments.push(segment.to_owned());
        }
        Ok(path)
    }

    /// What a path in the code of the file `from` means. It may begin with a name that the file imports.
    pub fn of_reference(written: &[&str], imports: &[Import], from: &Path) -> Result<Self, String> {
        let import = imports.iter().find(|import| written.first() == Some(&import.name.as_str()));
        let start = import.into_iter().flat_map(|import| &import.path).map(String::as_str);
        let rest = written.iter().skip(import.is_some().into()).copied();
        Self::of_import(&start.chain(rest).collect::<Vec<_>>(), from)
    }

    /// The module that a file is.
    pub fn of_file(file: &Path) -> Self {
        let module = file.with_extension("");
        let mut segments: Vec<String> = module.iter().map(|part| part.to_string_lossy().into_owned()).collect();
        let package_length = if segments.len() > 2 && segments[0] == PACKAGES { 2 } else { 0 };
        Self { package: segments.drain(..package_length).collect(), segments }
    }

    /// The path of its first `length` segments.
    pub fn prefix(&self, length: usize) -> Self {
        Self { package: self.package.clone(), segments: self.segments[..length].to_vec() }
    }

    pub fn child(&self, name: &str) -> Self {
        Self { package: self.package.clone(), segments: [&self.segments[..], &[name.to_owned()]].concat() }
    }

    /// The folder that holds the modules within this one.
    pub fn folder(&self) -> PathBuf {
        self.segments.iter().fold(self.package.clone(), |folder, segment| folder.join(segment))
    }

    /// The files that could hold this module, the preferred one first.
    pub fn files(&self) -> Vec<PathBuf> {
        let folder = self.folder();
        let stems =
            if self.segments.is_empty() { vec![folder.join("package"), folder.join("lib")] } else { vec![folder] };
        stems.iter().flat_map(|stem| EXTENSIONS.map(|extension| stem.with_extension(extension))).collect()
    }
}
