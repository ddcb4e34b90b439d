//! A model's file, with the other files that it names.

use std::collections::BTreeMap;

use crate::source::FileStamp;

/// The buffers, materials and textures of a model, by the paths that it gives for them.
pub type Companions = BTreeMap<String, FileStamp>;

#[derive(Clone, Copy, Debug, Hash)]
pub struct ModelFile<'a> {
    pub file: &'a FileStamp,
    pub companions: &'a Companions,
}

impl ModelFile<'_> {
    /// The file that the model calls `name`. The error is a phrase that follows words such as "its texture".
    pub(super) fn companion(&self, name: &str) -> Result<&FileStamp, String> {
        let cause = match self.companions.get(name) {
            Some(file) if file.error().is_none() => return Ok(file),
            file => file.and_then(FileStamp::error).unwrap_or("the model changed while it was read"),
        };
        Err(format!("{name:?} cannot be read: {cause}; put that file beside the model"))
    }
}
