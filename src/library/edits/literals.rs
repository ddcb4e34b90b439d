//! The numbers and colours that are written in a text, in its code and in its annotations.

use std::ops::Range;

use crate::library::color::{HdrColor, from_hex, to_hex};
use crate::source::line_start;
use crate::wgsl::{Kind, Node, Patch, Tree};

/// A decimal number, with its sign unless that subtracts.
#[derive(Clone, Debug, PartialEq)]
pub struct NumberLiteral {
    /// Without a suffix such as `u`.
    pub bytes: Range<usize>,
    pub value: f64,
    /// `None` for a whole number with no point.
    pub decimals: Option<usize>,
    pub suffix: Option<char>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ColorLiteral {
    pub bytes: Range<usize>,
    pub linear: [f32; 3],
    /// The bytes between the parentheses of `Color(r, g, b)` and its like. `None` for `#RRGGBB`.
    arguments: Option<Range<usize>>,
}

impl NumberLiteral {
    /// The number that touches `offset`.
    pub fn at(text: &str, offset: usize) -> Option<Self> {
        let mut start = line_start(text, offset);
        while start <= offset {
            let word_length = text[start..].find(|c: char| !(c.is_alphanumeric() || matches!(c, '_' | '#')));
            match Self::starting_at(text, start) {
                Some(number) if number.end() >= offset => return Some(number),
                Some(number) => start = number.end(),
                None => start = text.ceil_char_boundary(start + word_length?.max(1)),
            }
        }
        None
    }

    fn starting_at(text: &str, start: usize) -> Option<Self> {
        let rest = &text[start..];
        let before = text[..start].trim_end_matches(' ');
        let is_operand = before.ends_with(|c: char| c.is_alphanumeric() || matches!(c, '_' | ')' | ']' | '.'));
        let sign = usize::from(rest.starts_with('-') && (!is_operand || before.ends_with("return")));
        let digits = |from: usize| rest.len() - rest[from..].trim_start_matches(|c: char| c.is_ascii_digit()).len();
        let mut end = digits(sign);
        let mut decimals = None;
        if rest[end..].starts_with('.') {
            decimals = Some(digits(end + 1) - end - 1);
            end = digits(end + 1);
        }
        if let Some(exponent) = rest[end..].strip_prefix(['e', 'E']) {
            let exponent_start = end + 1;
            end = digits(exponent_start + usize::from(exponent.starts_with(['-', '+'])));
            let exponent: i16 = rest[exponent_start..end].parse().ok()?;
            decimals = Some(decimals.unwrap_or(0).saturating_add_signed(-isize::from(exponent)));
        }
        let suffix = rest[end..].chars().next().filter(|c| matches!(c, 'f' | 'h' | 'u' | 'i'));
        let is_word =
            rest[end + usize::from(suffix.is_some())..].starts_with(|c: char| c.is_alphanumeric() || c == '_');
        let value = rest[..end].parse().ok().filter(|value: &f64| value.is_finite() && !is_word)?;
        Some(Self { bytes: start..start + end, value, decimals, suffix })
    }

    /// The offset after the number and its suffix.
    pub fn end(&self) -> usize {
        self.bytes.end + usize::from(self.suffix.is_some())
    }

    /// Its text after a drag of this many points. A float changes by about a hundredth of its size for each point.
    pub fn dragged(&self, points: f32, is_fine: bool) -> String {
        const POINTS_PER_WHOLE_NUMBER: f32 = 8.0;
        let Some(written) = self.decimals else {
            let value = self.value + f64::from((points / POINTS_PER_WHOLE_NUMBER).round());
            return (if self.suffix == Some('u') { value.max(0.0) } else { value } + 0.0).to_string();
        };
        let size = if self.value == 0.0 { 0 } else { self.value.abs().log10().round() as i32 };
        let exponent = size - 2 - i32::from(is_fine);
        let decimals = written.max(usize::try_from(-exponent).unwrap_or(0)).clamp(1, 12);
        format!("{:.decimals$}", self.value + f64::from(points.round()) * 10_f64.powi(exponent))
    }
}

impl ColorLiteral {
    /// The colours of a text, in order. A `vec3f` counts if it has no negative part, and is not very large.
    pub fn all(text: &str) -> Vec<Self> {
        let hex = |(start, _): (usize, &str)| {
            let is_longer = text.get(start + 7..)?.starts_with(char::is_alphanumeric);
            let linear = from_hex(text.get(start..start + 7)?).filter(|_| !is_longer)?;
            Some(Self { bytes: start..start + 7, linear, arguments: None })
        };
        let tree = Tree::of(text);
        let constructor = |call: Node| {
            let limit = match call.children().next()?.text() {
                "Color" | "Image" => f32::MAX,
                "vec3f" | "vec3" => 16.0,
                _ => return None,
            };
            let arguments = call.bytes().start + call.text().find('(')? + 1..call.bytes().end - 1;
            let channel = |part: &str| {
                part.trim().trim_end_matches('f').parse().ok().filter(|channel: &f32| (0.0..=limit).contains(channel))
            };
            let channels: Option<Vec<f32>> = text.get(arguments.clone())?.split(',').map(channel).collect();
            let linear = channels?.try_into().ok()?;
            Some(Self { bytes: call.bytes(), linear, arguments: Some(arguments) })
        };
        let mut colors: Vec<Self> =
            text.match_indices('#').filter_map(hex).chain(tree.all(Kind::Call).filter_map(constructor)).collect();
        colors.sort_by_key(|color| color.bytes.start);
        colors
    }

    pub fn srgb(&self) -> [u8; 3] {
        HdrColor::of(self.linear).srgb
    }

    /// Gives it another colour, at the same intensity and in the same form.
    pub fn replaced(&self, srgb: [u8; 3]) -> Patch {
        let color = HdrColor { srgb, ..HdrColor::of(self.linear) };
        let Some(arguments) = self.arguments.clone() else {
            return Patch::replace(self.bytes.clone(), to_hex(color.base()));
        };
        let channels = color.linear().map(|channel| format!("{:?}", (channel * 1e4).round() / 1e4));
        Patch::replace(arguments, channels.join(", "))
    }
}
