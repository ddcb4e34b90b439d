//! The JSON of a `.gltf` or `.glb` file, and the bytes that it points to.

use base64::prelude::{BASE64_STANDARD, Engine};
use gltf::json::{Index, Root, buffer, root::Get};

use crate::model::ModelFile;
use crate::source::FileStamp;

/// The file's own header, and that of its first chunk.
const GLB_HEADER_BYTES: u64 = 20;
const CHUNK_HEADER_BYTES: u64 = 8;

/// Those that need no work, or only change how light falls on a surface.
const KNOWN_EXTENSIONS: [&str; 4] = ["KHR_mesh_quantization", "KHR_texture_transform", "KHR_lights_", "KHR_materials_"];

pub struct GltfFile {
    pub root: Root,
    /// Where the binary chunk of a `.glb` starts.
    binary_start: Option<u64>,
    /// Empty until [`Self::load_buffers`] is called.
    buffers: Vec<Vec<u8>>,
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct Requirements {
    #[serde(default)]
    extensions_required: Vec<String>,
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
            if word(2).max(word(3)) > file.length() {
                return Err(cut_off());
            } else if word(1) != 2 {
                return Err(format!("it is glTF {}; export it as glTF 2.0", word(1)));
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
        let root = serde_json::from_slice::<Root>(json);
        let required = match &root {
            Ok(root) => root.extensions_required.clone(),
            // An extension may leave out what is otherwise required, and is then the cause to report.
            Err(_) => serde_json::from_slice::<Requirements>(json).map_err(describe)?.extensions_required,
        };
        required.iter().try_for_each(|name| check_extension(name))?;
        let binary_start = (start > 0).then_some(start + length + CHUNK_HEADER_BYTES);
        Ok(Self { root: root.map_err(describe)?, binary_start, buffers: Vec::new() })
    }

    pub fn load_buffers(&mut self, model: ModelFile) -> Result<(), String> {
        let load = |(index, buffer): (usize, &buffer::Buffer)| {
            let length = buffer.byte_length.0;
            let bytes = match (&buffer.uri, self.binary_start) {
                (Some(uri), _) => match embedded_bytes(uri)? {
                    Some(bytes) => bytes,
                    None => model.companion("buffer", &decoded_path(uri))?.read_part(0, length)?,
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

    /// `kind` names it in an error.
    pub fn get<T>(&self, kind: &str, index: Index<T>) -> Result<&T, String>
    where
        Root: Get<T>,
    {
        self.root.get(index).ok_or_else(|| damaged(&format!("it uses {kind} {index}, which it does not have")))
    }

    /// The bytes of a buffer view, and its stride if it has one.
    pub fn view(&self, index: Index<buffer::View>) -> Result<(&[u8], Option<usize>), String> {
        let view = self.get("buffer view", index)?;
        let buffer = self.buffers.get(view.buffer.value());
        let offset = view.byte_offset.map_or(0, |offset| offset.0 as usize);
        let bytes = buffer.and_then(|buffer| buffer.get(offset..)?.get(..view.byte_length.0 as usize));
        let bytes = bytes.ok_or_else(|| damaged(&format!("buffer view {index} lies outside its buffer")))?;
        Ok((bytes, view.byte_stride.map(|stride| stride.0).filter(|stride| *stride > 0)))
    }
}

pub fn damaged(cause: &str) -> String {
    format!("{cause}; export it again")
}

pub fn is_embedded(uri: &str) -> bool {
    uri.starts_with("data:")
}

/// `None` unless it is a `data:` URI.
pub fn embedded_bytes(uri: &str) -> Result<Option<Vec<u8>>, String> {
    let base64 = is_embedded(uri).then(|| uri.split_once(',').map_or("", |(_, data)| data));
    let decode =
        |text| BASE64_STANDARD.decode(text).map_err(|error| damaged(&format!("it embeds bad Base64 ({error})")));
    base64.map(decode).transpose()
}

pub fn decoded_path(uri: &str) -> String {
    percent_encoding::percent_decode_str(uri).decode_utf8_lossy().into_owned()
}

fn check_extension(name: &str) -> Result<(), String> {
    let remedy = match name {
        _ if KNOWN_EXTENSIONS.iter().any(|known| name.starts_with(known)) => return Ok(()),
        "KHR_draco_mesh_compression" => "without Draco compression",
        _ if name.contains("meshopt") => "without meshopt compression",
        _ if name.contains("texture") => "with PNG or JPEG textures",
        _ => "without that extension",
    };
    Err(format!("it needs {name}, which dunelab does not read; export it {remedy}"))
}
