//! Paths as files write them, and as the system finds them.

use std::path::{Component, Path, PathBuf};

/// Removes `.` and folds `..` without asking the file system, so it works for missing files too.
pub fn normalize_path(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match (part, tidy.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    tidy
}

/// Resolves a path written inside a file that lies in `folder`. Either slash separates folders.
pub fn resolve_path(folder: &Path, written: &str) -> PathBuf {
    normalize_path(&folder.join(written.replace('\\', "/")))
}

/// How a file in `folder` would write `path`: relative, unless the two share only the root.
pub fn relative_path(folder: &Path, path: &Path) -> String {
    let [folder, path] =
        [folder, path].map(|path| normalize_path(&std::path::absolute(path).unwrap_or(path.to_owned())));
    let shared = folder.ancestors().enumerate().find(|(_, above)| above.parent().is_some() && path.starts_with(above));
    let written = shared.map_or(path.clone(), |(steps, above)| {
        std::iter::repeat_n(Path::new(".."), steps).chain(path.strip_prefix(above)).collect()
    });
    written.to_string_lossy().replace('\\', "/")
}

/// Whether two paths lead to one file that exists.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// The folder that holds `file`; `.` for a bare name.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// In lower case; empty if there is none.
pub fn extension_of(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn written_paths_take_either_slash() {
        assert_eq!(resolve_path(Path::new("a/nodes"), r"..\lib\.\x.wgsl"), Path::new("a/lib/x.wgsl"));
        assert_eq!(resolve_path(Path::new("a"), "../../x"), Path::new("../x"));
    }
}
