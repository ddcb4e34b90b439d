//! Problems, as the panels list them.

use std::path::Path;

use egui::{CursorIcon, Label, RichText, Sense, Ui};

use super::theme;
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;
use crate::ui::command::Command;

/// The problems on the node `id` or, if it is a group, on any node inside it.
pub fn problems_of_node<'a>(
    problems: &'a [Diagnostic],
    plan: &'a Plan,
    id: &'a str,
) -> impl Iterator<Item = &'a Diagnostic> {
    problems.iter().filter(move |problem| problem.node.as_deref().is_some_and(|node| plan.owner(node) == id))
}

/// A problem as a link to its location. `overflow` wraps or truncates the label.
pub fn problem_link(ui: &mut Ui, problem: &Diagnostic, overflow: fn(Label) -> Label) -> Option<Command> {
    let location = problem.span.as_ref().map(|span| {
        let file = Path::new(span.file()).file_name().unwrap_or_default().display();
        format!("{file}:{}:{}: ", span.line(), span.column())
    });
    let text = RichText::new(location.unwrap_or_default() + &problem.headline()).color(theme::of_problem(problem));
    let label = ui.add(overflow(Label::new(text).sense(Sense::click()))).on_hover_cursor(CursorIcon::PointingHand);
    label.clicked().then(|| Command::GoTo(problem.clone()))
}
