//! Identifies a version of a large file without reading it. The file is on disk, or embedded in a graph.

use std::fs::{self, File};
use std::hash::{Hash, Hasher};
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use super::decode;
use crate::cache::hash_of;

/// A file's path and version. Two stamps differ if the file has changed, so a stamp can be a cache key.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileStamp {
    pub path: PathBuf,
    state: FileState,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum FileState {
    OnDisk { length: u64, modified: Option<SystemTime>, identity: u64 },
    Embedded(Blob),
    Unreadable(String),
}

/// A file's bytes with a precomputed hash, so that cloning, comparing and hashing are cheap.
#[derive(Clone, Debug, Eq)]
pub struct Blob {
    pub bytes: Arc<[u8]>,
    hash: u64,
}

/// A buffered, seekable reader.
pub trait BufReadSeek: BufRead + Seek + Send {}

impl<T: BufRead + Seek + Send> BufReadSeek for T {}

impl FileStamp {
    pub fn of(path: PathBuf) -> Self {
        let state = match fs::metadata(&path) {
            Ok(file) if file.is_file() => {
                FileState::OnDisk { length: file.len(), modified: file.modified().ok(), identity: identity(&file) }
            }
            Ok(_) => FileState::Unreadable("it is not a file".to_owned()),
            Err(error) => FileState::Unreadable(error.to_string()),
        };
        Self { path, state }
    }

    pub fn embedded(name: &str, blob: Blob) -> Self {
        Self { path: name.into(), state: FileState::Embedded(blob) }
    }

    pub fn is_embedded(&self) -> bool {
        matches!(self.state, FileState::Embedded(_))
    }

    pub fn unreadable(name: &str, cause: &str) -> Self {
        Self { path: name.into(), state: FileState::Unreadable(cause.to_owned()) }
    }

    pub fn error(&self) -> Option<&str> {
        if let FileState::Unreadable(cause) = &self.state { Some(cause) } else { None }
    }

    pub fn length(&self) -> u64 {
        match &self.state {
            FileState::OnDisk { length, .. } => *length,
            FileState::Embedded(blob) => blob.bytes.len() as u64,
            FileState::Unreadable(_) => 0,
        }
    }

    /// The error is a phrase that follows "cannot read FILE:".
    pub fn open(&self) -> Result<Box<dyn BufReadSeek>, String> {
        Ok(match &self.state {
            FileState::Embedded(blob) => Box::new(Cursor::new(blob.bytes.clone())),
            _ => Box::new(BufReader::new(File::open(&self.path).map_err(|error| error.to_string())?)),
        })
    }

    pub fn read(&self) -> Result<Vec<u8>, String> {
        self.read_part(0, u64::MAX)
    }

    /// `length` bytes from `start`, or fewer if the file ends sooner.
    pub fn read_part(&self, start: u64, length: u64) -> Result<Vec<u8>, String> {
        let mut reader = self.open()?;
        let mut bytes = Vec::new();
        // A file that is too large for memory fails below, with an error.
        _ = bytes.try_reserve_exact(length.min(self.length()) as usize);
        // A pipe can be read, but cannot seek.
        let sought = if start == 0 { Ok(0) } else { reader.seek(SeekFrom::Start(start)) };
        sought.and_then(|_| reader.take(length).read_to_end(&mut bytes)).map_err(|error| error.to_string())?;
        Ok(bytes)
    }

    pub fn read_text(&self) -> io::Result<String> {
        match &self.state {
            FileState::Embedded(blob) => Ok(decode::decode(&blob.bytes)),
            _ => decode::read_text(&self.path),
        }
    }
}

/// What tells a file from another of the same length and time, as `cp -p`, `rsync` and unpacked archives leave them.
#[cfg(unix)]
fn identity(metadata: &fs::Metadata) -> u64 {
    use std::os::unix::fs::MetadataExt;
    hash_of((metadata.ino(), metadata.ctime(), metadata.ctime_nsec()))
}

#[cfg(not(unix))]
fn identity(metadata: &fs::Metadata) -> u64 {
    hash_of(metadata.created().ok())
}

impl From<Vec<u8>> for Blob {
    fn from(bytes: Vec<u8>) -> Self {
        Self { hash: hash_of(&bytes), bytes: bytes.into() }
    }
}

impl PartialEq for Blob {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash
    }
}

impl Hash for Blob {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}
