//! Makes every loop that a user wrote stop after a budget of turns, and report itself.
//!
//! Nothing can interrupt a shader, and an endless one hangs a real GPU. Built-in files are left alone, since all
//! their loops are bounded. Exports carry no counter.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::library::lexer::{self, TokenKind};
use crate::library::{Shader, is_unedited};

/// For all counted loops in one pixel together.
const BUDGET: u32 = 50_000;
/// Past the budget, the first loop that has taken this many of the turns is blamed. So a short loop within an
/// endless one is not. The two add up to less than 65,535, at which lavapipe would end the loop without a word.
const BLAME_AFTER: u32 = 10_000;
/// A report holds the loop's number above these bits, and the node's in them. Both count from 1.
const NODE_BITS: u32 = 16;

/// A shader's code with counters in its loops.
#[derive(Clone, Debug)]
pub struct LoopBudget {
    pub code: String,
    /// Each counted loop's keyword in the shader's own text.
    loops: Vec<Range<usize>>,
    nodes: Vec<String>,
}

/// A shader's tokens, without comments.
struct Tokens<'a> {
    code: &'a str,
    bytes: Vec<Range<usize>>,
}

impl LoopBudget {
    /// `None` if the shader has no loop to count.
    ///
    /// If it `reports`, it writes to a storage buffer at group 1, binding 1, which a vertex shader cannot.
    pub fn new(shader: &Shader, reports: bool) -> Option<Self> {
        let tokens = Tokens::new(shader.text());
        let mut insertions: Vec<(usize, String)> = Vec::new();
        let mut loops = Vec::new();
        let mut exit = String::new();
        let mut continuing_ends = 0;
        for (index, bytes) in tokens.bytes.iter().enumerate() {
            match tokens.text(index) {
                "fn" => exit = tokens.early_return(index),
                "continuing" => continuing_ends = continuing_ends.max(tokens.block_end(index)),
                "fragment" if reports && tokens.text(index.wrapping_sub(1)) == "@" => {
                    // Once one pixel has overrun, the rest need not.
                    let check = " dunelab_is_stopped = atomicLoad(&dunelab_report) != 0u;";
                    insertions.push((tokens.body_start(index), check.to_owned()));
                }
                "loop" | "for" | "while" if is_users(shader, bytes) => {
                    loops.push(bytes.clone());
                    let number = loops.len();
                    // After a `break`, a function that returns only from within its loop would not be valid.
                    let exit = if index < continuing_ends { "break;" } else { &exit };
                    let check = format!(" if dunelab_must_stop({number}u, dunelab_start_{number}) {{ {exit} }}");
                    insertions.push((bytes.start, format!("let dunelab_start_{number} = dunelab_turns; ")));
                    insertions.push((tokens.body_start(index), check));
                }
                _ => {}
            }
        }
        if loops.is_empty() {
            return None;
        }
        let mut nodes = Vec::new();
        for (start, id) in shader.node_calls() {
            let known = nodes.iter().position(|node| node == id);
            nodes.extend(known.is_none().then(|| id.to_owned()));
            insertions.push((start, format!("dunelab_node = {}u;", known.map_or(nodes.len(), |index| index + 1))));
        }
        Some(Self { code: with_insertions(shader.text(), insertions) + &counter(reports), loops, nodes })
    }

    /// The error that a report stands for, unless it is 0. `shader` is the one that this was made from.
    pub fn error(&self, shader: &Shader, report: u32) -> Option<Diagnostic> {
        let index = |number: u32| (number as usize).checked_sub(1);
        let keyword = self.loops.get(index(report >> NODE_BITS)?)?;
        let message = format!(
            "this loop did not end: it was stopped after {BUDGET} turns for one pixel; check its condition and its counter"
        );
        let node = index(report % (1 << NODE_BITS)).and_then(|index| self.nodes.get(index)).cloned();
        Some(Diagnostic { node, ..shader.error_at(Some(keyword.clone()), message) })
    }
}

fn is_users(shader: &Shader, bytes: &Range<usize>) -> bool {
    shader.error_at(Some(bytes.clone()), String::new()).span.is_some_and(|span| !is_unedited(span.source()))
}

fn with_insertions(code: &str, mut insertions: Vec<(usize, String)>) -> String {
    insertions.sort_by_key(|(at, _)| *at);
    let mut result = String::new();
    let mut copied = 0;
    for (at, text) in &insertions {
        result.extend([&code[copied..*at], text]);
        copied = *at;
    }
    result + &code[copied..]
}

fn counter(reports: bool) -> String {
    let (buffer, report) = if reports {
        let buffer = "@group(1) @binding(1) var<storage, read_write> dunelab_report: atomic<u32>;";
        (buffer, format!("atomicStore(&dunelab_report, (number << {NODE_BITS}u) | dunelab_node);"))
    } else {
        ("", String::new())
    };
    format!(
        "{buffer}
var<private> dunelab_turns: u32;
var<private> dunelab_node: u32;
var<private> dunelab_is_stopped: bool;

fn dunelab_must_stop(number: u32, start: u32) -> bool {{
    dunelab_turns++;
    if !dunelab_is_stopped && dunelab_turns > {BUDGET}u && dunelab_turns - start > {BLAME_AFTER}u {{
        dunelab_is_stopped = true;
        {report}
    }}
    return dunelab_is_stopped;
}}
"
    )
}

impl<'a> Tokens<'a> {
    fn new(code: &'a str) -> Self {
        let tokens = lexer::tokens(code).filter(|token| token.kind != TokenKind::Comment);
        Self { code, bytes: tokens.map(|token| token.bytes).collect() }
    }

    fn text(&self, index: usize) -> &str {
        self.bytes.get(index).map_or("", |bytes| &self.code[bytes.clone()])
    }

    /// The next token with this text, or else the last token.
    fn next(&self, from: usize, text: &str) -> usize {
        (from..self.bytes.len()).find(|&index| self.text(index) == text).unwrap_or(self.bytes.len() - 1)
    }

    /// The byte just inside the next block.
    fn body_start(&self, from: usize) -> usize {
        self.bytes[self.next(from, "{")].end
    }

    /// The token that closes the next block.
    fn block_end(&self, from: usize) -> usize {
        self.closing(self.next(from, "{"), "}")
    }

    /// The token `close` that pairs with the bracket at `open`.
    fn closing(&self, open: usize, close: &str) -> usize {
        let mut depth = 0;
        let closes = |&index: &usize| {
            depth += i32::from(self.text(index) == self.text(open)) - i32::from(self.text(index) == close);
            depth == 0
        };
        (open..self.bytes.len()).find(closes).unwrap_or(open)
    }

    /// A statement that leaves the function whose `fn` is at `keyword`, with a result of zero.
    fn early_return(&self, keyword: usize) -> String {
        let body = self.next(keyword, "{");
        let arrow = self.closing(self.next(keyword, "("), ")") + 1;
        if self.text(arrow) != "-" {
            return "return;".to_owned();
        }
        let mut first = arrow + 2;
        while self.text(first) == "@" {
            first = if self.text(first + 2) == "(" { self.closing(first + 2, ")") + 1 } else { first + 2 };
        }
        format!("return {}();", (first..body).map(|index| self.text(index)).collect::<String>())
    }
}
