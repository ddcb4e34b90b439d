//! Merges changes from later releases into a user's edited copy of a `lib/` or `passes/` file, one top-level
//! declaration at a time.

use super::shipped::ShippedFile;
use crate::source::Source;
use crate::wgsl::{Module, Node, Patch};

/// The copy with the changes of later releases, or `None` if there are none or it cannot be parsed.
///
/// An unedited declaration is replaced by its current version, and a newly released one is added. Declarations that the
/// user edited or added keep their line numbers, so that errors point at the right line of their file.
/// An edited entry point that the built-in file now calls as a plain function loses its attributes.
pub fn merge(copy: &str, shipped: &ShippedFile) -> Option<String> {
    let earlier: Vec<Module> = shipped.earlier_versions().filter_map(parse).collect();
    let (own, current) = (parse(copy).filter(|_| !earlier.is_empty())?, parse(shipped.current)?);
    let mut patches = Vec::new();
    let mut added = String::new();
    for newest in current.tree.declarations() {
        let is_added = match own.tree.global(newest.name()) {
            Some(copied) if !declares(&current, copied) && earlier.iter().any(|old| declares(old, copied)) => {
                patches.push(copied.blanked());
                true
            }
            Some(copied) if copied.is_entry_point() && !newest.is_entry_point() => {
                patches.extend(copied.interface_attributes().map(Node::blanked));
                false
            }
            Some(_) => false,
            // If every release had it, the user has removed it or moved it to another file.
            None => earlier.iter().any(|old| old.tree.global(newest.name()).is_none()),
        };
        added.extend(is_added.then(|| format!("\n{}\n", newest.text())));
    }
    if added.is_empty() && patches.is_empty() {
        return None;
    }
    let missing = current.includes.iter().filter(|(path, _)| own.includes.iter().all(|(copied, _)| copied != path));
    let includes: String = missing.map(|(_, line)| format!("\n{}", &shipped.current[line.clone()])).collect();
    Some(format!("{}{includes}\n{added}", Patch::apply_all(copy, patches)))
}

/// Whether the copy has a declaration that no release has shipped.
pub fn has_own_code(copy: &str, shipped: &ShippedFile) -> bool {
    let versions: Vec<Module> = shipped.earlier_versions().chain([shipped.current]).filter_map(parse).collect();
    let is_shipped = |copied: Node| versions.iter().any(|version| declares(version, copied));
    parse(copy).is_none_or(|own| !own.tree.declarations().all(is_shipped))
}

/// Whether `module` has the same declaration, apart from comments and spaces.
fn declares(module: &Module, declaration: Node) -> bool {
    module.tree.global(declaration.name()).is_some_and(|own| own.tokens().eq(declaration.tokens()))
}

fn parse(text: &str) -> Option<Module> {
    Module::parse(Source::new("", text), "".as_ref()).ok()
}
