//! The JSON of a `.gltf` or `.glb` file, and the bytes that it points to.

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};

use super::json::{Accessor, Buffer, BufferView, Header, Root, Whole, damaged, item};
use crate::model::files::model_file::ModelFile;
use crate::source::FileStamp;

/// The file's own header, and that of its first chunk.
const GLB_HEADER_BYTES: u64 = 20;
const CHUNK_HEADER_BYTES: u64 = 8;

pub struct GltfFile {
    pub root: Root,
    /// Where the binary chunk of a `.glb` starts.
    binary_start: Option<u64>,
    /// Empty until [`Self::load_buffers`] is called.
    buffers: Vec<Vec<u8>>,
}

impl GltfFile {
    /// Reads only the JSON.
    pub fn open(file: &FileStamp) -> Result<Self, String> {
        let cut_off = || format!("it is cut off after {} bytes; copy or export it again", file.length());
        let header = file.read_part(0, GLB_HEADER_BYTES)?;
        let (start, length) = if header.starts_with(b"glTF") {
            let word = |index: usize| {
                header.as_chunks().0.get(index).map_or(u64::MAX, |bytes| u32::from_le_bytes(*bytes).into())
            };
            if word(1) != 2 && header.len() >= 8 {
                return Err(format!("it is glTF {}; export it as glTF 2.0", word(1)));
            } else if word(2).max(word(3)) > file.length() {
                return Err(cut_off());
            }
            (GLB_HEADER_BYTES, word(3))
        } else {
            (0, file.length())
        };
        let bytes = file.read_part(start, length)?;
        let json = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&bytes);
        let describe = |error: serde_json::Error| match error.is_eof() {
            true => cut_off(),
            false => format!("it is not valid glTF 2.0 ({error}); export it again"),
        };
        let json = String::from_utf8_lossy(json);
        let root =
            serde_json::from_str::<Root>(&json).map_err(|error| match serde_json::from_str::<Header>(&json) {
                Ok(header) if header.asset.version.to_string().trim_matches('"').starts_with('1') => {
                    "it is glTF 1; export it as glTF 2.0".to_owned()
                }
                _ => describe(error),
            })?;
        if let Some(name) = root.extensions_required.iter().find(|name| name.contains("meshopt")) {
            return Err(format!("it needs {name}, which dunelab does not read; export it without meshopt compression"));
        }
        let binary_start = (start > 0).then_some(start + length + CHUNK_HEADER_BYTES);
        Ok(Self { root, binary_start, buffers: Vec::new() })
    }

    pub fn load_buffers(&mut self, model: ModelFile) -> Result<(), String> {
        let load = |(index, buffer): (usize, &Buffer)| {
            let length = buffer.byte_length.0 as u64;
            let bytes = match (&buffer.uri, self.binary_start) {
                (Some(uri), _) => match embedded_bytes(uri)? {
                    Some(bytes) => bytes,
                    None => model
                        .companion(&decoded_path(uri))
                        .map_err(|cause| format!("its buffer {cause}"))?
                        .read_part(0, length)?,
                },
                (None, Some(start)) if index == 0 => model.file.read_part(start, length)?,
                (None, _) => return Ok(Vec::new()),
            };
            if (bytes.len() as u64) < length {
                let path = buffer.uri.as_ref().filter(|uri| !is_embedded(uri));
                let name = path.map_or(index.to_string(), |uri| format!("{uri:?}"));
                let cause = format!("its buffer {name} is cut off, at {} of {length} bytes", bytes.len());
                return Err(format!("{cause}; copy or export it again"));
            }
            Ok(bytes)
        };
        self.buffers = self.root.buffers.iter().enumerate().map(load).collect::<Result<_, _>>()?;
        Ok(())
    }

    /// Adds `accessor` over `bytes` that were not in the file, and returns its index.
    pub fn add_accessor(&mut self, accessor: Accessor, bytes: Vec<u8>) -> Whole {
        let Root { buffer_views, accessors, .. } = &mut self.root;
        let buffer_view = Some(Whole(buffer_views.len()));
        buffer_views.push(BufferView {
            buffer: Whole(self.buffers.len()),
            byte_length: Whole(bytes.len()),
            ..BufferView::default()
        });
        self.buffers.push(bytes);
        accessors.push(Accessor { buffer_view, ..accessor });
        Whole(accessors.len() - 1)
    }

    /// The bytes of a buffer view, and its stride if it has one.
    pub fn view(&self, index: Whole) -> Result<(&[u8], Option<usize>), String> {
        let view = item(&self.root.buffer_views, "buffer view", index)?;
        let buffer = self.buffers.get(view.buffer.0);
        let bytes = buffer.and_then(|buffer| buffer.get(view.byte_offset.0..)?.get(..view.byte_length.0));
        let bytes = bytes.ok_or_else(|| damaged(&format!("buffer view {index} lies outside its buffer")))?;
        Ok((bytes, Some(view.byte_stride.0).filter(|stride| *stride > 0)))
    }
}

pub fn is_embedded(uri: &str) -> bool {
    uri.starts_with("data:")
}

/// The content of a `data:` URI, or `None` for any other.
pub fn embedded_bytes(uri: &str) -> Result<Option<Vec<u8>>, String> {
    let base64 = is_embedded(uri).then(|| uri.split_once(',').map_or("", |(_, data)| data));
    let decode = |text: &str| {
        BASE64_STANDARD_NO_PAD
            .decode(decoded_path(text).trim_end_matches('='))
            .map_err(|error| damaged(&format!("it embeds bad Base64 ({error})")))
    };
    base64.map(decode).transpose()
}

pub fn decoded_path(uri: &str) -> String {
    percent_encoding::percent_decode_str(uri).decode_utf8_lossy().into_owned()
}
