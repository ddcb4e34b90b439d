//! The names that imports bring in, and those that can continue a path such as `lygia::color::`.

use std::path::Path;

use super::Scope;
use super::symbol::{Symbol, SymbolOrigin};
use crate::source::slash_path;
use crate::wgsl::link::{find_item, find_module};
use crate::wgsl::syntax::Kind;
use crate::wgsl::wesl::{CONSTANTS, ItemPath, PACKAGES};

impl Scope<'_> {
    pub(super) fn imported_symbols(&self) -> impl Iterator<Item = Symbol> {
        self.imports.iter().filter_map(|import| {
            Some(Symbol {
                name: import.name.clone(),
                ..self.symbol_of(&ItemPath::of_import(&import.path, self.path).ok()?)
            })
        })
    }

    /// `None` unless `offset` is within a path, or where one begins in an import.
    pub(super) fn symbols_in_path(&self, offset: usize) -> Option<Vec<Symbol>> {
        let before: Vec<&str> = self.tokens_before(offset).into_iter().map(|(_, token)| token).collect();
        let statement = before.rsplit(|token| *token == ";").next().unwrap_or_default();
        let last_import = self
            .tree
            .root()
            .children()
            .rfind(|node| node.bytes().start < offset)
            .filter(|node| node.kind() == Kind::Import);
        let is_in_import = last_import.is_some() && statement.contains(&"import");
        if !(before.last() == Some(&"::") || is_in_import && matches!(before.last(), Some(&("import" | "{" | ",")))) {
            return None;
        }
        let written = path_at_end(statement, is_in_import);
        if written.is_empty() {
            let packages = self.files.borrow_mut().module_names(Path::new(PACKAGES));
            let names = packages.iter().map(String::as_str).chain(["package", "super", CONSTANTS]);
            let root = |name| Some(self.module_symbol(name, &ItemPath::of_import(&[name], self.path).ok()?));
            return Some(names.filter_map(root).collect());
        }
        let imports = if is_in_import { &[] } else { &self.imports[..] };
        Some(ItemPath::of_reference(&written, imports, self.path).map_or(Vec::new(), |path| self.members_of(&path)))
    }

    /// The items of the module at `path`, and the modules within it.
    fn members_of(&self, path: &ItemPath) -> Vec<Symbol> {
        let module = find_module(&mut **self.files.borrow_mut(), path).ok().flatten();
        let inner = self.files.borrow_mut().module_names(&path.folder());
        let visible =
            module.iter().flat_map(|module| module.tree.declarations()).filter(|it| !it.has_attribute("private"));
        let reexports = module.iter().flat_map(|module| &module.imports).filter(|import| import.is_public);
        let reexports = reexports.map(|it| Symbol { name: it.name.clone(), ..self.symbol_of(&path.child(&it.name)) });
        let modules = inner.iter().map(|name| self.module_symbol(name, &path.child(name)));
        visible.map(Symbol::included).chain(reexports).chain(modules).collect()
    }

    /// The item at `path`, or else the module.
    fn symbol_of(&self, path: &ItemPath) -> Symbol {
        let item = find_item(&mut **self.files.borrow_mut(), path).ok();
        let declaration = item.as_ref().and_then(|item| item.module.tree.global(&item.name));
        declaration.map_or_else(|| self.module_symbol("", path), Symbol::included)
    }

    fn module_symbol(&self, name: &str, path: &ItemPath) -> Symbol {
        let module = find_module(&mut **self.files.borrow_mut(), path).ok().flatten();
        Symbol {
            name: name.to_owned(),
            kind: Kind::Root,
            signature: slash_path(
                &Path::new("shaders").join(module.as_ref().map_or(path.folder(), |it| it.path.clone())),
            ),
            help: String::new(),
            origin: module.map_or(SymbolOrigin::Wgsl, |module| SymbolOrigin::Included(module.source.at(0..0))),
            type_name: None,
            members: Vec::new(),
        }
    }
}

/// The segments that a name after `tokens` would follow. In an import, those before each open `{` count too.
fn path_at_end<'a>(mut tokens: &[&'a str], is_in_import: bool) -> Vec<&'a str> {
    let mut segments = Vec::new();
    loop {
        tokens = match tokens {
            [rest @ .., segment, "::"] => {
                segments.insert(0, *segment);
                rest
            }
            [.., "{" | ","] if is_in_import => {
                let mut depth = 0;
                let open = tokens.iter().rposition(|token| {
                    depth += i32::from(*token == "}") - i32::from(*token == "{");
                    depth < 0
                });
                &tokens[..open.unwrap_or(0)]
            }
            _ => return segments,
        };
    }
}
