//! Keeps a folder of exported files up to date, and leaves every other file alone.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use indexmap::IndexMap;

use super::folder_lock::FolderLock;
use crate::diagnostic::Diagnostic;
use crate::source::remove_abandoned_files;

/// The file that lists what was exported. Godot and cargo both ignore a name with a leading dot.
const RECORD: &str = ".dunelab-export.json";

/// Contents by relative path, with `/` between folders. They are written in this order, so a file comes after those that it names.
pub type Files = IndexMap<String, Vec<u8>>;

/// For each file, the checksums that it may have if nobody else has changed it.
type Record = BTreeMap<String, Vec<u32>>;

pub struct FolderUpdate {
    pub written: Vec<String>,
    pub removed: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

/// Writes those of `files` that have changed, and removes those that an earlier export wrote and this one lacks.
///
/// The `coupled` files work only as a set, so nothing is written if one of them is out of date and has been edited.
pub fn update_folder(folder: &Path, files: &Files, coupled: &[&str]) -> Result<FolderUpdate, Diagnostic> {
    let inner_folders = files.keys().flat_map(|name| Path::new(name).ancestors().skip(1));
    let folders: BTreeSet<PathBuf> = inner_folders.map(|inner| folder.join(inner).components().collect()).collect();
    if let Some(file) = folders.iter().find(|path| path.exists() && !path.is_dir()) {
        return Err(Diagnostic::file("write", file, "it is a file, and this format needs a folder there"));
    }
    let _lock = FolderLock::take(folder).map_err(|error| Diagnostic::file("write", folder, error))?;
    for folder in &folders {
        remove_abandoned_files(folder);
    }
    let record_path = folder.join(RECORD);
    let old: Record = match fs::read(&record_path) {
        Ok(bytes) => serde_json::from_slice(&bytes)
            .map_err(|error| Diagnostic::file("read", &record_path, format!("{error}; export into an empty folder")))?,
        Err(_) => Record::new(),
    };
    if !old.is_empty() && !files.keys().any(|name| old.contains_key(name)) {
        return Err(Diagnostic::file("write", folder, "it holds an export of another format; choose another folder"));
    }
    let mut new = Record::new();
    let mut update = FolderUpdate { written: Vec::new(), removed: Vec::new(), warnings: Vec::new() };
    for (name, content) in files {
        let path = folder.join(name);
        let wanted = checksum(content);
        let found = checksum_of_file(&path);
        new.insert(name.clone(), vec![wanted]);
        match old.get(name) {
            _ if found == Some(wanted) => {}
            _ if path.symlink_metadata().is_err() => update.written.push(name.clone()),
            Some(ours) if found.is_some_and(|found| ours.contains(&found)) => update.written.push(name.clone()),
            Some(ours) if ours.contains(&wanted) => {}
            Some(_) if coupled.contains(&name.as_str()) => {
                let cause = format!(
                    "it has been edited, so nothing was written: {} must match. Delete it to get the new one",
                    coupled.join(" and ")
                );
                return Err(Diagnostic::file("replace", &path, cause));
            }
            Some(ours) => {
                new.insert(name.clone(), ours.clone());
                let message =
                    format!("{} has been edited, so it is left alone; delete it to get the new one", path.display());
                update.warnings.push(Diagnostic::warning(message));
            }
            None => {
                let cause = "no export wrote it, so nothing was written; move it, or choose another folder";
                return Err(Diagnostic::file("replace", &path, cause));
            }
        }
    }

    // If the export is stopped halfway, each file is still known, in its old or its new state.
    let mut either = old.clone();
    for name in &update.written {
        either.entry(name.clone()).or_default().extend(&new[name]);
    }
    write_record(&record_path, &either)?;
    update.written.iter().try_for_each(|name| super::write(&folder.join(name), &files[name]))?;
    for (name, ours) in old.iter().filter(|(name, _)| !files.contains_key(*name) && is_inside(name)) {
        let path = folder.join(name);
        // A file that was left alone may still name this one.
        if !update.warnings.is_empty() {
            new.insert(name.clone(), ours.clone());
        } else if checksum_of_file(&path).is_some_and(|found| ours.contains(&found)) {
            fs::remove_file(&path).map_err(|error| Diagnostic::file("remove", &path, error))?;
            update.removed.push(name.clone());
        }
    }
    write_record(&record_path, &new)?;
    Ok(update)
}

/// Whether an export may go into `folder` itself, and not into a new one within it.
pub fn is_empty_or_exported(folder: &Path) -> bool {
    folder.join(RECORD).exists() || folder.read_dir().is_ok_and(|mut entries| entries.next().is_none())
}

fn write_record(path: &Path, record: &Record) -> Result<(), Diagnostic> {
    super::write_if_changed(path, format!("{:#}\n", serde_json::json!(record)))
}

fn is_inside(name: &str) -> bool {
    Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
}

/// Version control may change the line endings of text, so they do not count.
fn checksum(content: &[u8]) -> u32 {
    match str::from_utf8(content) {
        Ok(text) if text.contains('\r') && !text.contains('\0') => {
            crc32fast::hash(text.replace("\r\n", "\n").as_bytes())
        }
        _ => crc32fast::hash(content),
    }
}

fn checksum_of_file(path: &Path) -> Option<u32> {
    path.is_file().then(|| fs::read(path).ok()).flatten().map(|content| checksum(&content))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::TempDir;

    #[test]
    fn a_carriage_return_is_a_change_in_binary_data_and_not_in_text() {
        let folder = TempDir::new();
        let update = |content: &[u8]| {
            let files = Files::from([("a".to_owned(), content.to_vec())]);
            update_folder(&folder.path(""), &files, &[]).unwrap().written.len()
        };
        assert_eq!([&b"\0\r\n"[..], b"\r\0\n", b"\r\0\r\n", b"a\n", b"a\r\n"].map(update), [1, 1, 1, 1, 0]);
    }

    #[test]
    fn exports_at_once_leave_no_file_that_counts_as_edited_and_none_that_a_killed_one_left() {
        let folder = TempDir::new();
        folder.write("inner/.dunelab-aB3dE9", "half");
        folder.write(".dunelab-export.lock", "");
        let update = |version: u8| {
            let files: Files = (0..6).map(|index| (format!("inner/{index}"), vec![version])).collect();
            update_folder(&folder.path(""), &files, &[]).unwrap().warnings.len()
        };
        let warnings: usize = std::thread::scope(|scope| {
            let threads = [0, 10, 20].map(|first| scope.spawn(move || (first..first + 5).map(update).sum::<usize>()));
            threads.map(|thread| thread.join().unwrap()).iter().sum()
        });
        assert_eq!(warnings + update(99), 0);
        assert_eq!(["", "inner"].map(|name| fs::read_dir(folder.path(name)).unwrap().count()), [2, 6]);
    }
}
