//! A lab's values as inlay hints.

use serde_json::{Value as Json, json};

use super::positions::Range;
use super::workspace::OpenFile;
use crate::session::FileValues;

/// The lab ran the saved text. Its values follow their lines, and a line that has been edited since has none.
pub fn inlay_hints(file: &OpenFile, values: &FileValues, range: Range) -> Json {
    let (ran, typed): (Vec<_>, Vec<_>) = (values.text.lines().collect(), file.text().lines().collect());
    let same_before = ran.iter().zip(&typed).take_while(|(a, b)| a == b).count();
    let same_after =
        ran[same_before..].iter().rev().zip(typed[same_before..].iter().rev()).take_while(|(a, b)| a == b).count();
    let line_now = |line: usize| match line {
        _ if line < same_before || ran.len() == typed.len() && ran.get(line) == typed.get(line) => Some(line),
        _ if (ran.len() - same_after..ran.len()).contains(&line) => Some(line + typed.len() - ran.len()),
        _ => None,
    };
    let lines = file.lines();
    let hints = values.hints.iter().filter_map(|hint| {
        let line = line_now(hint.line).filter(|line| (range.start.line..=range.end.line).contains(line))?;
        Some(json!({ "position": lines.end_of_line(line), "label": hint.label, "tooltip": hint.tooltip, "paddingLeft": true }))
    });
    hints.collect()
}
