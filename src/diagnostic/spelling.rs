//! The "did you mean" that ends a message about a misspelt name.

/// Comparing is quadratic in length, and a huge graph may have thousands of wrong names.
const LONGEST: usize = 64;
const MOST_COMPARED: usize = 500;
const MOST_LISTED: usize = 16;

/// The end of a message about `wrong`: the nearest of `known`, or all of them if they are few.
pub fn suggest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().take(MOST_COMPARED).collect();
    match did_you_mean(wrong, &known) {
        Some(question) => question,
        None if (1..=MOST_LISTED).contains(&known.len()) => format!("; choose from {}", known.join(", ")),
        None => String::new(),
    }
}

/// The same, but only if one of `known` is spelt nearly so, or is the only one that has `wrong` among its words.
pub fn did_you_mean(wrong: &str, known: &[&str]) -> Option<String> {
    let nearest = known
        .iter()
        .filter(|name| name.len().max(wrong.len()) <= LONGEST)
        .map(|name| (strsim::osa_distance(&wrong.to_lowercase(), &name.to_lowercase()), name))
        .min();
    let longer: Vec<_> =
        known.iter().filter(|name| wrong.len() >= 3 && name.split('_').any(|word| word == wrong)).collect();
    let meant = match (nearest, &longer[..]) {
        (Some((distance, name)), _) if distance <= wrong.len().div_ceil(3) => name,
        (_, [only]) => only,
        _ => return None,
    };
    Some(format!("; did you mean {meant:?}?"))
}

#[cfg(test)]
mod tests {
    use super::suggest;

    #[test]
    fn a_near_miss_is_corrected_and_a_far_one_gets_the_list() {
        assert_eq!(suggest("pwoer", ["color", "power"]), "; did you mean \"power\"?");
        assert_eq!(suggest("banana", ["color", "power"]), "; choose from color, power");
        assert_eq!(suggest("banana", []), "");
    }
}
