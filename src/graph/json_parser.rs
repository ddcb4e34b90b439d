//! Parses JSON with comments, keeping the source location of each value.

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
const PARSE_OPTIONS: ParseOptions = ParseOptions {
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
pub struct JsonParser<'a> {
    pub source: &'a Arc<Source>,
}

impl<'a> JsonParser<'a> {
    pub fn parse(self) -> Result<ast::Value<'a>, Diagnostic> {
        self.parse_with_comments().map(|(value, _)| value)
    }

    pub fn parse_with_comments(self) -> Result<(ast::Value<'a>, Vec<Range<usize>>), Diagnostic> {
        let source = self.source;
        let collect_options = CollectOptions { tokens: true, comments: CommentCollectionStrategy::AsTokens };
        let parsed = jsonc_parser::parse_to_ast(&source.text, &collect_options, &PARSE_OPTIONS).map_err(|error| {
            let span = source.at(error.range().start..error.range().end);
            let has_invalid_utf8 = span.split_line().concat().contains(char::REPLACEMENT_CHARACTER);
            let message = match error.kind().to_string() {
                _ if source.text.lines().any(|line| line.starts_with("<<<<<<<")) => {
                    "the file has a merge conflict; keep one side of it, and remove the three markers".to_owned()
                }
                _ if source.text.contains('\0') => {
                    "this is not a graph: it is a binary file, such as a picture".to_owned()
                }
                _ if has_invalid_utf8 => NOT_UTF8.to_owned(),
                cause if cause.contains("escape") => {
                    format!("this is not valid JSON: {cause}; in a path, write / or \\\\")
                }
                cause => format!("this is not valid JSON: {cause}"),
            };
            Diagnostic::error(message).at(span)
        })?;
        let tokens = parsed.tokens.unwrap_or_default();
        let mut strings = tokens.iter().filter(|token| matches!(token.token, Token::String(_)));
        if let Some(token) = strings.find(|token| token.text(&source.text).contains(char::REPLACEMENT_CHARACTER)) {
            return Err(self.error(token, NOT_UTF8));
        }
        let value = parsed.value.ok_or_else(|| Diagnostic::error("the file is empty").at(source.at(0..0)))?;
        let comments =
            tokens.iter().filter(|token| matches!(token.token, Token::CommentLine(_) | Token::CommentBlock(_)));
        Ok((value, comments.map(|token| token.range.start..token.range.end).collect()))
    }

    /// An object's entries. A duplicate key is an error, since one of the two values would be lost.
    pub fn entries<'v>(self, value: &'v ast::Value<'v>, description: &str) -> Result<&'v [ObjectProp<'v>], Diagnostic> {
        let ast::Value::Object(object) = value else {
            return Err(self.error(value, format!("{description} must be an object, in {{ }}")));
        };
        let mut seen = HashSet::new();
        if let Some(entry) = object.properties.iter().find(|entry| !seen.insert(entry.name.as_str())) {
            let message = format!("duplicate key {:?} in {description}; rename or remove one", entry.name.as_str());
            return Err(self.error(&entry.name, message));
        }
        Ok(&object.properties)
    }

    pub fn string(self, value: &ast::Value, description: &str) -> Result<String, Diagnostic> {
        match value {
            ast::Value::StringLit(text) => Ok(text.value.to_string()),
            _ => Err(self.error(value, format!("{description} must be text, in quotes"))),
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

    pub fn span(self, item: &impl Ranged) -> Span {
        self.source.at(item.start()..item.end())
    }

    pub fn error(self, item: &impl Ranged, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span(item))
    }
}
