//! Finds the edited copies of `lib/` and `passes/` files that worked in an earlier release and no longer do.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::folder::Folder;
use super::{Linker, Type};
use crate::diagnostic::Diagnostic;

/// The functions that the compiler generates for passes to call. With them, a pass can be validated without a graph.
const GENERATED_FUNCTIONS: &str = "
fn shade(point: Surface) -> vec3f { return vec3f(0.0); }
fn shade_sky(point: Surface) -> vec3f { return vec3f(0.0); }
fn ground_lift(point: Surface) -> f32 { return 0.0; }
fn node_value(point: Surface, tap: u32) -> vec4f { return vec4f(0.0); }
fn apply_node(point: Surface, pixel: vec3f) -> vec3f { return pixel; }
";

/// The copies that must be ignored for `roots` to be valid, each with a warning.
///
/// A root that is invalid in every release has an ordinary mistake in it, which is left to be reported as an error.
pub fn incompatible_copies(folder: &mut Folder, roots: &[PathBuf]) -> BTreeMap<PathBuf, Diagnostic> {
    let mut found = BTreeMap::new();
    if folder.edited.is_empty() {
        return found;
    }
    let shipped = folder.shipped.clone();
    for root in roots {
        let ignoring =
            |more: &[PathBuf]| folder.variation(shipped.clone(), found.keys().chain(more).cloned().collect());
        let mut as_it_is = ignoring(&[]);
        let Err(error) = validate(&mut as_it_is, root) else { continue };
        let is_valid_in =
            |release| validate(&mut folder.variation(Arc::new(release), Default::default()), root).is_ok();
        if !shipped.earlier_releases().any(is_valid_in) {
            continue;
        }
        // As few of the user's edits as possible are given up: one file, or else all that the root uses.
        let suspects: Vec<PathBuf> = as_it_is.edited.keys().cloned().collect();
        let mut choices = suspects.chunks(1).chain([&suspects[..]]);
        for path in choices.find(|choice| validate(&mut ignoring(choice), root).is_ok()).unwrap_or_default() {
            let copy = &as_it_is.edited[path];
            let message = format!(
                "this file is an edited copy from an earlier dunelab, and its edits do not work with this one ({}). \
                The built-in file is used instead. Rename the copy, and make your edits again in the one that \
                `dunelab new` writes",
                error.message
            );
            found.insert(path.clone(), Diagnostic::warning(message).at(copy.at(0..0)));
        }
    }
    found
}

fn validate(folder: &mut Folder, root: &Path) -> Result<(), Diagnostic> {
    let mut linker = Linker::default();
    let function = root.file_stem().unwrap_or_default().to_string_lossy();
    linker.add(&folder.unit(root)?, &function, Type::Vector3);
    if root.starts_with("passes") {
        linker.write(GENERATED_FUNCTIONS);
    }
    linker.finish().map(drop)
}
