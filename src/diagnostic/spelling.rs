//! "Did you mean" suggestions for misspelt names.

/// Edit distance is quadratic in the length, and a huge graph may have thousands of unknown names.
const MAX_NAME_LENGTH: usize = 64;
const MAX_CANDIDATES: usize = 500;
const MAX_LISTED: usize = 16;

/// A suffix for an error message about `name`: the closest of `candidates`, or all of them if there are few.
pub fn suggest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let candidates: Vec<&str> = candidates.into_iter().take(MAX_CANDIDATES).collect();
    match did_you_mean(name, &candidates) {
        Some(suggestion) => suggestion,
        None if (1..=MAX_LISTED).contains(&candidates.len()) => format!("; choose from {}", candidates.join(", ")),
        None => String::new(),
    }
}

/// A suffix that suggests the candidate with the closest spelling, if it is close enough. Otherwise it suggests the
/// only candidate that has `name` as one of its `_`-separated words, if there is exactly one.
pub fn did_you_mean(name: &str, candidates: &[&str]) -> Option<String> {
    let nearest = candidates
        .iter()
        .filter(|candidate| candidate.len().max(name.len()) <= MAX_NAME_LENGTH)
        .map(|candidate| (strsim::osa_distance(&name.to_lowercase(), &candidate.to_lowercase()), candidate))
        .min();
    let containing_word: Vec<_> = candidates
        .iter()
        .filter(|candidate| name.len() >= 3 && candidate.split('_').any(|word| word == name))
        .collect();
    let best_match = match (nearest, &containing_word[..]) {
        (Some((distance, candidate)), _) if distance <= name.len().div_ceil(3) => candidate,
        (_, [only]) => only,
        _ => return None,
    };
    Some(format!("; did you mean {best_match:?}?"))
}

#[cfg(test)]
mod tests {
    use super::suggest;

    #[test]
    fn a_close_name_is_suggested_or_else_all_are_listed() {
        assert_eq!(suggest("pwoer", ["color", "power"]), "; did you mean \"power\"?");
        assert_eq!(suggest("banana", ["color", "power"]), "; choose from color, power");
        assert_eq!(suggest("banana", []), "");
    }
}
