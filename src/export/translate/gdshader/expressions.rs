//! Expressions. Each text can be followed by `.x`, and used as an operand, without further brackets.

use naga::{
    BinaryOperator, DerivativeAxis, Expression, GlobalVariable, Handle, ImageQuery, RelationalFunction, SampleLevel,
    ScalarKind, TypeInner, UnaryOperator,
};

use super::types::{COMPONENTS, kind_and_width, literal, matrix_side, padded, truncated, vector_name};
use super::{FunctionWriter, WriteResult, unsupported};

type Operands = [Handle<Expression>; 2];

impl FunctionWriter<'_> {
    pub(super) fn expression(&mut self, handle: Handle<Expression>) -> WriteResult {
        match self.stored.get(&handle) {
            Some(name) => Ok(name.clone()),
            None => self.computed(handle).map_err(|cause| cause.or_at(self.function.expressions.get_span(handle))),
        }
    }

    pub(super) fn expressions(&mut self, handles: &[Handle<Expression>]) -> WriteResult<Vec<String>> {
        handles.iter().map(|&handle| self.expression(handle)).collect()
    }

    /// A text that is cheap to repeat. If need be, a variable is declared for it first.
    pub(super) fn repeatable(&mut self, handle: Handle<Expression>) -> WriteResult {
        let text = self.expression(handle)?;
        if text.contains('(') { self.declare(handle, &text) } else { Ok(text) }
    }

    /// A vector's components, or a scalar alone.
    pub(super) fn components(&mut self, handle: Handle<Expression>) -> WriteResult<Vec<String>> {
        Ok(match kind_and_width(self.type_of(handle)) {
            (_, 1) => vec![self.expression(handle)?],
            (_, width) => {
                let vector = self.repeatable(handle)?;
                COMPONENTS[..width].iter().map(|component| format!("{vector}.{component}")).collect()
            }
        })
    }

    /// Godot converts a vector only one component at a time.
    pub(super) fn converted(&mut self, handle: Handle<Expression>, kind: ScalarKind) -> WriteResult {
        if kind_and_width(self.type_of(handle)).0 == kind {
            return self.expression(handle);
        }
        Ok(vector_of(kind, self.components(handle)?.iter().map(|part| format!("{}({part})", vector_name(kind, 1)))))
    }

    fn computed(&mut self, handle: Handle<Expression>) -> WriteResult {
        let types = &self.scope.types;
        let (kind, width) = kind_and_width(self.type_of(handle));
        Ok(match self.function.expressions[handle] {
            Expression::Literal(value) => literal(value)?,
            Expression::Constant(constant) => types.constant(self.module.constants[constant].init)?,
            Expression::ZeroValue(ty) => types.zero(ty)?,
            Expression::Compose { ty, ref components } => types.compose(ty, self.expressions(components)?)?,
            Expression::Splat { value, .. } => format!("{}({})", vector_name(kind, width), self.expression(value)?),
            Expression::Swizzle { vector, pattern, .. } => {
                let letters: String =
                    pattern[..width].iter().map(|&component| COMPONENTS[component as usize]).collect();
                format!("{}.{letters}", self.expression(vector)?)
            }
            Expression::Access { base, index } => {
                let index = self.converted(index, ScalarKind::Sint)?;
                self.indexed(base, &index)?
            }
            Expression::AccessIndex { base, index } => self.member(base, index)?,
            Expression::FunctionArgument(index) => self.arguments[index as usize].clone(),
            Expression::LocalVariable(local) => self.locals[local.index()].clone(),
            Expression::GlobalVariable(global) => match &self.module.global_variables[global] {
                _ if self.scope.private_names.contains_key(&global) => self.scope.private_names[&global].clone(),
                GlobalVariable { binding: Some(place), .. } if place.group != 0 => {
                    self.scope.uniforms.textures[place.binding as usize - 1].clone()
                }
                GlobalVariable { name, .. } => name.clone().unwrap_or_default(),
            },
            Expression::Load { pointer } => self.expression(pointer)?,
            Expression::Unary { op, expr } => match (op, self.expression(expr)?) {
                (UnaryOperator::Negate, value) => format!("(-{value})"),
                (UnaryOperator::BitwiseNot, value) => format!("(~{value})"),
                (UnaryOperator::LogicalNot, value) if width == 1 => format!("(!{value})"),
                (UnaryOperator::LogicalNot, value) => format!("not({value})"),
            },
            Expression::Binary { op, left, right } => self.binary(handle, op, [left, right])?,
            Expression::Select { condition, accept, reject } => {
                let conditions = self.components(condition)?;
                if let [condition] = &conditions[..] {
                    return Ok(format!("({condition} ? {} : {})", self.expression(accept)?, self.expression(reject)?));
                }
                let choices = self.components(accept)?.into_iter().zip(self.components(reject)?);
                vector_of(kind, conditions.iter().zip(choices).map(|(is, (yes, no))| format!("({is} ? {yes} : {no})")))
            }
            Expression::Relational { fun: RelationalFunction::All, argument } => {
                format!("({})", self.components(argument)?.join(" && "))
            }
            Expression::Relational { fun: RelationalFunction::Any, argument } => {
                format!("({})", self.components(argument)?.join(" || "))
            }
            Expression::Derivative { axis, expr, .. } => match (axis, self.expression(expr)?) {
                (DerivativeAxis::X, value) => format!("dFdx({value})"),
                (DerivativeAxis::Y, value) => format!("dFdy({value})"),
                (DerivativeAxis::Width, value) => format!("fwidth({value})"),
            },
            Expression::Math { fun, arg, arg1, arg2, .. } => {
                self.math(fun, &Vec::from_iter([arg].into_iter().chain(arg1).chain(arg2)))?
            }
            Expression::As { expr, kind, convert: Some(_) } => self.converted(expr, kind)?,
            Expression::As { expr, kind, convert: None } => self.bitcast(expr, kind)?,
            Expression::ImageLoad { image, coordinate, level: Some(level), array_index: None, .. } => {
                let [coordinate, level] =
                    [self.converted(coordinate, ScalarKind::Sint)?, self.converted(level, ScalarKind::Sint)?];
                format!("texelFetch({}, {coordinate}, {level})", self.expression(image)?)
            }
            Expression::ImageQuery { image, query: ImageQuery::Size { level } } => {
                let level = level.map_or(Ok("0".to_owned()), |level| self.converted(level, ScalarKind::Sint))?;
                let size = format!("textureSize({}, {level})", self.expression(image)?);
                vector_of(kind, COMPONENTS[..width].iter().map(|component| format!("uint({size}.{component})")))
            }
            Expression::ImageSample {
                image, coordinate, level, gather: None, offset: None, depth_ref: None, ..
            } => {
                let place = format!("{}, {}", self.expression(image)?, self.expression(coordinate)?);
                match level {
                    SampleLevel::Auto => format!("texture({place})"),
                    SampleLevel::Zero => format!("textureLod({place}, 0.0)"),
                    SampleLevel::Exact(level) => format!("textureLod({place}, {})", self.expression(level)?),
                    SampleLevel::Bias(bias) => format!("texture({place}, {})", self.expression(bias)?),
                    SampleLevel::Gradient { x, y } => {
                        format!("textureGrad({place}, {}, {})", self.expression(x)?, self.expression(y)?)
                    }
                }
            }
            Expression::ImageLoad { .. } | Expression::ImageQuery { .. } | Expression::ImageSample { .. } => {
                return unsupported("such use of a texture");
            }
            _ => return unsupported("such expression"),
        })
    }

    /// The type of a value, or of what a pointer points at.
    fn pointee_type(&self, handle: Handle<Expression>) -> &TypeInner {
        match self.type_of(handle) {
            TypeInner::Pointer { base, .. } => &self.module.types[*base].inner,
            other => other,
        }
    }

    fn indexed(&mut self, base: Handle<Expression>, index: &str) -> WriteResult {
        let is_pointer = self.type_of(base).pointer_space().is_some();
        let element = format!("{}[{index}]", if is_pointer { self.expression(base)? } else { self.repeatable(base)? });
        Ok(match *self.pointee_type(base) {
            ref matrix @ TypeInner::Matrix { rows, .. } => truncated(element, matrix_side(matrix), rows as usize),
            _ => element,
        })
    }

    fn member(&mut self, base: Handle<Expression>, index: u32) -> WriteResult {
        if let Expression::GlobalVariable(global) = self.function.expressions[base]
            && !self.scope.private_names.contains_key(&global)
        {
            return Ok(self.scope.uniforms.values[index as usize].clone());
        }
        let types = &self.scope.types;
        let name = match self.pointee_type(base) {
            TypeInner::Vector { .. } | TypeInner::ValuePointer { .. } => COMPONENTS[index as usize],
            owner @ TypeInner::Struct { .. } => types.find_struct(owner).map_or("", |owner| types.member(owner, index)),
            _ => return self.indexed(base, &index.to_string()),
        };
        Ok(format!("{}.{name}", self.expression(base)?))
    }

    fn bitcast(&mut self, value: Handle<Expression>, to: ScalarKind) -> WriteResult {
        let function = match (kind_and_width(self.type_of(value)).0, to) {
            (ScalarKind::Float, ScalarKind::Uint) => "floatBitsToUint",
            (ScalarKind::Float, ScalarKind::Sint) => "floatBitsToInt",
            (ScalarKind::Uint, ScalarKind::Float) => "uintBitsToFloat",
            (ScalarKind::Sint, ScalarKind::Float) => "intBitsToFloat",
            // A conversion between integers keeps their bits.
            _ => return self.converted(value, to),
        };
        Ok(format!("{function}({})", self.expression(value)?))
    }

    fn binary(&mut self, result: Handle<Expression>, op: BinaryOperator, [left, right]: Operands) -> WriteResult {
        use BinaryOperator::*;
        let (kind, width) = kind_and_width(self.type_of(left));
        let symbol = match (op, kind) {
            (And | LogicalAnd, ScalarKind::Bool) => "&&",
            (InclusiveOr | LogicalOr, ScalarKind::Bool) => "||",
            _ => naga::back::binary_operation_str(op),
        };
        let is_boolean = self.type_of(result).scalar_kind() == Some(ScalarKind::Bool);
        Ok(match op {
            _ if is_boolean && width > 1 => {
                let pairs = self.components(left)?.into_iter().zip(self.components(right)?);
                vector_of(ScalarKind::Bool, pairs.map(|(left, right)| format!("({left} {symbol} {right})")))
            }
            // In WGSL a remainder has the sign of the dividend. In GLSL ES that of a negative integer is undefined.
            Modulo if kind != ScalarKind::Uint => {
                let [left, right] = [self.repeatable(left)?, self.repeatable(right)?];
                let truncate = if kind == ScalarKind::Float { "trunc" } else { "" };
                format!("({left} - {right} * {truncate}({left} / {right}))")
            }
            ShiftLeft | ShiftRight => format!("({} {symbol} {})", self.expression(left)?, self.converted(right, kind)?),
            Multiply => self.product(result, [left, right])?,
            _ => format!("({} {symbol} {})", self.expression(left)?, self.expression(right)?),
        })
    }

    fn product(&mut self, result: Handle<Expression>, factors: Operands) -> WriteResult {
        let sides = [factors[0], factors[1], result].map(|operand| matrix_side(self.type_of(operand)));
        let side = sides[0].max(sides[1]);
        if sides.iter().any(|&other| other != 0 && other != side) {
            return unsupported("product of matrices of these sizes");
        }
        let mut texts = Vec::new();
        for factor in factors {
            let text = self.expression(factor)?;
            let (_, width) = kind_and_width(self.type_of(factor));
            texts.push(if side > 0 && width > 1 { padded(text, width, side) } else { text });
        }
        let product = format!("({})", texts.join(" * "));
        let (_, width) = kind_and_width(self.type_of(result));
        Ok(if side > 0 && width > 1 { truncated(product, side, width) } else { product })
    }
}

/// A vector of these components, or the only one.
pub fn vector_of(kind: ScalarKind, components: impl Iterator<Item = String>) -> String {
    let components: Vec<String> = components.collect();
    match &components[..] {
        [only] => only.clone(),
        _ => format!("{}({})", vector_name(kind, components.len()), components.join(", ")),
    }
}
