//! The files that a shared graph carries inside itself. They are only ever read from memory.

use std::collections::BTreeMap;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;

use super::Graph;
use crate::source::{Blob, FileStamp, resolve_path};

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "Written")]
pub struct Embedded {
    /// Node files, groups and includes, by their paths in a `shaders/` folder.
    pub shaders: BTreeMap<String, String>,
    /// Pictures, tables and heights, by the paths that inputs give.
    pub files: BTreeMap<String, Blob>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    shaders: BTreeMap<String, String>,
    files: BTreeMap<String, String>,
}

impl TryFrom<Written> for Embedded {
    type Error = String;

    fn try_from(Written { shaders, files }: Written) -> Result<Self, String> {
        let decode = |(name, text): (String, String)| match BASE64_STANDARD.decode(text) {
            Ok(bytes) => Ok((name, bytes.into())),
            Err(error) => Err(format!("{name:?} is not valid Base64 ({error})")),
        };
        Ok(Self { shaders, files: files.into_iter().map(decode).collect::<Result<_, _>>()? })
    }
}

impl Embedded {
    /// Each section as it is written, without what `base` has too.
    pub(super) fn sections(&self, base: &Self) -> [(&str, Vec<(&String, String)>); 2] {
        let shaders = self.shaders.iter().filter(|(path, text)| base.shaders.get(*path) != Some(text));
        let files = self.files.iter().filter(|(path, blob)| base.files.get(*path) != Some(blob));
        [
            ("shaders", shaders.map(|(path, text)| (path, text.clone())).collect()),
            ("files", files.map(|(path, blob)| (path, BASE64_STANDARD.encode(&blob.bytes))).collect()),
        ]
    }
}

impl Graph {
    /// The file that an input means by `written`: an embedded one, or else one on disk, from `folder`.
    pub fn file(&self, written: &str, folder: &Path) -> FileStamp {
        match self.embedded.files.get(written) {
            Some(blob) => FileStamp::embedded(written, blob.clone()),
            None => FileStamp::of(resolve_path(folder, written)),
        }
    }
}
