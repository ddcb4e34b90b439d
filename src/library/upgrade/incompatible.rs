//! Finds the edited copies of `lib/` and `passes/` files that worked in an earlier release and no longer do.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::bloom;
use super::copies::{Copies, ReadCopy};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, is_same_text};

/// Release 2 shipped this pass, which only served debugging. An internal one has replaced it.
const LOCALS_PASS: &str = "passes/locals.wgsl";
const RELEASED_LOCALS_PASS: &str = include_str!("../../../released/2/shaders/passes/locals.wgsl");

/// The copies that must be ignored for `roots` to be valid, each with a warning. `validate` links one root.
///
/// A root that is invalid in every release has an ordinary error. That is reported elsewhere, and no copy is ignored
/// for it.
pub fn incompatible_copies(
    copies: &Copies,
    read: ReadCopy,
    roots: &[(PathBuf, Option<&Diagnostic>)],
    validate: impl Fn(&mut Copies, &Path) -> Result<(), Diagnostic>,
) -> BTreeMap<PathBuf, Diagnostic> {
    let mut incompatible = BTreeMap::new();
    for (root, _) in roots.iter().filter(|_| !copies.edited.is_empty()) {
        let ignoring =
            |more: &[PathBuf]| Copies::new(copies.shipped.clone(), incompatible.keys().chain(more).cloned().collect());
        let mut current = ignoring(&[]);
        let Err(error) = validate(&mut current, root) else { continue };
        let is_valid_in = |release| validate(&mut Copies::new(Arc::new(release), Default::default()), root).is_ok();
        if !copies.shipped.earlier_releases().any(is_valid_in) {
            continue;
        }
        // Ignore as few of the user's edits as possible: try each file alone, then all that the root uses.
        let edited_paths: Vec<PathBuf> = current.edited.keys().cloned().collect();
        let mut candidates = edited_paths.chunks(1).chain([&edited_paths[..]]);
        for path in candidates.find(|candidate| validate(&mut ignoring(candidate), root).is_ok()).unwrap_or_default() {
            let warning = ignored_copy_warning(&current.edited[path], &error, "the one that `dunelab new` writes");
            incompatible.insert(path.clone(), warning);
        }
    }
    let bloom_error = roots.iter().find(|(root, _)| root == Path::new(bloom::NODE)).and_then(|(_, error)| *error);
    if let Some((copy, error)) = copies.edited_bloom_pass(read).zip(bloom_error) {
        incompatible.insert(bloom::PASS.into(), ignored_copy_warning(&copy, error, bloom::NODE));
    }
    if let Ok(Some(copy)) = read(Path::new(LOCALS_PASS))
        && !is_same_text(&copy.text, RELEASED_LOCALS_PASS)
    {
        let message = "this pass is now a part of dunelab itself, so your edits have no effect; remove the file";
        incompatible.insert(LOCALS_PASS.into(), Diagnostic::warning(message).at(copy.at(0..0)));
    }
    incompatible
}

/// `successor` is the file in which to make the edits again.
fn ignored_copy_warning(copy: &Arc<Source>, error: &Diagnostic, successor: &str) -> Diagnostic {
    let message = format!(
        "this file is an edited copy from an earlier dunelab, and its edits do not work with this one ({}). \
        The built-in file is used instead. Rename the copy, and make your edits again in {successor}",
        error.message
    );
    Diagnostic::warning(message).at(copy.at(0..0))
}
