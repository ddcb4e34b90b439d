//! Converts between `file:` URIs and paths.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::source::{normalize_path, slash_path};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A text that has no file, such as `untitled:1`, gets a path in a folder that is named after its scheme.
pub fn path_of(uri: &str) -> PathBuf {
    let decoded = percent_decode_str(uri).decode_utf8_lossy();
    let path = match decoded.strip_prefix("file:") {
        Some(rest) => {
            let path =
                rest.strip_prefix("//localhost").or(rest.strip_prefix("//").filter(|path| path.starts_with('/')));
            let path = path.unwrap_or(rest);
            // Editors differ in the case of a drive's letter.
            let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
            if has_drive { path[1..2].to_uppercase() + &path[2..] } else { path.to_owned() }
        }
        None => format!("/{}", decoded.replacen(':', "/", 1)),
    };
    normalize_path(Path::new(&path))
}

pub fn uri_of(path: &Path) -> String {
    let path = slash_path(path);
    // A path that begins with two slashes names a server.
    let slashes = ["///", "//", ""][path.chars().take(2).take_while(|c| *c == '/').count()];
    format!("file:{slashes}{}", utf8_percent_encode(&path, ESCAPED))
}
