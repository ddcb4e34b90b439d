//! WGSL's built-in functions, from those that all of Godot's renderers have.

use naga::common::wgsl::TryToWgsl;
use naga::{Expression, Handle, MathFunction, ScalarKind};

use super::expressions::vector_of;
use super::types::kind_and_width;
use super::{FunctionWriter, WriteResult, unsupported};

impl FunctionWriter<'_> {
    /// naga has checked that `function` takes this many `operands`.
    pub(super) fn math(&mut self, function: MathFunction, operands: &[Handle<Expression>]) -> WriteResult {
        use MathFunction::*;
        let first = operands[0];
        let (kind, width) = kind_and_width(self.type_of(first));
        let second = *operands.get(1).unwrap_or(&first);
        let wgsl_name = function.try_to_wgsl().unwrap_or("such function");
        let name = match function {
            Abs if kind == ScalarKind::Uint => return self.expression(first),
            Saturate => return Ok(format!("clamp({}, 0.0, 1.0)", self.expression(first)?)),
            Length if width == 1 => "abs",
            Distance if width == 1 => {
                return Ok(format!("abs({} - {})", self.expression(first)?, self.expression(second)?));
            }
            Dot if kind != ScalarKind::Float => {
                let pairs = self.components(first)?.into_iter().zip(self.components(second)?);
                return Ok(format!("({})", pairs.map(|(a, b)| format!("{a} * {b}")).collect::<Vec<_>>().join(" + ")));
            }
            Fma => {
                let added = self.expression(operands[2])?;
                return Ok(format!("({} * {} + {added})", self.expression(first)?, self.expression(second)?));
            }
            Ldexp => return Ok(format!("({} * exp2({}))", self.expression(first)?, self.converted(second, kind)?)),
            Unpack4x8unorm => {
                let word = self.repeatable(first)?;
                let bytes = [0, 8, 16, 24].map(|shift| format!("float(({word} >> {shift}u) & 255u)"));
                return Ok(format!("({} / 255.0)", vector_of(ScalarKind::Float, bytes.into_iter())));
            }
            Pack4x8unorm => {
                let byte = |(part, shift)| format!("(uint(0.5 + 255.0 * clamp({part}, 0.0, 1.0)) << {shift}u)");
                let bytes: Vec<String> = self.components(first)?.into_iter().zip([0, 8, 16, 24]).map(byte).collect();
                return Ok(format!("({})", bytes.join(" | ")));
            }
            Atan2 => "atan",
            Round => "roundEven",
            InverseSqrt => "inversesqrt",
            FaceForward => "faceforward",
            Pack2x16float => "packHalf2x16",
            Pack2x16unorm => "packUnorm2x16",
            Pack2x16snorm => "packSnorm2x16",
            Unpack2x16float => "unpackHalf2x16",
            Unpack2x16unorm => "unpackUnorm2x16",
            Unpack2x16snorm => "unpackSnorm2x16",
            Abs | Min | Max | Clamp | Cos | Cosh | Sin | Sinh | Tan | Tanh | Acos | Asin | Atan | Asinh | Acosh
            | Atanh | Radians | Degrees | Ceil | Floor | Fract | Trunc | Exp | Exp2 | Log | Log2 | Pow | Dot
            | Cross | Distance | Length | Normalize | Reflect | Refract | Sign | Mix | Step | SmoothStep | Sqrt
            | Transpose | Determinant => wgsl_name,
            _ => return unsupported(format!("`{wgsl_name}`")),
        };
        Ok(format!("{name}({})", self.expressions(operands)?.join(", ")))
    }
}
