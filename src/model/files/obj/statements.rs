//! Splits an OBJ or MTL file into statements.

use std::borrow::Cow;

use crate::source::{FileStamp, decode};

pub struct Statement<'a> {
    /// Counted from 1.
    pub line: usize,
    /// In lower case.
    pub keyword: &'a str,
    pub rest: &'a str,
}

pub fn read_text(file: &FileStamp) -> Result<String, String> {
    let bytes = file.read()?;
    let is_plain = !bytes.starts_with("\u{FEFF}".as_bytes()) && !bytes.iter().take(2).any(|byte| *byte == 0);
    Ok(match String::from_utf8(bytes) {
        Ok(text) if is_plain => text,
        Ok(text) => decode(text.as_bytes()),
        Err(error) => decode(error.as_bytes()),
    })
}

/// A line may end in any way, and a backslash continues it.
pub fn for_each_statement(text: &str, mut visit: impl FnMut(Statement)) {
    let mut lines = (1..).zip(text.lines().flat_map(|line| line.split('\r')));
    while let Some((line, start)) = lines.next() {
        let mut whole = Cow::Borrowed(start.trim());
        while whole.ends_with('\\') && !whole.starts_with('#') {
            whole.to_mut().pop();
            whole.to_mut().extend([" ", lines.next().map_or("", |(_, next)| next.trim())]);
        }
        let (first, rest) = whole.split_once(char::is_whitespace).unwrap_or((&whole, ""));
        let keyword =
            if first.contains(char::is_uppercase) { first.to_lowercase().into() } else { Cow::Borrowed(first) };
        visit(Statement { line, keyword: &keyword, rest: rest.trim() });
    }
}

impl Statement<'_> {
    /// The words after the keyword, up to a comment.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.rest.split_whitespace().take_while(|word| !word.starts_with('#'))
    }

    /// The first `N` numbers, and how many of them are there. One that cannot be read, such as `1.#QNAN`, is NaN.
    pub fn numbers<const N: usize>(&self) -> ([f64; N], usize) {
        let mut numbers = [0.0; N];
        let parse = |word: &str| word.parse().or_else(|_| word.replace(',', ".").parse()).unwrap_or(f64::NAN);
        let count = numbers.iter_mut().zip(self.words()).map(|(number, word)| *number = parse(word)).count();
        (numbers, count)
    }
}
