//! Finds the edited copies of `lib/` and `passes/` files that worked in an earlier release and no longer do.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::folder::ShaderFolder;
use super::{Linker, Type};
use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// Stubs of the functions that the compiler generates for passes to call, so that a pass can be validated without a
/// graph.
pub const GENERATED_FUNCTION_STUBS: &str = "
fn shade(point: Surface) -> vec3f { return vec3f(0.0); }
fn shade_sky(point: Surface) -> vec3f { return vec3f(0.0); }
fn ground_lift(point: Surface) -> f32 { return 0.0; }
fn node_value(point: Surface, tap: u32) -> vec4f { return vec4f(0.0); }
fn apply_node(point: Surface, pixel: vec3f) -> vec3f { return pixel; }
fn prepass_first(point: Surface) -> vec3f { return vec3f(0.0); }
fn prepass_down(point: Surface, finer: texture_2d<f32>) -> vec3f { return vec3f(0.0); }
fn prepass_up(point: Surface, finer: texture_2d<f32>, coarser: texture_2d<f32>, level: u32) -> vec3f { return vec3f(0.0); }
fn added_height(point: Surface) -> f32 { return 0.0; }
fn incoming_height(point: vec2i) -> f32 { return 0.0; }
const DUNELAB_RECORD_WORDS = 2u;
";

/// The copies that must be ignored for `roots` to be valid, each with a warning.
///
/// A root that is invalid in every release has an ordinary error. That is reported elsewhere, and no copy is ignored
/// for it.
pub fn incompatible_copies(folder: &mut ShaderFolder, roots: &[PathBuf]) -> BTreeMap<PathBuf, Diagnostic> {
    let mut incompatible = BTreeMap::new();
    if folder.edited.is_empty() {
        return incompatible;
    }
    let shipped = folder.shipped.clone();
    for root in roots {
        let folder_ignoring =
            |more: &[PathBuf]| folder.reopen_with(shipped.clone(), incompatible.keys().chain(more).cloned().collect());
        let mut current = folder_ignoring(&[]);
        let Err(error) = validate(&mut current, root) else { continue };
        let is_valid_in =
            |release| validate(&mut folder.reopen_with(Arc::new(release), Default::default()), root).is_ok();
        if !shipped.earlier_releases().any(is_valid_in) {
            continue;
        }
        // Ignore as few of the user's edits as possible: try each file alone, then all the edited files that the root
        // uses.
        let edited_paths: Vec<PathBuf> = current.edited.keys().cloned().collect();
        let mut candidates = edited_paths.chunks(1).chain([&edited_paths[..]]);
        for path in
            candidates.find(|candidate| validate(&mut folder_ignoring(candidate), root).is_ok()).unwrap_or_default()
        {
            incompatible.insert(
                path.clone(),
                ignored_copy_warning(&current.edited[path], &error, "the one that `dunelab new` writes"),
            );
        }
    }
    incompatible
}

/// `successor` is the file in which to make the edits again.
pub fn ignored_copy_warning(copy: &Arc<Source>, error: &Diagnostic, successor: &str) -> Diagnostic {
    let message = format!(
        "this file is an edited copy from an earlier dunelab, and its edits do not work with this one ({}). \
        The built-in file is used instead. Rename the copy, and make your edits again in {successor}",
        error.message
    );
    Diagnostic::warning(message).at(copy.at(0..0))
}

fn validate(folder: &mut ShaderFolder, root: &Path) -> Result<(), Diagnostic> {
    let mut linker = Linker::default();
    let function = root.file_stem().unwrap_or_default().to_string_lossy();
    linker.add(&folder.unit(root)?, &function, Type::Vector3);
    if root.starts_with("passes") {
        linker.write(GENERATED_FUNCTION_STUBS);
    }
    linker.finish().map(drop)
}
