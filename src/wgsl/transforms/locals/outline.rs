//! Finds each place where a function gives a local variable a value.

use std::ops::Range;

use crate::wgsl::syntax::{Kind, Node};

#[derive(Default)]
pub struct Outline<'a> {
    /// Each declaration, with the offset at which a statement can first read it.
    pub variables: Vec<(Node<'a>, usize)>,
    /// In the order of the text.
    pub points: Vec<Point<'a>>,
}

pub enum Point<'a> {
    /// The bytes of statements that either all run or are all passed over, up to the first that branches.
    Region(Range<usize>),
    Assignment(Assignment<'a>),
}

/// Code that sets a variable, or that returns a value.
pub struct Assignment<'a> {
    /// `None` for a `return`.
    pub variable: Option<usize>,
    /// A statement, or the parts of a loop's or a branch's heading.
    pub code: Vec<Node<'a>>,
    /// Where a statement can read the new value.
    pub at: usize,
}

impl<'a> Outline<'a> {
    pub fn add_function(&mut self, function: Node<'a>) {
        let Some(body) = function.child(Kind::Block) else { return };
        for parameter in function.children_of(Kind::Parameter) {
            self.variables.push((parameter, body.word_bytes().end));
            self.assign(vec![parameter], &[parameter], body.word_bytes().end);
        }
        self.block(body);
    }

    /// The position among [`Self::variables`] of what a reference names, directly or through a pointer.
    pub fn variable_of(&self, reference: Node) -> Option<usize> {
        let local = reference.local()?;
        self.position(local.children().last().and_then(pointed_at).unwrap_or(local))
    }

    fn position(&self, declaration: Node) -> Option<usize> {
        self.variables.iter().position(|(variable, _)| variable.id == declaration.id)
    }

    fn block(&mut self, block: Node<'a>) {
        let statements: Vec<Node> = block.children().filter(|child| child.kind() != Kind::Attribute).collect();
        let end = statements.last().map_or(0, |last| last.bytes().end);
        let mut starts_region = true;
        for statement in statements {
            if statement.kind() != Kind::Continuing && std::mem::take(&mut starts_region) {
                self.points.push(Point::Region(statement.bytes().start..end));
            }
            let after = statement.bytes().end;
            match statement.kind() {
                Kind::Block | Kind::Branch | Kind::Loop | Kind::Continuing => {
                    starts_region = true;
                    // What a heading has set is recorded after the whole statement.
                    for (changed, heading) in self.compound_statement(statement) {
                        self.assign(changed, &heading, after);
                    }
                }
                Kind::Return if statement.children().len() > 0 => {
                    self.assign(changed_by(statement), &[statement], after);
                    self.points.push(Point::Assignment(Assignment {
                        variable: None,
                        code: vec![statement],
                        at: after,
                    }));
                }
                // `break if` must be the last statement of its block.
                _ if matches!(statement.word(), "break" | "const") => {}
                _ => {
                    self.variables.extend(is_variable(statement).then_some((statement, after)));
                    self.assign(changed_by(statement), &[statement], after);
                }
            }
        }
    }

    /// Returns the variables that each heading in it changes, with that heading.
    fn compound_statement(&mut self, statement: Node<'a>) -> Vec<(Vec<Node<'a>>, Vec<Node<'a>>)> {
        if statement.kind() == Kind::Block {
            self.block(statement);
            return Vec::new();
        }
        let (bodies, heading): (Vec<Node>, Vec<Node>) =
            statement.children().partition(|child| matches!(child.kind(), Kind::Block | Kind::Branch));
        let changed: Vec<Node> = heading.iter().copied().flat_map(changed_by).collect();
        if let Some(body) = bodies.first().filter(|_| statement.word() == "for") {
            let start = body.word_bytes().end;
            self.variables.extend(heading.iter().filter(|part| is_variable(**part)).map(|part| (*part, start)));
            self.assign(changed.clone(), &heading, start);
        }
        let mut headings = vec![(changed, heading)];
        for body in bodies {
            let parts =
                if statement.word() == "switch" { body.children_of(Kind::Branch).collect() } else { vec![body] };
            headings.extend(parts.into_iter().flat_map(|part| self.compound_statement(part)));
        }
        headings
    }

    /// Adds a point for each of `changed` that is visible at `at`. A later declaration may hide one.
    fn assign(&mut self, mut changed: Vec<Node<'a>>, code: &[Node<'a>], at: usize) {
        changed.sort_by_key(|variable| variable.id);
        changed.dedup();
        for variable in changed {
            let is_visible =
                variable.tree().locals_at(at).find(|local| local.name() == variable.name()) == Some(variable);
            if let Some(variable) = self.position(variable).filter(|_| is_visible) {
                self.points.push(Point::Assignment(Assignment { variable: Some(variable), code: code.to_vec(), at }));
            }
        }
    }
}

/// Whether it declares a `let` or a `var` that is not a pointer to another.
fn is_variable(statement: Node) -> bool {
    matches!(statement.word(), "let" | "var") && statement.children().last().and_then(pointed_at).is_none()
}

/// The declarations of the variables that some code declares, assigns to, or passes to a function by pointer.
fn changed_by(code: Node) -> Vec<Node> {
    let target = code.children().next().filter(|_| code.kind() == Kind::Assignment).and_then(storage_of);
    let arguments = code.all(Kind::Call).flat_map(Node::children).filter_map(pointed_at);
    arguments.chain(target).chain(is_variable(code).then_some(code)).collect()
}

/// The variable whose address an expression is.
fn pointed_at(expression: Node) -> Option<Node> {
    match expression.kind() {
        Kind::Unary if expression.word() == "&" => storage_of(expression),
        Kind::Reference => {
            expression.local().filter(|local| local.word() == "let")?.children().last().and_then(pointed_at)
        }
        _ => None,
    }
}

/// The variable that an expression is a part of, directly or through a pointer.
fn storage_of(expression: Node) -> Option<Node> {
    let reference = expression.base()?;
    pointed_at(reference).or(reference.local())
}
