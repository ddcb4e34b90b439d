//! A graph as one file that needs nothing else.

use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::graph::{Embedded, Graph};
use crate::library::{BUILT_IN, FileKind, Library};
use crate::model::{Companions, ModelFile, ReadOptions, companions_on_disk, read_model};
use crate::source::{Blob, FileStamp, MAX_MEBIBYTES, extension_of, resolve_path, slash_path};

/// The graph without a base, and with every file that it uses and that is not built in. Its paths are relative to `folder`.
pub fn shared(graph: &Graph, library: &Library, folder: &Path) -> Result<String, Diagnostic> {
    let mut shared = graph.flattened();
    let mut embedded = Embedded { files: graph.embedded.files.clone(), ..Embedded::default() };
    embed_files(&mut shared, library, folder, &mut embedded)?;
    let node_types = || graph.nodes.values().map(|node| node.type_name.as_str());
    for (path, source) in library.files_used_by(node_types()) {
        if BUILT_IN.get_file(path).and_then(|file| file.contents_utf8()) != Some(&source.text) {
            embedded.shaders.insert(slash_path(path), source.text.clone());
        }
    }
    for group in
        library.node_types_used_by(node_types()).into_iter().filter_map(|name| library.node_type(name)?.group.as_ref())
    {
        let mut inner = group.graph.clone();
        // An embedded group names files that the graph embeds.
        Arc::make_mut(&mut inner.embedded).files.extend(graph.embedded.files.clone());
        if embed_files(&mut inner, library, folder, &mut embedded)? {
            inner.embedded = group.graph.embedded.clone();
            embedded.shaders.insert(slash_path(&group.path), inner.to_json());
        }
    }
    shared.embedded = Arc::new(embedded);
    Some(shared.to_json()).filter(|text| text.len() as u64 <= MAX_MEBIBYTES << 20).ok_or_else(too_large)
}

/// Embeds the files that `graph` names, and points it to the embedded copies. Returns whether there were any.
fn embed_files(
    graph: &mut Graph,
    library: &Library,
    folder: &Path,
    embedded: &mut Embedded,
) -> Result<bool, Diagnostic> {
    let mut has_files = false;
    for written in library.paths_in(graph) {
        let file = FileStamp::of(resolve_path(folder, written));
        let blob = read(&file)?;
        let is_model = FileKind::Model.extensions().contains(&extension_of(&file.path).as_str());
        let mut companions = if is_model { companions_on_disk(&file) } else { Companions::new() };
        // A model can do without a texture or a material file, but not without a buffer.
        if companions.values().any(|companion| companion.error().is_some()) {
            read_model(ModelFile { file: &file, companions: &companions }, ReadOptions::default())
                .map_err(|cause| Diagnostic::file("embed", &file.path, cause))?;
            companions.retain(|_, companion| companion.error().is_none());
        }
        let companions =
            companions.iter().map(|(name, file)| Ok((name, read(file)?))).collect::<Result<Vec<_>, Diagnostic>>()?;
        let entries = |key: &str| {
            let further = companions.iter().map(|(name, blob)| (Embedded::companion_key(key, name), blob.clone()));
            further.chain([(key.to_owned(), blob.clone())]).collect::<Vec<_>>()
        };
        // Only the file's name is exported, not its folders, which may be private.
        let name = file.path.file_name().unwrap_or_default().to_string_lossy();
        let mut keys = (1..)
            .map(|number| if number == 1 { format!("embedded/{name}") } else { format!("embedded/{number}/{name}") });
        let fits = |(key, blob): &(String, Blob)| embedded.files.get(key).is_none_or(|existing| existing == blob);
        *written = keys.find(|key| entries(key).iter().all(fits)).unwrap_or_default();
        embedded.files.extend(entries(written));
        has_files = true;
    }
    Ok(has_files)
}

fn read(file: &FileStamp) -> Result<Blob, Diagnostic> {
    if file.length() > MAX_MEBIBYTES << 20 {
        return Err(too_large());
    }
    file.read().map(Blob::from).map_err(|error| Diagnostic::file("embed", &file.path, error))
}

fn too_large() -> Diagnostic {
    Diagnostic::error(format!(
        "with its files embedded, the graph would pass the limit of {MAX_MEBIBYTES} MiB; use smaller files, or share its folder"
    ))
}
