//! Replacements of ranges of a text.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    pub bytes: Range<usize>,
    pub text: String,
}

impl Patch {
    pub fn replace(bytes: Range<usize>, text: impl Into<String>) -> Self {
        Self { bytes, text: text.into() }
    }

    pub fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::replace(at..at, text)
    }

    pub fn around(bytes: Range<usize>, before: &str, after: &str) -> [Self; 2] {
        [Self::insert(bytes.start, before), Self::insert(bytes.end, after)]
    }

    /// `text` with all of `patches`, which must not overlap. Those at one place keep their order.
    pub fn apply_all(text: &str, mut patches: Vec<Self>) -> String {
        patches.sort_by_key(|patch| patch.bytes.start);
        let mut result = String::new();
        let mut copied = 0;
        for patch in &patches {
            result.extend([&text[copied..patch.bytes.start], &patch.text]);
            copied = patch.bytes.end;
        }
        result + &text[copied..]
    }
}

/// The result of `attempt` on as many of `items` as it accepts together. Those that it refuses are found by bisection.
pub fn attempt_with_most<T: Clone, R>(items: &[T], attempt: impl Fn(&[T]) -> Option<R>) -> Option<R> {
    let mut accepted = Vec::new();
    let mut result = None;
    let mut pending = vec![items];
    while let Some(batch) = pending.pop() {
        let candidate = [&accepted[..], batch].concat();
        if let Some(success) = attempt(&candidate) {
            accepted = candidate;
            result = Some(success);
        } else if batch.len() > 1 {
            let (first, second) = batch.split_at(batch.len() / 2);
            pending.extend([second, first]);
        }
    }
    result
}
