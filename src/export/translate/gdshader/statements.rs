//! Statements, and the choice of which expressions get a variable.

use naga::{Block, Expression, Function, Handle, Statement, SwitchCase, SwitchValue, TypeInner};

use super::{FunctionWriter, WriteResult, unsupported};

/// The innermost loop, with its `continuing` block, which ends each iteration.
#[derive(Clone, Copy)]
pub struct EnclosingLoop<'a> {
    block: &'a Block,
    break_if: Option<Handle<Expression>>,
    /// Whether a switch in between has become a loop of one iteration, for the sake of its `break`.
    is_in_switch: bool,
}

impl<'a> FunctionWriter<'a> {
    pub(super) fn block(&mut self, block: &'a Block, continuing: Option<EnclosingLoop<'a>>) -> WriteResult<()> {
        block
            .span_iter()
            .try_for_each(|(statement, span)| self.statement(statement, continuing).map_err(|cause| cause.or_at(*span)))
    }

    fn statement(&mut self, statement: &'a Statement, continuing: Option<EnclosingLoop<'a>>) -> WriteResult<()> {
        match *statement {
            Statement::Emit(ref range) => range.clone().try_for_each(|expression| self.emit(expression))?,
            // Every name is unique in its function, so a block needs no braces.
            Statement::Block(ref block) => self.block(block, continuing)?,
            Statement::If { condition, ref accept, ref reject } if accept.is_empty() => {
                let condition = self.expression(condition)?;
                self.nested(&format!("if (!{condition})"), |writer| writer.block(reject, continuing))?;
            }
            Statement::If { condition, ref accept, ref reject } => {
                let condition = self.expression(condition)?;
                self.nested(&format!("if ({condition})"), |writer| writer.block(accept, continuing))?;
                if !reject.is_empty() {
                    self.nested("else", |writer| writer.block(reject, continuing))?;
                }
            }
            Statement::Switch { selector, ref cases } => self.switch(selector, cases, continuing)?,
            Statement::Loop { ref body, ref continuing, break_if } => {
                let continuing = EnclosingLoop { block: continuing, break_if, is_in_switch: false };
                self.nested("while (true)", |writer| {
                    writer.block(body, Some(continuing))?;
                    writer.end_iteration(continuing)
                })?;
            }
            Statement::Break => self.line("break;"),
            Statement::Continue if continuing.is_some_and(|continuing| continuing.is_in_switch) => {
                return unsupported("`continue` in a `switch` that also has a `break`");
            }
            Statement::Continue => {
                continuing.map_or(Ok(()), |continuing| self.end_iteration(continuing))?;
                self.line("continue;");
            }
            Statement::Return { value: None } => self.line("return;"),
            Statement::Return { value: Some(value) } => {
                let value = self.expression(value)?;
                self.line(format!("return {value};"));
            }
            Statement::Store { pointer, value } => {
                let assignment = format!("{} = {};", self.expression(pointer)?, self.expression(value)?);
                self.line(assignment);
            }
            Statement::Call { function, ref arguments, result: Some(result) } => {
                let call = self.call(function, arguments)?;
                let name = self.declare(result, &call)?;
                self.stored.insert(result, name);
            }
            Statement::Call { function, ref arguments, result: None } => {
                let call = self.call(function, arguments)?;
                self.line(call + ";");
            }
            Statement::Kill => return unsupported("`discard` in a light"),
            _ => return unsupported("such statement"),
        }
        Ok(())
    }

    fn nested(&mut self, head: &str, write: impl FnOnce(&mut Self) -> WriteResult<()>) -> WriteResult<()> {
        self.line(format!("{head} {{"));
        self.depth += 1;
        write(self)?;
        self.depth -= 1;
        self.line("}");
        Ok(())
    }

    /// An expression gets a variable if it has a name or several uses, or if a later statement could change it.
    fn emit(&mut self, expression: Handle<Expression>) -> WriteResult<()> {
        let ty = self.type_of(expression);
        let is_value =
            ty.pointer_space().is_none() && !matches!(ty, TypeInner::Image { .. } | TypeInner::Sampler { .. });
        let may_change = match self.function.expressions[expression] {
            Expression::Load { pointer } => {
                self.function.originating_global(pointer).is_none_or(|global| self.writes(global))
            }
            _ => false,
        };
        let is_shared =
            self.info[expression].ref_count > 1 || self.function.named_expressions.contains_key(&expression);
        // The end of a loop's iteration is written once for each `continue`.
        self.stored.remove(&expression);
        if is_value && (may_change || is_shared) {
            let text = self.expression(expression)?;
            let span = self.function.expressions.get_span(expression);
            let name = self.declare(expression, &text).map_err(|cause| cause.or_at(span))?;
            self.stored.insert(expression, name);
        }
        Ok(())
    }

    fn end_iteration(&mut self, EnclosingLoop { block, break_if, .. }: EnclosingLoop<'a>) -> WriteResult<()> {
        self.block(block, None)?;
        let Some(condition) = break_if else { return Ok(()) };

        let condition = self.expression(condition)?;
        self.line(format!("if ({condition}) {{ break; }}"));
        Ok(())
    }

    /// Godot's parser fails on a `return` in a `switch`, so it becomes a chain of branches.
    fn switch(
        &mut self,
        selector: Handle<Expression>,
        cases: &'a [SwitchCase],
        continuing: Option<EnclosingLoop<'a>>,
    ) -> WriteResult<()> {
        let selector = self.repeatable(selector)?;
        // The labels that share a body come together, and only the last has it.
        let mut groups: Vec<&[SwitchCase]> = cases.split_inclusive(|case| !case.fall_through).collect();
        let is_default = |group: &[SwitchCase]| group.iter().any(|case| case.value == SwitchValue::Default);
        groups.sort_by_key(|group| is_default(group));
        let has_break = cases.iter().any(|case| breaks(&case.body));
        let continuing =
            continuing.map(|outer| EnclosingLoop { is_in_switch: outer.is_in_switch || has_break, ..outer });
        let chain = |writer: &mut Self| {
            for (index, group) in groups.iter().enumerate() {
                let test = |case: &SwitchCase| match case.value {
                    SwitchValue::I32(value) => format!("{selector} == {value}"),
                    SwitchValue::U32(value) => format!("{selector} == {value}u"),
                    SwitchValue::Default => "true".to_owned(),
                };
                let tests: Vec<String> = group.iter().map(test).collect();
                let head = format!("{}if ({})", if index > 0 { "else " } else { "" }, tests.join(" || "));
                writer
                    .nested(&head, |writer| group.iter().try_for_each(|case| writer.block(&case.body, continuing)))?;
            }
            Ok(())
        };
        if !has_break {
            return chain(self);
        }
        self.nested("while (true)", |writer| chain(writer).map(|()| writer.line("break;")))
    }

    fn call(&mut self, callee: Handle<Function>, arguments: &[Handle<Expression>]) -> WriteResult {
        let mut arguments = arguments.to_vec();
        arguments.retain(|&argument| !matches!(self.type_of(argument), TypeInner::Sampler { .. }));
        let mut texts = self.expressions(&arguments)?;
        texts.extend(self.scope.privates_of(callee).map(|private| self.scope.private_names[&private].clone()));
        Ok(format!("{}({})", self.scope.function_names[&callee], texts.join(", ")))
    }
}

/// Whether a `break` leaves the loop or the switch that holds `block`.
fn breaks(block: &Block) -> bool {
    block.iter().any(|statement| match statement {
        Statement::Break => true,
        Statement::Block(inner) => breaks(inner),
        Statement::If { accept, reject, .. } => breaks(accept) || breaks(reject),
        _ => false,
    })
}
