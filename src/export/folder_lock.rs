//! Lets only one export at a time change a folder.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The lock file. One that a killed export leaves behind is harmless, since the system releases its lock.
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
        let mut retries = 0;
        loop {
            let file = File::options().create(true).truncate(false).write(true).open(&path)?;
            match file.lock() {
                // Some network file systems have no locks.
                Err(error) if error.kind() != io::ErrorKind::Unsupported => return Err(error),
                // `drop` writes into the file that it has removed. Another export may hold a new one, so open the path again.
                _ if file.metadata()?.len() > 0 && retries < 1000 => retries += 1,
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
