//! The two ways in which a decoder refuses a file. Each is a phrase that follows "cannot read FILE:".

use std::fmt::Display;

pub fn damaged(cause: impl Display) -> String {
    format!("it is damaged or cut off ({})", cause.to_string().trim())
}

/// For a valid file. `remedy` says how to convert it.
pub fn unsupported(feature: impl Display, remedy: &str) -> String {
    format!("it uses {feature}, which dunelab cannot read; {remedy}")
}
