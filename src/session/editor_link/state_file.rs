//! Lets processes of one user read each other's state, as JSON files in a folder that only that user can open.
//!
//! Beside each is a file that its process keeps locked. The system ends the lock when the process ends, even in a
//! crash, so the state of a process that is gone is never read.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;

/// This process's state. Its files are removed when it is dropped.
pub struct StateFile {
    folder: PathBuf,
    /// What the files of this kind of process begin with.
    prefix: &'static str,
    /// The lock, and the text that was last written beside it.
    written: Option<(NamedTempFile, String)>,
}

impl StateFile {
    pub fn new(folder: PathBuf, prefix: &'static str) -> Self {
        Self { folder, prefix, written: None }
    }

    /// Does nothing if the file is there and holds this already.
    pub fn write(&mut self, state: &impl Serialize) -> io::Result<()> {
        let text = serde_json::to_string(state)?;
        self.written.take_if(|(lock, _)| !lock.path().exists());
        let (lock, last) = match &mut self.written {
            Some(written) => written,
            None => {
                create_private_folder(&self.folder)?;
                let lock = tempfile::Builder::new().prefix(self.prefix).suffix(".lock").tempfile_in(&self.folder)?;
                lock.as_file().lock()?;
                self.written.insert((lock, String::new()))
            }
        };
        if *last != text {
            // Only its owner can read a temporary file.
            let mut file = NamedTempFile::new_in(&self.folder)?;
            file.write_all(text.as_bytes())?;
            file.persist(lock.path().with_extension("json"))?;
            *last = text;
        }
        Ok(())
    }

    /// The states of the running processes whose files begin with `prefix`. Removes what others have left behind.
    pub fn read_others<T: DeserializeOwned>(&self, prefix: &str) -> Vec<T> {
        let entries = self.folder.read_dir().into_iter().flatten().flatten();
        let is_state = |name: &str| name.starts_with(prefix) && name.ends_with(".json");
        let mut paths: Vec<PathBuf> =
            entries.filter(|entry| is_state(&entry.file_name().to_string_lossy())).map(|entry| entry.path()).collect();
        paths.sort();
        let read = |path: PathBuf| {
            let lock = path.with_extension("lock");
            if File::open(&lock).is_ok_and(|lock| lock.try_lock_shared().is_err()) {
                return serde_json::from_slice(&fs::read(path).ok()?).ok();
            }
            _ = [path, lock].map(fs::remove_file);
            None
        };
        paths.into_iter().filter_map(read).collect()
    }
}

impl Drop for StateFile {
    fn drop(&mut self) {
        if let Some((lock, _)) = &self.written {
            _ = fs::remove_file(lock.path().with_extension("json"));
        }
    }
}

/// On Windows, it inherits the rights of the user's own cache folder.
fn create_private_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    #[cfg(unix)]
    fs::set_permissions(folder, std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::TempDir;

    #[test]
    fn a_state_is_private_and_that_of_a_crashed_process_is_removed() {
        let folder = TempDir::new();
        let crashed = ["link/a-1.json", "link/a-1.lock"].map(|name| folder.write(name, "1"));
        let mut file = StateFile::new(folder.path("link"), "a-");
        file.write(&2).unwrap();
        assert_eq!(file.read_others::<u8>("a-"), [2]);
        assert!(!crashed.iter().any(|path| path.exists()));
        #[cfg(unix)]
        for path in
            folder.path("link").read_dir().unwrap().map(|entry| entry.unwrap().path()).chain([folder.path("link")])
        {
            assert_eq!(std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o077, 0);
        }
        drop(file);
        assert_eq!(folder.path("link").read_dir().unwrap().count(), 0);
    }
}
