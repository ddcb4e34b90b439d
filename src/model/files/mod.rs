//! Reads model files, and finds the other files that they name.

mod gltf;
mod obj;

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use super::Mesh;
use crate::assets::{Asset, PictureKind, read_picture};
use crate::cache::hash_of;
use crate::library::FileKind;
use crate::source::{FileStamp, extension_of, folder_of, normalize_path, resolve_path};

pub const MAX_TRIANGLES: u64 = 10_000_000;
/// Larger textures are reduced. A model may have many, and one of 4096² takes 180 MB.
const MAX_TEXTURE_SIDE: u32 = 2048;
/// Further from its origin, the squares of a model's coordinates would overflow.
const MAX_COORDINATE: f32 = 1e9;

/// The buffers, materials and textures that a model names, by their paths from its folder.
pub type Companions = BTreeMap<String, FileStamp>;

#[derive(Clone, Copy, Debug, Hash)]
pub struct ModelFile<'a> {
    pub file: &'a FileStamp,
    pub companions: &'a Companions,
}

/// The error says why it cannot be read, and what to do.
pub fn read_model(model: ModelFile) -> Result<Mesh, String> {
    let parts = match extension_of(&model.file.path).as_str() {
        "glb" | "gltf" => gltf::read(model)?,
        "obj" => obj::read(model)?,
        _ => return Err("it is not a .glb, .gltf or .obj file; export it as one of those".to_owned()),
    };
    let mut positions = parts.iter().flat_map(|part| &part.vertices).map(|vertex| vertex.position);
    if let Some(position) = positions.find(|at| !at.is_finite() || at.abs().max_element() > MAX_COORDINATE) {
        return Err(format!("it has a vertex at {position}; remove that, or mend the transform that puts it there"));
    } else if parts.iter().all(|part| part.indices.is_empty()) {
        return Err("it has no triangles; export it with its meshes".to_owned());
    }
    Ok(Mesh::new(hash_of(model), parts))
}

/// The companions of `file`. `find` gives the file for each path, and is never asked for one that is refused.
pub fn companions(file: &FileStamp, find: impl Fn(&str) -> FileStamp) -> Companions {
    let mut found = Companions::new();
    for name in named_files(file).iter().filter(|name| check_name(name).is_ok()) {
        let companion = find(name);
        if extension_of(&file.path) == "obj" {
            let textures = named_files(&companion);
            let textures = textures.iter().map(|texture| obj::texture_path(name, texture));
            found.extend(textures.filter(|name| check_name(name).is_ok()).map(|name| (name.clone(), find(&name))));
        }
        found.insert(name.clone(), companion);
    }
    found
}

pub fn companions_on_disk(file: &FileStamp) -> Companions {
    companions(file, |name| FileStamp::of(resolve_path(folder_of(&file.path), name)))
}

/// Each edit of a graph asks for these, so a file is searched only once. One that cannot be read names none.
fn named_files(file: &FileStamp) -> Arc<[String]> {
    const MAX_KNOWN: usize = 10_000;
    static KNOWN: LazyLock<Mutex<BTreeMap<u64, Arc<[String]>>>> = LazyLock::new(Mutex::default);
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if known.len() > MAX_KNOWN {
        known.clear();
    }
    let search = || match extension_of(&file.path).as_str() {
        "glb" | "gltf" => gltf::named_files(file),
        _ => obj::named_files(file),
    };
    known.entry(hash_of(file)).or_insert_with(|| search().unwrap_or_default().into()).clone()
}

/// An export embeds every companion, so a model must not be able to name just any file of the user's.
fn check_name(name: &str) -> Result<(), String> {
    let path = resolve_path(folder_of("".as_ref()), name);
    let has_scheme = name.split_once(':').is_some_and(|(scheme, _)| scheme.len() > 1 && !scheme.contains(['/', '\\']));
    let is_outside = path.has_root() || name.contains(':') || normalize_path(&path).starts_with("..");
    if has_scheme || name.replace('\\', "/").starts_with("//") {
        Err(format!(
            "it names the URL {name:?}, and dunelab fetches none; put that file beside it, or export it as one .glb"
        ))
    } else if is_outside && !FileKind::Picture.extensions().contains(&extension_of(&path).as_str()) {
        Err(format!("it names {name:?}, and only a picture may lie outside its folder; put that file beside it"))
    } else {
        Ok(())
    }
}

fn check_triangle_count(count: u64) -> Result<(), String> {
    if count <= MAX_TRIANGLES {
        return Ok(());
    }
    Err(format!(
        "it has {count} triangles, and the limit is {MAX_TRIANGLES}; decimate it, or split it into several files"
    ))
}

fn read_texture(file: &FileStamp, is_cut_out: bool) -> Result<Arc<Asset>, String> {
    let asset = read_picture(file, if is_cut_out { PictureKind::Premultiplied } else { PictureKind::Color })
        .map_err(|cause| format!("its texture {} cannot be read: {cause}", file.path.display()))?;
    Ok(Arc::new(asset.reduced_to(MAX_TEXTURE_SIDE)))
}

impl ModelFile<'_> {
    /// `role` is what the model needs it as.
    fn companion(&self, role: &str, name: &str) -> Result<&FileStamp, String> {
        check_name(name)?;
        let cause = match self.companions.get(name) {
            Some(file) if file.error().is_none() => return Ok(file),
            file => file.and_then(FileStamp::error).unwrap_or("the model changed while it was read"),
        };
        Err(format!("its {role} {name:?} cannot be read: {cause}; put that file back, or export the model as one .glb"))
    }
}
