//! Makes every loop that a user wrote stop after a budget of iterations, and report itself.
//!
//! Nothing can interrupt a shader, and an endless one hangs a real GPU. Built-in files are left alone, since all
//! their loops are bounded. Exports carry no counter.

use std::sync::Arc;

use indexmap::IndexSet;

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::wgsl::link::LinkedText;
use crate::wgsl::syntax::{Kind, Node, Patch};

/// The most iterations for one pixel, of all counted loops together.
const BUDGET: u32 = 50_000;
/// Past the budget, the first loop that has taken this many of the iterations is blamed. So a short loop within an
/// endless one is not. The two add up to less than 65,535, at which lavapipe would end the loop without a word.
const BLAME_AFTER: u32 = 10_000;
/// A report holds the loop's number above these bits, and the node's in them. Both count from 1.
const NODE_BITS: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LoopCounting {
    /// A loop that overruns also writes its number to a storage buffer at group 1, binding 1.
    Reported,
    /// For a vertex shader, which cannot write to a buffer.
    Silent,
}

/// What the numbers in a shader's report stand for.
#[derive(Clone, Debug)]
pub struct LoopBudget {
    /// The keyword of each counted loop.
    loops: Vec<Option<Span>>,
    nodes: IndexSet<String>,
}

impl LoopBudget {
    /// Adds counters to the loops of `code` that `is_counted` accepts. `None` if it then reports nothing.
    pub(super) fn add(
        code: &mut Arc<LinkedText>,
        counting: LoopCounting,
        is_counted: impl Fn(&LinkedText, Node) -> bool,
    ) -> Option<Self> {
        let reports = counting == LoopCounting::Reported;
        let at_body = |node: Node, text: String| Some(Patch::insert(node.child(Kind::Block)?.word_bytes().end, text));
        let mut budget = Self { loops: Vec::new(), nodes: IndexSet::new() };
        let mut patches = Vec::new();
        // From the outside in, since an inner loop may begin where the outer one's body does.
        for counted in code.tree.all(Kind::Loop).rev().filter(|&node| is_counted(code, node)) {
            budget.loops.push(code.span_at(counted.word_bytes()));
            let number = budget.loops.len();
            // After a `break`, a function that returns only from within its loop would not be valid.
            let exit = match counted.ancestors().find(|outer| matches!(outer.kind(), Kind::Continuing | Kind::Function))
            {
                Some(outer) if outer.kind() == Kind::Function => {
                    outer.type_name().map_or("return;".to_owned(), |ty| format!("return {ty}();"))
                }
                _ => "break;".to_owned(),
            };
            patches.push(Patch::insert(
                counted.bytes().start,
                format!("let dunelab_start_{number} = dunelab_iterations; "),
            ));
            patches.extend(at_body(
                counted,
                format!(" if dunelab_must_stop({number}u, dunelab_start_{number}) {{ {exit} }}"),
            ));
        }
        if budget.loops.is_empty() {
            return None;
        }
        for function in code.tree.declarations() {
            // Once one pixel has overrun, the rest need not.
            let check = " dunelab_is_stopped = atomicLoad(&dunelab_report) != 0u;";
            if reports && (function.has_attribute("fragment") || function.has_attribute("compute")) {
                patches.splice(..0, at_body(function, check.to_owned()));
            }
            for start in
                function.children_of(Kind::Block).flat_map(Node::children).map(|statement| statement.bytes().start)
            {
                let number = code.node_at(start).map(|id| budget.nodes.insert_full(id).0 + 1);
                patches.extend(number.map(|number| Patch::insert(start, format!("dunelab_node = {number}u;"))));
            }
        }
        patches.push(Patch::insert(code.tree.text().len(), counter(reports)));
        *code = code.patched(patches);
        reports.then_some(budget)
    }

    /// The error that a report stands for, unless it is 0.
    pub fn error(&self, report: u32) -> Option<Diagnostic> {
        let index = |number: u32| (number as usize).checked_sub(1);
        let keyword = self.loops.get(index(report >> NODE_BITS)?)?.clone();
        let message = format!(
            "this loop did not end: it was stopped after {BUDGET} iterations for one pixel; check its condition and its counter"
        );
        let node = index(report % (1 << NODE_BITS)).and_then(|index| self.nodes.get_index(index)).cloned();
        Some(Diagnostic { node, ..Diagnostic::error(message).at(keyword) })
    }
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
var<private> dunelab_iterations: u32;
var<private> dunelab_node: u32;
var<private> dunelab_is_stopped: bool;

fn dunelab_must_stop(number: u32, start: u32) -> bool {{
    dunelab_iterations++;
    if !dunelab_is_stopped && dunelab_iterations > {BUDGET}u && dunelab_iterations - start > {BLAME_AFTER}u {{
        dunelab_is_stopped = true;
        {report}
    }}
    return dunelab_is_stopped;
}}
"
    )
}
