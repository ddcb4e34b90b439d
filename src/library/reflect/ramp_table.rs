//! Makes a node read its gradients and curves from the one table that all nodes share.
//!
//! With a texture for each, a graph soon runs out of bindings, and a software driver takes time that doubles with each
//! search loop. Exports keep the textures, and so does a node that reads one itself.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use crate::library::built_in::BUILT_IN;
use crate::source::Source;
use crate::wgsl::{Module, Patch, TranslationUnit, Tree};

const RAMPS: &str = "lib/ramps.wgsl";
/// What replaces the declarations of the same names in [`RAMPS`].
const REPLACEMENTS: &str = include_str!("../../../assets/ramps_from_table.wgsl");

/// `None` if the unit has no ramps, or if the user has changed how they are read. The result may be invalid.
pub fn with_table(unit: &TranslationUnit, table: &Arc<Module>) -> Option<TranslationUnit> {
    static TREES: LazyLock<[Tree; 2]> = LazyLock::new(|| {
        [BUILT_IN.get_file(RAMPS).and_then(|file| file.contents_utf8()).unwrap_or_default(), REPLACEMENTS].map(Tree::of)
    });
    let position = unit.includes.iter().position(|module| module.path == Path::new(RAMPS))?;
    let ([built_in, replacements], ramps) = (&*TREES, &unit.includes[position]);
    let remove = |name| {
        let own = ramps.tree.global(name)?;
        own.tokens().eq(built_in.global(name)?.tokens()).then(|| own.blanked())
    };
    let patches = replacements.declarations().map(|replacement| remove(replacement.name())).collect::<Option<_>>()?;
    let text = Patch::apply_all(&ramps.source.text, patches) + REPLACEMENTS;
    let mut unit = unit.clone();
    unit.includes[position] = Arc::new(Module::parse(Source::new(&ramps.source.name, text), &ramps.path).ok()?);
    unit.includes.insert(position, table.clone());
    Some(unit)
}
