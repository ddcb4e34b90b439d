//! Converts numbers to JSON in the short form that a person would write.

use serde_json::{Value as Json, json};

/// A JSON number without a needless fraction: `2`, not `2.0`.
pub fn json_number(number: f64) -> Json {
    if number.fract() == 0.0 && number.abs() < 1e15 { json!(number as i64) } else { json!(number) }
}

/// Like [`json_number`], after rounding to `decimals` decimal places.
pub fn json_rounded(number: impl Into<f64>, decimals: i32) -> Json {
    let scale = 10_f64.powi(decimals);
    json_number((number.into() * scale).round() / scale)
}
