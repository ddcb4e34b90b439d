//! Lets only one export at a time change a folder.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// It is there only during an export, or after one was killed. The system then releases its lock.
const NAME: &str = ".dunelab-export.lock";

pub struct FolderLock {
    file: File,
    path: PathBuf,
}

impl FolderLock {
    /// Waits for any other export, and makes the folder if there is none.
    pub fn take(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let path = folder.join(NAME);
        let mut marked_count = 0;
        loop {
            let file = File::options().create(true).truncate(false).write(true).open(&path)?;
            match file.lock() {
                // Some network file systems have no locks.
                Err(error) if error.kind() != io::ErrorKind::Unsupported => return Err(error),
                // A file with content has been removed, and another export may hold its successor.
                _ if file.metadata()?.len() > 0 && marked_count < 1000 => marked_count += 1,
                _ => return Ok(Self { file, path }),
            }
        }
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.path).and_then(|()| self.file.write_all(b"removed"));
    }
}
