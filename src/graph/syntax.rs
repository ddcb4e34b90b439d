//! JSON as people write it, read with the place of each part.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use jsonc_parser::ast::{self, ObjectProp};
use jsonc_parser::common::Ranged;
use jsonc_parser::tokens::Token;
use jsonc_parser::{CollectOptions, CommentCollectionStrategy, ParseOptions};
use serde_json::Value as Json;

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

const NOT_UTF8: &str = "this text is in a legacy code page, and which one cannot be known; save the file as UTF-8";

/// JSON, plus the comments and trailing commas that people write by hand.
const DIALECT: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_non_finite_numbers: false,
    allow_extended_string_escapes: false,
};

#[derive(Clone, Copy)]
pub struct Syntax<'a>(pub &'a Arc<Source>);

impl<'a> Syntax<'a> {
    pub fn parse(self) -> Result<ast::Value<'a>, Diagnostic> {
        self.parse_with_comments().map(|(value, _)| value)
    }

    pub fn parse_with_comments(self) -> Result<(ast::Value<'a>, Vec<Range<usize>>), Diagnostic> {
        let source = self.0;
        let wanted = CollectOptions { tokens: true, comments: CommentCollectionStrategy::AsTokens };
        let parsed = jsonc_parser::parse_to_ast(&source.text, &wanted, &DIALECT).map_err(|error| {
            let span = source.at(error.range().start..error.range().end);
            let is_legacy = span.line_in_parts().concat().contains(char::REPLACEMENT_CHARACTER);
            let message = match error.kind().to_string() {
                _ if is_legacy => NOT_UTF8.to_owned(),
                cause if cause.contains("escape") => {
                    format!("this is not valid JSON: {cause}; in a path, write / or \\\\")
                }
                cause => format!("this is not valid JSON: {cause}"),
            };
            Diagnostic::error(message).at(span)
        })?;
        let mut strings = parsed.tokens.iter().flatten().filter(|token| matches!(token.token, Token::String(_)));
        if let Some(token) = strings.find(|token| token.text(&source.text).contains(char::REPLACEMENT_CHARACTER)) {
            return Err(Diagnostic::error(NOT_UTF8).at(source.at(token.range.start..token.range.end)));
        }
        let value = parsed.value.ok_or_else(|| Diagnostic::error("the file is empty").at(source.at(0..0)))?;
        let comments = parsed
            .tokens
            .iter()
            .flatten()
            .filter(|token| matches!(token.token, Token::CommentLine(_) | Token::CommentBlock(_)));
        Ok((value, comments.map(|token| token.range.start..token.range.end).collect()))
    }

    /// An object's entries. A repeated key is refused: one of the two would be lost.
    pub fn entries<'v>(self, value: &'v ast::Value<'v>, what: &str) -> Result<&'v [ObjectProp<'v>], Diagnostic> {
        let ast::Value::Object(object) = value else {
            return Err(self.error(value, format!("{what} must be an object, in {{ }}")));
        };
        let mut seen = HashSet::new();
        match object.properties.iter().find(|entry| !seen.insert(entry.name.as_str())) {
            Some(entry) => {
                let message = format!("duplicate key {:?} in {what}; rename or remove one", entry.name.as_str());
                Err(self.error(&entry.name, message))
            }
            None => Ok(&object.properties),
        }
    }

    pub fn text(self, value: &ast::Value, what: &str) -> Result<String, Diagnostic> {
        match value {
            ast::Value::StringLit(text) => Ok(text.value.to_string()),
            _ => Err(self.error(value, format!("{what} must be text, in quotes"))),
        }
    }

    pub fn json(self, value: &ast::Value) -> Result<Json, Diagnostic> {
        Ok(match value {
            ast::Value::NullKeyword(_) => Json::Null,
            ast::Value::BooleanLit(flag) => flag.value.into(),
            ast::Value::StringLit(text) => text.value.as_ref().into(),
            ast::Value::NumberLit(number) => Json::Number(
                number.value.parse().map_err(|_| self.error(value, "this number is too large or malformed"))?,
            ),
            ast::Value::Array(array) => array.elements.iter().map(|item| self.json(item)).collect::<Result<_, _>>()?,
            ast::Value::Object(_) => {
                let entries = self.entries(value, "an object")?.iter();
                let entries = entries.map(|entry| Ok((entry.name.as_str().to_owned(), self.json(&entry.value)?)));
                Json::Object(entries.collect::<Result<_, Diagnostic>>()?)
            }
        })
    }

    pub fn span(self, part: &impl Ranged) -> Span {
        self.0.at(part.start()..part.end())
    }

    pub fn error(self, part: &impl Ranged, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span(part))
    }
}
