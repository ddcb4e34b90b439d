//! Names one state of a large file without reading it. The file is on disk, or embedded in a graph.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use super::decode;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileStamp {
    pub path: PathBuf,
    state: State,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum State {
    /// With its length, and when it was last written.
    OnDisk(u64, Option<SystemTime>),
    Embedded(Blob),
    Unreadable(String),
}

/// A file's content, which is quick to copy, compare and hash.
#[derive(Clone, Debug, Eq)]
pub struct Blob {
    pub bytes: Arc<[u8]>,
    hash: u64,
}

pub trait Content: BufRead + Seek + Send {}

impl<T: BufRead + Seek + Send> Content for T {}

impl FileStamp {
    pub fn of(path: PathBuf) -> Self {
        let state = match fs::metadata(&path) {
            Ok(about) if about.is_file() => State::OnDisk(about.len(), about.modified().ok()),
            Ok(_) => State::Unreadable("it is not a file".to_owned()),
            Err(error) => State::Unreadable(error.to_string()),
        };
        Self { path, state }
    }

    pub fn embedded(name: &str, blob: Blob) -> Self {
        Self { path: name.into(), state: State::Embedded(blob) }
    }

    pub fn error(&self) -> Option<&str> {
        if let State::Unreadable(cause) = &self.state { Some(cause) } else { None }
    }

    pub fn length(&self) -> u64 {
        match &self.state {
            State::OnDisk(length, _) => *length,
            State::Embedded(blob) => blob.bytes.len() as u64,
            State::Unreadable(_) => 0,
        }
    }

    pub fn open(&self) -> io::Result<Box<dyn Content>> {
        Ok(match &self.state {
            State::Embedded(blob) => Box::new(Cursor::new(blob.bytes.clone())),
            _ => Box::new(BufReader::new(File::open(&self.path)?)),
        })
    }

    pub fn read(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open()?.read_to_end(&mut bytes).map(|_| bytes)
    }

    pub fn read_text(&self) -> io::Result<String> {
        match &self.state {
            State::Embedded(blob) => Ok(decode::decode(&blob.bytes)),
            _ => decode::read_text(&self.path),
        }
    }
}

impl From<Vec<u8>> for Blob {
    fn from(bytes: Vec<u8>) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write(&bytes);
        Self { hash: hasher.finish(), bytes: bytes.into() }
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
