//! The files embedded in a shared graph. They are read from memory, and never extracted to disk.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;
use serde_json::Value as Json;

use super::{Graph, Input};
use crate::source::{Blob, FileStamp, resolve_path};

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "EmbeddedJson")]
pub struct Embedded {
    /// Node files, groups and includes, keyed by their paths in a `shaders/` folder.
    pub shaders: BTreeMap<String, String>,
    /// Images, LUTs, heightmaps and models, keyed by the paths that node inputs use.
    pub files: BTreeMap<String, Blob>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct EmbeddedJson {
    shaders: BTreeMap<String, String>,
    files: BTreeMap<String, String>,
}

impl TryFrom<EmbeddedJson> for Embedded {
    type Error = String;

    fn try_from(EmbeddedJson { shaders, files }: EmbeddedJson) -> Result<Self, String> {
        let decode = |(name, text): (String, String)| match BASE64_STANDARD.decode(text) {
            Ok(bytes) => Ok((name, bytes.into())),
            Err(error) => Err(format!("{name:?} is not valid Base64 ({error})")),
        };
        Ok(Self { shaders, files: files.into_iter().map(decode).collect::<Result<_, _>>()? })
    }
}

impl Embedded {
    /// The key of a file that the embedded model `model` names.
    pub fn companion_key(model: &str, name: &str) -> String {
        format!("{model}/{name}")
    }

    /// The files that `inputs` name, and the companions of those that are models.
    pub(super) fn files_named_by<'a>(&self, inputs: impl Iterator<Item = &'a Input>) -> BTreeMap<String, Blob> {
        let mut named = BTreeMap::new();
        for input in inputs {
            if let Input::Value(value) = input
                && let Some(path) = value.as_str()
                && self.files.contains_key(path)
            {
                let prefix = Self::companion_key(path, "");
                let files = self.files.iter().filter(|(key, _)| key.as_str() == path || key.starts_with(&prefix));
                named.extend(files.map(|(key, blob)| (key.clone(), blob.clone())));
            }
        }
        named
    }
}

impl Graph {
    /// Respells each path that names another file in `other` than it does here, so that the two graphs can be joined.
    pub fn avoid_paths_of(&mut self, other: &Self) {
        let paths = |graph: &Self| -> Vec<String> {
            let inputs = graph.nodes.values().flat_map(|node| node.inputs.values());
            inputs
                .filter_map(
                    |input| if let Input::Value(Json::String(path)) = input { Some(path.clone()) } else { None },
                )
                .collect()
        };
        let named = |graph: &Self, path: &str| graph.embedded.files_named_by([Input::Value(path.into())].iter());
        let (own, taken) = (paths(self), paths(other));
        let is_taken = |path: &String| taken.contains(path) || other.embedded.files.contains_key(path);
        for path in own.iter().filter(|path| is_taken(path)) {
            let files = named(self, path);
            if files == named(other, path) {
                continue;
            }
            // With `./` added, the path is another key here and the same file on disk.
            let (folder, name) = path.split_at(path.rfind(['/', '\\']).map_or(0, |slash| slash + 1));
            let mut spellings = (1..).map(|count| format!("{folder}{}{name}", "./".repeat(count)));
            let new = spellings.find(|new| !is_taken(new) && !own.contains(new)).unwrap_or_default();
            for (key, blob) in files {
                let embedded = &mut Arc::make_mut(&mut self.embedded).files;
                embedded.remove(&key);
                embedded.insert(key.replacen(path, &new, 1), blob);
            }
            let inputs = self.nodes.values_mut().flat_map(|node| node.inputs.values_mut());
            for input in inputs.filter(|input| matches!(input, Input::Value(value) if value == path)) {
                *input = Input::Value(new.as_str().into());
            }
        }
    }

    /// A file that the embedded `model` names.
    pub fn companion(&self, model: &FileStamp, name: &str) -> FileStamp {
        let key = Embedded::companion_key(&model.path.to_string_lossy(), name);
        match self.embedded.files.get(&key) {
            Some(blob) => FileStamp::embedded(&key, blob.clone()),
            None => FileStamp::unreadable(name, "the graph does not embed it"),
        }
    }

    /// The file that an input's `path` refers to: an embedded file if there is one, or else a file on disk, relative to
    /// `folder`.
    pub fn file(&self, path: &str, folder: &Path) -> FileStamp {
        match self.embedded.files.get(path) {
            Some(blob) => FileStamp::embedded(path, blob.clone()),
            None => FileStamp::of(resolve_path(folder, path)),
        }
    }
}
