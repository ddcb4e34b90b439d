//! Tells one state of a large file from another without reading it.

use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    pub path: PathBuf,
    /// The file's length and when it was last written, or why it cannot be read.
    state: Result<(u64, Option<SystemTime>), String>,
}

impl Stamp {
    pub fn take(path: PathBuf) -> Self {
        let state = match fs::metadata(&path) {
            Ok(about) if about.is_file() => Ok((about.len(), about.modified().ok())),
            Ok(_) => Err("it is not a file".to_owned()),
            Err(error) => Err(error.to_string()),
        };
        Self { path, state }
    }

    pub fn fault(&self) -> Option<&str> {
        self.state.as_ref().err().map(String::as_str)
    }
}
