//! Colour swatches, and the action that turns a literal into an input.

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::positions::Range;
use super::workspace::OpenFile;
use crate::library::edits::{ColorLiteral, NewInput};
use crate::library::node_name;
use crate::wgsl::Patch;

/// In sRGB, from 0 to 1.
#[derive(Deserialize)]
pub struct Color {
    red: f32,
    green: f32,
    blue: f32,
}

pub fn colors(file: &OpenFile) -> Json {
    let lines = file.lines();
    let swatch = |color: ColorLiteral| {
        let [red, green, blue] = color.srgb().map(|level| f64::from(level) / 255.0);
        json!({ "range": lines.range(color.bytes), "color": { "red": red, "green": green, "blue": blue, "alpha": 1.0 } })
    };
    ColorLiteral::all(file.text()).into_iter().map(swatch).collect()
}

/// The literal at `range` with another colour, in the form and at the intensity that it has.
pub fn color_presentations(file: &OpenFile, range: Range, Color { red, green, blue }: Color) -> Json {
    let (text, lines) = (file.text(), file.lines());
    let start = lines.offset(range.start);
    let present = |literal: ColorLiteral| {
        let patch = literal.replaced([red, green, blue].map(|channel| (channel * 255.0).round() as u8));
        let label = [&text[start..patch.bytes.start], &patch.text, &text[patch.bytes.end..literal.bytes.end]].concat();
        json!({ "textEdit": lines.text_edit(&Patch::replace(literal.bytes, &label)), "label": label })
    };
    ColorLiteral::all(text).into_iter().filter(|literal| literal.bytes.start == start).map(present).collect()
}

pub fn code_actions(file: &OpenFile, range: Range) -> Json {
    let (text, lines) = (file.text(), file.lines());
    let action = |input: NewInput| {
        let patches = input.patches(text).ok()?;
        let edits: Json =
            patches.iter().filter(|patch| !patch.text.is_empty()).map(|patch| lines.text_edit(patch)).collect();
        let title = format!("Turn into the input {}", input.name);
        Some(json!({ "title": title, "kind": "refactor.extract", "edit": { "changes": { &file.uri: edits } } }))
    };
    let name = node_name(&file.path).filter(|_| file.is_node());
    name.and_then(|name| NewInput::at(text, lines.offset(range.start), &name).ok())
        .and_then(action)
        .into_iter()
        .collect()
}
