//! Turns a panic into a diagnostic.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Diagnostic;

/// Runs `work`, and reports a panic in it as a bug. `activity` names the work, as in "drawing".
///
/// After an error, the caller must discard whatever `work` may have left half changed.
pub fn catch_panic<T>(activity: &str, work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let literal = payload.downcast_ref::<&str>().copied();
        let message = formatted.or(literal).unwrap_or("a panic with no message");
        Diagnostic::error(format!("{activity} failed because of a bug in dunelab: {}", on_one_line(message)))
    })
}

pub fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::catch_panic;

    #[test]
    fn the_diagnostic_quotes_a_literal_or_formatted_message_on_one_line() {
        let message = |work: fn()| catch_panic("drawing", work).unwrap_err().message;
        let expected = "drawing failed because of a bug in dunelab: index 7";
        assert_eq!(message(|| panic!("index 7")), expected);
        assert_eq!(message(|| std::panic::panic_any("index\n  7".to_owned())), expected);
    }
}
