//! A number that can be dragged, or typed as an expression.

use egui::DragValue;
use egui::emath::Numeric;

use crate::wgsl::Patch;
use crate::wgsl::lexer::{self, TokenKind};

/// naga recurses once for each bracket and each term.
const MAX_EXPRESSION_LENGTH: usize = 100;

pub fn number_field<N: Numeric>(value: &mut N) -> DragValue<'_> {
    DragValue::new(value).custom_parser(evaluate_expression)
}

/// A number, or a constant expression of WGSL such as `2 * 3` or `sqrt(2) / pi`. Whole numbers divide as floats do.
pub fn evaluate_expression(text: &str) -> Option<f64> {
    let text = text.replace('−', "-");
    if let Ok(number) = text.split_whitespace().collect::<String>().parse() {
        return Some(number);
    } else if text.len() > MAX_EXPRESSION_LENGTH {
        return None;
    }
    let is_whole = |bytes: &std::ops::Range<usize>| {
        let is_fraction_or_exponent = [".", "e-", "e+"].iter().any(|before| text[..bytes.start].ends_with(before));
        text[bytes.clone()].bytes().all(|digit| digit.is_ascii_digit()) && !is_fraction_or_exponent
    };
    let whole = lexer::tokens(&text).filter(|token| token.kind == TokenKind::Number && is_whole(&token.bytes));
    let sum = Patch::apply_all(&text, whole.map(|token| Patch::insert(token.bytes.end, ".0")).collect());
    let code = format!("const pi = {}; const sum: f32 = ({sum});", std::f64::consts::PI);
    let module = std::panic::catch_unwind(|| naga::front::wgsl::parse_str(&code).ok()).ok()??;
    let (_, constant) = module.constants.iter().find(|(_, constant)| constant.name.as_deref() == Some("sum"))?;
    match module.global_expressions[constant.init] {
        naga::Expression::Literal(naga::Literal::F32(number)) => number.to_string().parse().ok(),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::evaluate_expression;

    #[test]
    fn sums_follow_the_usual_rules_and_nonsense_is_refused() {
        let sums = ["2*3", "1/4", "-(1 + 2) * .5", "2e-1 * 2", "0.1+0.2", "1 000", "sqrt(9)", "degrees(pi)"];
        assert_eq!(sums.map(evaluate_expression), [6.0, 0.25, -1.5, 0.4, 0.3, 1000.0, 3.0, 180.0].map(Some));
        assert_eq!(["", "2*", "1/0", "sand", "vec2f(1)", &"(".repeat(5000)].map(evaluate_expression), [None; 6]);
    }
}
