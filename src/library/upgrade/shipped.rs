//! The text files that are built into the program, each with the versions that earlier releases shipped.

use std::collections::{BTreeMap, BTreeSet};

use include_dir::{Dir, DirEntry, include_dir};

use crate::source::{is_same_text, slash_path};

/// The versions that earlier releases shipped. The README in that folder describes its layout.
static RELEASED: Dir = include_dir!("$CARGO_MANIFEST_DIR/released");

/// The files of one top-level folder, keyed by relative path with `/` separators.
#[derive(Clone, Debug, Default)]
pub struct ShippedFiles(BTreeMap<String, ShippedFile>);

#[derive(Clone, Debug)]
pub struct ShippedFile {
    pub current: &'static str,
    /// Earlier versions, keyed by the last release that shipped each. A text is empty if that release had no such file.
    earlier: BTreeMap<u32, &'static str>,
}

impl ShippedFiles {
    /// `name` is the top-level folder's name, and `current` is its embedded content.
    pub fn new(name: &str, current: &'static Dir) -> Self {
        let without_history = |(path, current)| (path, ShippedFile { current, earlier: BTreeMap::new() });
        let mut files: BTreeMap<String, ShippedFile> = text_files(current).into_iter().map(without_history).collect();
        for (path, text) in text_files(&RELEASED) {
            if let [release, folder, path] = path.splitn(3, '/').collect::<Vec<_>>()[..]
                && folder == name
                && let Ok(release) = release.parse()
                && let Some(file) = files.get_mut(path)
            {
                file.earlier.insert(release, text);
            }
        }
        Self(files)
    }

    pub fn get(&self, path: &str) -> Option<&ShippedFile> {
        self.0.get(path)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &ShippedFile)> {
        self.0.iter().map(|(path, file)| (path.as_str(), file))
    }

    /// The files as each earlier release had them.
    pub fn earlier_releases(&self) -> impl Iterator<Item = Self> {
        let releases: BTreeSet<u32> = self.0.values().flat_map(|file| file.earlier.keys().copied()).collect();
        releases.into_iter().map(|release| {
            let as_released = |(path, file): (&String, &ShippedFile)| {
                let current = file.earlier.range(release..).next().map_or(file.current, |(_, text)| text);
                (!current.is_empty()).then(|| (path.clone(), ShippedFile { current, earlier: BTreeMap::new() }))
            };
            Self(self.0.iter().filter_map(as_released).collect())
        })
    }

    /// Simulates a later release that changes or adds the file at `path`.
    #[cfg(test)]
    pub fn with_change(mut self, path: &str, change: impl FnOnce(&str) -> String) -> Self {
        let file = self.0.entry(path.to_owned()).or_insert(ShippedFile { current: "", earlier: BTreeMap::new() });
        file.earlier.entry(u32::MAX).or_insert(file.current);
        let changed = change(file.current);
        assert_ne!(changed, file.current, "the change does nothing to {path}");
        file.current = changed.leak();
        self
    }
}

impl ShippedFile {
    /// The earlier versions, oldest first.
    pub fn earlier_versions(&self) -> impl Iterator<Item = &'static str> {
        self.earlier.values().copied()
    }

    /// Whether `text` is an unedited copy of an earlier version.
    pub fn is_outdated_copy(&self, text: &str) -> bool {
        let is_same = |version: &str| !version.is_empty() && is_same_text(version, text);
        !is_same(self.current) && self.earlier_versions().any(is_same)
    }
}

fn text_files(folder: &'static Dir) -> Vec<(String, &'static str)> {
    let files_in_entry = |entry: &'static DirEntry| match entry {
        DirEntry::Dir(inner) => text_files(inner),
        DirEntry::File(file) => Vec::from_iter(file.contents_utf8().map(|text| (slash_path(file.path()), text))),
    };
    folder.entries().iter().flat_map(files_in_entry).collect()
}
