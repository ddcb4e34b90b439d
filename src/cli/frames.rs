//! `render --frames`: a numbered picture for each frame.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;

/// `A..B`, which includes both ends.
pub fn range(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let ends =
        text.split_once("..").and_then(|(first, last)| Some(first.trim().parse().ok()?..=last.trim().parse().ok()?));
    ends.filter(|frames| !frames.is_empty()).ok_or("expected a first and a last frame, such as 0..119")
}

pub fn rate(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|rate| (1e-3..=1e6).contains(rate)).ok_or("expected frames a second, such as 30")
}

/// `pattern` with its name's last run of `#` replaced by the frame's number, padded with zeros.
pub fn numbered(pattern: &Path, frame: u32) -> Result<PathBuf, Diagnostic> {
    let name = pattern.file_name().unwrap_or_default().to_string_lossy();
    let no_placeholder = || {
        Diagnostic::file("write", pattern, "with --frames the name needs # signs for the number, as in dune_####.png")
    };
    let (head, tail) = name.split_at(name.rfind('#').ok_or_else(no_placeholder)? + 1);
    let stem = head.trim_end_matches('#');
    Ok(pattern.with_file_name(format!("{stem}{frame:0width$}{tail}", width = head.len() - stem.len())))
}
