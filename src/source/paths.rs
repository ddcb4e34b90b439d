//! Converts between the relative paths stored in files and file system paths.

use std::path::{Component, Path, PathBuf};

/// Resolves `.` and `..` without accessing the file system, so it works for missing files too.
pub fn normalize_path(path: &Path) -> PathBuf {
    let mut normalized = PathBuf::new();
    for component in path.components() {
        match (component, normalized.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = normalized.pop(),
            _ => normalized.push(component),
        }
    }
    normalized
}

/// `path` from the root, normalized. Symlinks are not followed.
pub fn absolute_path(path: &Path) -> PathBuf {
    normalize_path(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
}

/// Resolves a path stored in a file in `folder`. Both `/` and `\` are separators.
pub fn resolve_path(folder: &Path, path: &str) -> PathBuf {
    normalize_path(&folder.join(path.replace('\\', "/")))
}

/// `path` relative to `folder`, with `/` separators. It is absolute if their only common ancestor is the root.
pub fn relative_path(folder: &Path, path: &Path) -> String {
    let folder = absolute_path(folder);
    let path = absolute_path(path);
    let common_ancestor =
        folder.ancestors().enumerate().find(|(_, ancestor)| ancestor.parent().is_some() && path.starts_with(ancestor));
    let relative = common_ancestor.map_or(path.clone(), |(levels_up, ancestor)| {
        std::iter::repeat_n(Path::new(".."), levels_up).chain(path.strip_prefix(ancestor)).collect()
    });
    slash_path(&relative)
}

/// Whether two paths refer to the same existing file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// The folder that holds `file`; `.` for a bare name.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The extension in lower case, or an empty string if there is none.
pub fn extension_of(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A path as a string with `/` separators on every platform.
pub fn slash_path(path: &Path) -> String {
    path.to_string_lossy().replace('\\', "/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_slashes_are_path_separators() {
        assert_eq!(resolve_path(Path::new("a/nodes"), r"..\lib\.\x.wgsl"), Path::new("a/lib/x.wgsl"));
        assert_eq!(resolve_path(Path::new("a"), "../../x"), Path::new("../x"));
    }
}
