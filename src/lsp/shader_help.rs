//! Completion, hover, signature help, definitions and the outline of a shader file.

use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};

use super::positions::Lines;
use super::uris::uri_of;
use super::workspace::OpenFile;
use crate::cache::hash_of;
use crate::diagnostic::Diagnostic;
use crate::library::bundled_path;
use crate::library::edits::add_include;
use crate::source::{Span, normalize_path, write_atomically};
use crate::wgsl::symbols::{Scope, Symbol, SymbolOrigin, is_in_code, word_at};
use crate::wgsl::{Kind, Node, Patch, Tree};

/// A place in an open shader file.
pub struct Cursor<'a> {
    pub file: &'a OpenFile,
    pub scope: Scope<'a>,
    pub offset: usize,
}

impl Cursor<'_> {
    pub fn completion(&self) -> Json {
        let (text, lines) = (self.file.text(), self.file.lines());
        // Editors ask after each colon and quote, since those begin something in a path or in a graph.
        let before = &text[..self.offset];
        let is_wanted = before.is_empty()
            || is_in_code(text, self.offset - 1) && (!before.ends_with([':', '"']) || before.ends_with("::"));
        let symbols = if is_wanted { self.scope.completions(self.offset, true) } else { Vec::new() };
        let items = symbols.iter().enumerate().map(|(rank, symbol)| {
            let mut item = json!({
                "label": symbol.name,
                "kind": protocol_kinds(symbol.kind, &symbol.signature).0,
                "detail": symbol.signature,
                "documentation": markdown(&symbol.help),
                "sortText": format!("{rank:04}"),
                "textEdit": lines.text_edit(&Patch::replace(word_at(text, self.offset).start..self.offset, &symbol.name)),
            });
            if let SymbolOrigin::NotIncluded(directive) = &symbol.origin {
                item["additionalTextEdits"] = json!([lines.text_edit(&add_include(text, directive))]);
            }
            item
        });
        json!({ "isIncomplete": true, "items": items.collect::<Json>() })
    }

    pub fn hover(&self) -> Option<Json> {
        let symbol = self.scope.symbol_at(self.offset)?;
        let mut text = format!("```wgsl\n{}\n```\n{}", symbol.signature, symbol.help);
        if let SymbolOrigin::NotIncluded(directive) = &symbol.origin {
            text += &format!("\n\nNeeds `{directive}`.");
        }
        Some(
            json!({ "contents": markdown(&text), "range": self.file.lines().range(word_at(self.file.text(), self.offset)) }),
        )
    }

    pub fn signature_help(&self) -> Option<Json> {
        let (function, argument) = self.scope.call_at(self.offset)?;
        let parameters: Json = function.parameters().into_iter().map(|label| json!({ "label": label })).collect();
        let signature =
            json!({ "label": function.signature, "documentation": markdown(&function.help), "parameters": parameters });
        Some(json!({ "signatures": [signature], "activeSignature": 0, "activeParameter": argument }))
    }

    /// A built-in or embedded file is first written below `copies`, for the editor to open.
    pub fn definition(&self, copies: &Path) -> Result<Option<Json>, Diagnostic> {
        let included = self.scope.include_at(self.offset).map(SymbolOrigin::Included);
        let location =
            |uri: &str, text: &str, bytes| Some(json!({ "uri": uri, "range": Lines::of(text).range(bytes) }));
        Ok(match included.or_else(|| Some(self.scope.symbol_at(self.offset)?.origin)) {
            Some(SymbolOrigin::Included(span)) => {
                location(&uri_of(&file_of(&span, copies)?), &span.source().text, span.bytes())
            }
            Some(SymbolOrigin::Local(at) | SymbolOrigin::ThisFile(at)) => {
                location(&self.file.uri, self.file.text(), word_at(self.file.text(), at))
            }
            Some(SymbolOrigin::Wgsl | SymbolOrigin::NotIncluded(_)) | None => None,
        })
    }
}

/// The top-level declarations, each with its parameters or members.
pub fn outline(file: &OpenFile) -> Json {
    fn entry(declaration: Node, lines: &Lines) -> Option<Json> {
        let name = declaration.child(Kind::Name)?;
        let Symbol { signature, kind, .. } = Symbol::new(declaration, SymbolOrigin::Wgsl);
        Some(json!({
            "name": name.text(),
            "detail": signature,
            "kind": protocol_kinds(kind, &signature).1,
            "range": lines.range(declaration.bytes()),
            "selectionRange": lines.range(name.bytes()),
            "children": declaration.children().filter_map(|child| entry(child, lines)).collect::<Json>(),
        }))
    }
    let lines = file.lines();
    Tree::of(file.text()).declarations().filter_map(|declaration| entry(declaration, &lines)).collect()
}

pub fn markdown(text: &str) -> Json {
    json!({ "kind": "markdown", "value": text })
}

/// The protocol's `CompletionItemKind` and `SymbolKind`.
fn protocol_kinds(kind: Kind, signature: &str) -> (u8, u8) {
    match kind {
        Kind::Root => (9, 2),
        Kind::Function => (3, 12),
        Kind::Struct | Kind::Alias => (22, 23),
        Kind::Member => (5, 8),
        _ if signature.starts_with("const ") => (21, 14),
        _ => (6, 13),
    }
}

/// The copy of a built-in file is read-only, since an edit to it would change nothing.
fn file_of(span: &Span, copies: &Path) -> Result<PathBuf, Diagnostic> {
    let Some(inside) = bundled_path(span.file()) else { return Ok(normalize_path(Path::new(span.file()))) };
    // A graph may embed a file under any path, so only the plain parts of that count.
    let parts = inside
        .split(['/', '\\'])
        .filter(|part| !matches!(*part, "" | "." | ".."))
        .map(|part| part.replace(['<', '>', ':'], ""));
    let folder = copies.join(format!("{:016x}", hash_of(&span.source().text))).join("shaders");
    let path = parts.fold(folder, |path, part| path.join(part));
    let write = || {
        write_atomically(&path, span.source().text.as_bytes())?;
        let mut permissions = path.metadata()?.permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(&path, permissions)
    };
    if !path.exists() {
        write().map_err(|error| Diagnostic::file("write", &path, error))?;
    }
    Ok(path)
}
