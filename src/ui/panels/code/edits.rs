//! Commenting and indenting, as changes to a text. All positions are in bytes.

use std::ops::Range;

use crate::source::line_start;
use crate::wgsl::Patch;

const INDENT: &str = "    ";

/// Comments out the lines that `selection` touches or, if all of them are comments, brings them back.
pub fn toggle_comment(text: &str, selection: Range<usize>) -> Vec<Patch> {
    let mut start = line_start(text, selection.start);
    let mut lines = Vec::new();
    for line in text[start..].split_inclusive('\n') {
        if start >= selection.end && start > selection.start {
            break;
        }
        lines.extend((!line.trim().is_empty()).then_some((start, line)));
        start += line.len();
    }
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    // A doc comment gets a comment of its own, or it would come back as a plain one.
    let is_comment = |line: &str| line.trim_start().starts_with("//") && !line.trim_start().starts_with("///");
    if lines.iter().all(|(_, line)| is_comment(line)) {
        let uncomment = |&(start, line): &(usize, &str)| {
            let length = if line.trim_start().starts_with("// ") { 3 } else { 2 };
            Patch::replace(start + indentation(line)..start + indentation(line) + length, "")
        };
        return lines.iter().map(uncomment).collect();
    }
    let least = lines.iter().map(|(_, line)| indentation(line)).min().unwrap_or(0);
    lines.iter().map(|(start, _)| Patch::insert(start + least, "// ")).collect()
}

/// What Enter types at `offset`: a new line with the indentation of this one, and more after an opening bracket.
pub fn new_line(text: &str, offset: usize) -> String {
    let line = &text[line_start(text, offset)..offset];
    let indentation: String = line.chars().take_while(|c| matches!(c, ' ' | '\t')).collect();
    let code = line.split("//").next().unwrap_or_default().trim_end();
    format!("\n{indentation}{}", if code.ends_with(['{', '(', '[']) { INDENT } else { "" })
}

/// Takes one level of indentation from the line of `offset`, if a `}` that is typed there would be first on it.
pub fn outdent(text: &str, offset: usize) -> Option<Patch> {
    let line = &text[line_start(text, offset)..offset];
    (line.trim().is_empty() && line.ends_with(INDENT)).then(|| Patch::replace(offset - INDENT.len()..offset, ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn toggling_a_comment_twice_changes_nothing() {
        let text = "  /// Help.\n\n    one\ntwo";
        let toggled = |text: &str| Patch::apply_all(text, toggle_comment(text, 3..text.find("two").unwrap()));
        assert_eq!(toggled(text), "  // /// Help.\n\n  //   one\ntwo");
        assert_eq!(toggled(&toggled(text)), text);
    }
}
