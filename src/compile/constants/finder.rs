//! Finds the constants of a function that can be read from a buffer with the same result.

use std::collections::HashSet;
use std::ops::Range;

use naga::{Arena, Expression, Function, Handle, Literal, MathFunction, Module};

use crate::library::Type;
use crate::library::ir::{callees, calls};

/// A larger array is a table, which nobody tunes by hand.
const MAX_COMPONENTS: usize = 16;
/// Drivers turn such powers into products, which unlike `pow` work for a negative base.
const PRODUCT_EXPONENTS: [f32; 5] = [0.0, 1.0, 2.0, 3.0, 4.0];
/// `fract` of a product with such a factor is a hash, which turns a rounding error into another result.
const MIN_HASH_FACTOR: f32 = 1000.0;

/// A constant expression in a function's body.
#[derive(Clone, PartialEq)]
pub struct Constant {
    pub bytes: Range<usize>,
    pub ty: Type,
    pub bits: Vec<u32>,
}

/// Finds the largest constant expressions of one function.
pub struct ConstantFinder<'a> {
    module: &'a Module,
    function: &'a Function,
    found: Vec<Constant>,
}

impl<'a> ConstantFinder<'a> {
    pub fn new(module: &'a Module, function: &'a Function) -> Self {
        Self { module, function, found: Vec::new() }
    }

    pub fn find(mut self) -> Vec<Constant> {
        let expressions = &self.function.expressions;
        let mut constant = HashSet::new();
        let mut excluded = HashSet::new();
        for (handle, expression) in expressions.iter() {
            // What a `let` names is lifted by itself, so whatever is made of it is no constant.
            let is_part = |part| constant.contains(part) && !self.function.named_expressions.contains_key(part);
            match *expression {
                Expression::Literal(_) | Expression::Constant(_) => _ = constant.insert(handle),
                Expression::Compose { .. } | Expression::Splat { .. } if parts(expression).iter().all(is_part) => {
                    excluded.extend(parts(expression));
                    constant.insert(handle);
                }
                Expression::ImageSample { offset, .. } => excluded.extend(offset),
                Expression::Math { fun: MathFunction::Pow, arg1: Some(exponent), .. } if self.is_product(exponent) => {
                    excluded.insert(exponent);
                }
                // Between equal edges the result is undefined, and depends on whether the driver sees them.
                Expression::Math { fun: MathFunction::SmoothStep, arg, arg1: Some(high), .. }
                    if self
                        .literals(expressions, arg)
                        .is_some_and(|low| Some(low) == self.literals(expressions, high)) =>
                {
                    excluded.extend([arg, high]);
                }
                _ => {}
            }
        }
        excluded.extend(self.hash_operands());
        for (handle, _) in expressions.iter() {
            if constant.contains(&handle) && !excluded.contains(&handle) {
                self.add(handle);
            }
        }
        self.found
    }

    /// A driver regroups the constants of a formula, which it cannot do with values from a buffer.
    fn hash_operands(&self) -> HashSet<Handle<Expression>> {
        let has_hash =
            |handle: Handle<Function>| Self::new(self.module, &self.module.functions[handle]).hashes().next().is_some();
        let passed = calls(self.function).filter(|&(callee, ..)| {
            has_hash(callee) || callees(self.module, [&self.module.functions[callee]]).into_iter().any(has_hash)
        });
        self.operands(self.hashes().chain(passed.flat_map(|(_, arguments, _)| arguments.iter().copied())).collect())
    }

    /// The argument of each `fract` that is a hash.
    fn hashes(&self) -> impl Iterator<Item = Handle<Expression>> {
        let expressions = &self.function.expressions;
        let is_factor = |literal: Literal| matches!(literal, Literal::F32(number) if number.abs() >= MIN_HASH_FACTOR);
        let has_factor = move |arg| {
            self.operands(vec![arg])
                .into_iter()
                .filter_map(|operand| self.literals(expressions, operand))
                .flatten()
                .any(is_factor)
        };
        expressions.iter().filter_map(move |(_, expression)| match *expression {
            Expression::Math { fun: MathFunction::Fract, arg, .. } if has_factor(arg) => Some(arg),
            _ => None,
        })
    }

    /// `pending`, and all that they are calculated from, as far as a rounding to whole numbers.
    fn operands(&self, mut pending: Vec<Handle<Expression>>) -> HashSet<Handle<Expression>> {
        let mut found = HashSet::new();
        while let Some(handle) = pending.pop() {
            match self.function.expressions[handle] {
                _ if !found.insert(handle) => {}
                Expression::Binary { left, right, .. } => pending.extend([left, right]),
                Expression::Unary { expr: base, .. }
                | Expression::Swizzle { vector: base, .. }
                | Expression::AccessIndex { base, .. } => pending.push(base),
                Expression::Math { fun: MathFunction::Floor | MathFunction::Ceil | MathFunction::Round, .. } => {}
                Expression::Math { arg, arg1, arg2, .. } => {
                    pending.extend([Some(arg), arg1, arg2].into_iter().flatten());
                }
                ref other => pending.extend(parts(other)),
            }
        }
        found
    }

    fn is_product(&self, exponent: Handle<Expression>) -> bool {
        let is_whole =
            |literal: &Literal| matches!(literal, Literal::F32(number) if PRODUCT_EXPONENTS.contains(number));
        self.literals(&self.function.expressions, exponent).is_some_and(|literals| literals.iter().any(is_whole))
    }

    /// Adds a scalar or a vector of floats whole, and anything else by the parts that are written in it.
    fn add(&mut self, handle: Handle<Expression>) {
        let expressions = &self.function.expressions;
        let Some(bytes) = expressions.get_span(handle).to_range() else { return };
        if let Some((ty, bits)) = self.literals(expressions, handle).and_then(|literals| as_uniform(&literals)) {
            return self.found.push(Constant { bytes, ty, bits });
        }
        self.add_parts(handle, &bytes);
    }

    fn add_parts(&mut self, whole: Handle<Expression>, bytes: &Range<usize>) {
        let expressions = &self.function.expressions;
        let parts = parts(&expressions[whole]);
        for &part in parts.iter().filter(|_| parts.len() <= MAX_COMPONENTS) {
            match expressions.get_span(part).to_range() {
                Some(inner) if bytes.start < inner.start && inner.end < bytes.end => self.add(part),
                // The columns of a matrix of scalars have no text of their own.
                _ => self.add_parts(part, bytes),
            }
        }
    }

    /// The components of a constant scalar or vector.
    fn literals(&self, arena: &Arena<Expression>, handle: Handle<Expression>) -> Option<Vec<Literal>> {
        match arena[handle] {
            Expression::Literal(literal) => Some(vec![literal]),
            Expression::Constant(named) => {
                self.literals(&self.module.global_expressions, self.module.constants[named].init)
            }
            Expression::Splat { size, value } => Some(self.literals(arena, value)?.repeat(size as usize)),
            Expression::Compose { ty, ref components } => {
                let is_vector = matches!(self.module.types[ty].inner, naga::TypeInner::Vector { .. });
                let parts = components.iter().map(|&part| is_vector.then(|| self.literals(arena, part))?);
                Some(parts.collect::<Option<Vec<_>>>()?.concat())
            }
            _ => None,
        }
    }
}

fn parts(expression: &Expression) -> &[Handle<Expression>] {
    match expression {
        Expression::Compose { components, .. } => components,
        Expression::Splat { value, .. } => std::slice::from_ref(value),
        _ => &[],
    }
}

fn as_uniform(literals: &[Literal]) -> Option<(Type, Vec<u32>)> {
    let float = |literal: &Literal| if let Literal::F32(number) = literal { Some(number.to_bits()) } else { None };
    match *literals {
        [Literal::I32(number)] => Some((Type::Int, vec![number.cast_unsigned()])),
        [Literal::U32(number)] => Some((Type::Count, vec![number])),
        _ => {
            let ty = [Type::Number, Type::Vector2, Type::Vector3, Type::Vector4].get(literals.len().checked_sub(1)?)?;
            Some((*ty, literals.iter().map(float).collect::<Option<_>>()?))
        }
    }
}
