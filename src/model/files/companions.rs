//! Finds the files that a model names, which may have been written on another machine.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use super::model_file::Companions;
use super::{fbx, gltf, obj};
use crate::cache::hash_of;
use crate::library::FileKind;
use crate::source::{FileStamp, extension_of, folder_of, resolve_path};

/// The buffers, materials and textures that `file` names. If `file` is embedded, `find_embedded` finds each.
pub fn companions(file: &FileStamp, find_embedded: impl Fn(&str) -> FileStamp) -> Companions {
    let find = |name: &str| if file.is_embedded() { find_embedded(name) } else { find_on_disk(&file.path, name) };
    let mut found = Companions::new();
    for name in named_files(file, &extension_of(&file.path)).iter() {
        let companion = find(name);
        if extension_of(&file.path) == "obj" && companion.error().is_none() {
            let textures = named_files(&companion, "mtl");
            let paths = textures.iter().map(|texture| obj::texture_path(name, texture));
            found.extend(paths.map(|path| (path.clone(), find(&path))));
        }
        found.insert(name.clone(), companion);
    }
    found
}

pub fn companions_on_disk(file: &FileStamp) -> Companions {
    companions(file, |name| FileStamp::unreadable(name, "it is not on disk"))
}

/// The paths that `file` names, or none if it is unreadable. They are cached, since each edit of a graph asks.
fn named_files(file: &FileStamp, format: &str) -> Arc<[String]> {
    const MAX_KNOWN: usize = 10_000;
    static KNOWN: LazyLock<Mutex<BTreeMap<u64, Arc<[String]>>>> = LazyLock::new(Mutex::default);
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if known.len() > MAX_KNOWN {
        known.clear();
    }
    let search = || match format {
        "glb" | "gltf" => gltf::named_files(file),
        "fbx" => fbx::named_files(file),
        "mtl" => obj::textures(file),
        _ => obj::material_files(file),
    };
    known.entry(hash_of((file, format))).or_insert_with(|| search().unwrap_or_default().into()).clone()
}

/// The file at the path `name`, or else one of its name beside the model or in a usual folder there, in any letter case.
fn find_on_disk(model: &Path, name: &str) -> FileStamp {
    let (folder, path) = (folder_of(model), resolve_path(Path::new(""), name));
    let is_inside = !name.contains(':') && path.components().all(|part| matches!(part, Component::Normal(_)));
    let written = check_name(name, is_inside).map(|()| FileStamp::of(resolve_path(folder, name)));
    let file_name = Path::new(path.file_name().unwrap_or_default());
    let fbx_folder = Path::new(model.file_name().unwrap_or_default()).with_extension("fbm");
    let near = [Path::new(""), Path::new("textures"), &fbx_folder].map(|within| within.join(file_name));
    let search = || {
        let candidates = is_inside.then_some(&path).into_iter().chain(&near);
        candidates.filter_map(|path| in_any_case(folder, path)).map(FileStamp::of).find(|file| file.error().is_none())
    };
    match written {
        Ok(file) if file.error().is_none() => file,
        // A missing file is watched at the place where it is most likely to be put.
        Ok(file) => search().unwrap_or_else(|| if is_inside { file } else { FileStamp::of(folder.join(file_name)) }),
        Err(cause) => {
            search().unwrap_or_else(|| FileStamp::unreadable(&folder.join(file_name).to_string_lossy(), cause))
        }
    }
}

/// An export embeds every companion, so a model must not be able to name just any file of the user's.
fn check_name(name: &str, is_inside: bool) -> Result<(), &'static str> {
    let has_scheme = name.split_once(':').is_some_and(|(scheme, _)| scheme.len() > 1 && !scheme.contains(['/', '\\']));
    if has_scheme || name.replace('\\', "/").starts_with("//") {
        Err("it is a URL, and dunelab fetches none")
    } else if !is_inside && !FileKind::Picture.extensions().contains(&extension_of(Path::new(name)).as_str()) {
        Err("only a picture may lie outside its folder")
    } else {
        Ok(())
    }
}

/// Finds `path` in `folder`, ignoring case. U+FFFD, which stands for a letter of a legacy code page, matches any.
fn in_any_case(folder: &Path, path: &Path) -> Option<PathBuf> {
    path.iter().try_fold(folder.to_owned(), |folder, part| {
        let wanted: Vec<char> = part.to_string_lossy().to_lowercase().chars().collect();
        let matches = |name: &str| {
            name.chars().count() == wanted.len()
                && name
                    .chars()
                    .zip(&wanted)
                    .all(|(found, &wanted)| found == wanted || wanted == char::REPLACEMENT_CHARACTER)
        };
        let names = folder.read_dir().ok()?.flatten().map(|entry| entry.file_name());
        names.filter(|name| matches(&name.to_string_lossy().to_lowercase())).min().map(|name| folder.join(name))
    })
}
