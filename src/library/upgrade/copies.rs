//! Decides what is compiled where a user has a copy of a built-in file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::shipped::ShippedFiles;
use super::{bloom, merge};
use crate::diagnostic::Diagnostic;
use crate::library::file_names::BUILT_IN_PREFIX;
use crate::source::{Source, is_same_text, slash_path};
use crate::wgsl::Module;

/// Reads the user's file at a path of the `shaders/` folder, if there is one.
pub type ReadCopy<'a> = &'a mut dyn FnMut(&Path) -> Result<Option<Arc<Source>>, Diagnostic>;

#[derive(Clone)]
pub struct Copies {
    pub shipped: Arc<ShippedFiles>,
    /// The edited copies of `lib/` and `passes/` files that have been read.
    pub(super) edited: BTreeMap<PathBuf, Arc<Source>>,
    /// Paths at which the user's file is ignored and the built-in one is used.
    ignored: BTreeSet<PathBuf>,
}

impl Copies {
    pub fn new(shipped: Arc<ShippedFiles>, ignored: BTreeSet<PathBuf>) -> Self {
        Self { shipped, edited: BTreeMap::new(), ignored }
    }

    /// The text to compile for `path`, or `None` if neither the user nor dunelab has such a file.
    pub fn source(&mut self, path: &Path, read: ReadCopy) -> Result<Option<Arc<Source>>, Diagnostic> {
        let key = slash_path(path);
        let built_in = |text: &str| Some(Source::new(format!("{BUILT_IN_PREFIX}{key}"), text));
        let copy = read(path)?.filter(|_| !self.ignored.contains(path));
        let Some(shipped) = self.shipped.get(&key) else {
            return Ok(if key == bloom::PASS { copy.map(bloom::as_library) } else { copy });
        };
        let copy = copy.filter(|copy| !shipped.is_outdated_copy(&copy.text));
        let is_edited = copy.as_ref().is_some_and(|copy| !is_same_text(&copy.text, shipped.current));
        Ok(match copy {
            _ if key == bloom::NODE && !is_edited && self.edited_bloom_pass(read).is_some() => {
                built_in(bloom::STAND_IN)
            }
            // An edited node file is never merged, since the user's graphs depend on its parameters.
            Some(copy) if is_edited && !path.starts_with("nodes") => {
                self.edited.insert(path.to_owned(), copy.clone());
                let mut text = merge::merge(&copy.text, shipped).unwrap_or(copy.text.clone());
                // A copy that differs only in its comments can do all that the built-in file can.
                if supports_lines(&text).next().is_none() && !merge::has_own_code(&copy.text, shipped) {
                    text.extend(supports_lines(shipped.current).map(|line| format!("\n{line}")));
                }
                Some(Source::new(&copy.name, text))
            }
            _ => copy.or_else(|| built_in(shipped.current)),
        })
    }

    /// The built-in file at `path`, if the user has an unrelated file there from before dunelab had one.
    ///
    /// Only dunelab's own files include it. The user's files go on including theirs.
    pub fn shadowed_built_in(&self, path: &Path, read: ReadCopy) -> Option<Arc<Module>> {
        let key = slash_path(path);
        let text = self.shipped.get(&key).filter(|file| file.earlier_versions().any(str::is_empty))?.current;
        let own = Module::parse(read(path).ok()??, path).ok()?;
        let built_in = Module::parse(Source::new(format!("{BUILT_IN_PREFIX}{key}"), text), path).ok()?;
        (!own.has_most_names_of(&built_in.tree)).then(|| Arc::new(built_in))
    }

    pub(super) fn edited_bloom_pass(&self, read: ReadCopy) -> Option<Arc<Source>> {
        let path = Path::new(bloom::PASS);
        read(path).ok()?.filter(|copy| bloom::is_edited(copy) && !self.ignored.contains(path))
    }
}

/// The comments with which a file declares what it can do, such as `// @supports tiles: ...`.
pub fn supports_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| line.starts_with("// @supports "))
}
